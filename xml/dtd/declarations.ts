/** The four markup declarations (sections 3.2, 3.3, 4.2 and 4.7). Each method starts after the keyword. */
import { isXml11Control, NAME, NCNAME, NMTOKEN, REFERENCE_BODY, referencedCode } from '../names.js';
import { collapseSpaces, type AttributeRules, type Dtd, type Entity, type ExternalId } from './dtd.js';
import { Entities, referencedCharacter } from './entities.js';
import type { ExpansionBudget } from './expansion-budget.js';
import type { DtdReader } from './reader.js';

export const NAME_TOKEN = new RegExp(NAME, 'yu');
export const NCNAME_TOKEN = new RegExp(NCNAME, 'yu');
const NMTOKEN_TOKEN = new RegExp(NMTOKEN, 'yu');
const OCCURRENCE = /[?*+]/y;
const ATTRIBUTE_TYPE = /CDATA|IDREFS?|ID|ENTITY|ENTITIES|NMTOKENS?|NOTATION|\(/y;
const IN_ENTITY_VALUE = new RegExp(`%(?:(${NAME});)?|&(?:(${REFERENCE_BODY});)?`, 'gu');

export class Declarations {
  readonly #reader: DtdReader;
  readonly #dtd: Dtd;
  readonly #budget: ExpansionBudget;
  /** "element attribute" for each attribute seen, since the first declaration binds. */
  readonly #attributes = new Set<string>();

  constructor(reader: DtdReader, dtd: Dtd, budget: ExpansionBudget) {
    this.#reader = reader;
    this.#dtd = dtd;
    this.#budget = budget;
  }

  element(): void {
    const reader = this.#reader;
    this.#declaredName(NAME_TOKEN, 'an element name');
    if (!reader.match(/EMPTY|ANY/y)) {
      reader.expect('(', 'EMPTY, ANY or "("');
      reader.space();
      if (reader.take('#PCDATA')) this.#mixedContent();
      else this.#elementContent();
    }
    this.#end();
  }

  attributeList(): void {
    const reader = this.#reader;
    reader.expectSpace();
    const element = reader.expect(NAME_TOKEN, 'an element name');
    while (reader.space()) {
      const attribute = reader.match(NAME_TOKEN);
      if (attribute === undefined) break;
      reader.expectSpace();
      const type = this.#attributeType();
      reader.expectSpace();
      const value = reader.match(/#REQUIRED|#IMPLIED/y) ? undefined : this.#defaultValue();
      this.#declareAttribute(element, attribute, type, value);
    }
    reader.expect('>', 'an attribute name or ">"');
  }

  entity(): void {
    const reader = this.#reader;
    const { base, ownRoot, external, entity: container } = reader.frame;
    reader.expectSpace();
    const parameter = reader.take('%');
    if (parameter) reader.expectSpace();
    const name = reader.expect(NCNAME_TOKEN, 'an entity name');
    reader.expectSpace();
    const literal = reader.literal();
    const source = literal === undefined ? { ...this.externalId(), base, ownRoot } : this.#replacementText(literal);
    const unparsed = literal === undefined && !parameter && reader.space() && reader.take('NDATA');
    if (unparsed) {
      reader.expectSpace();
      reader.expect(NAME_TOKEN, 'a notation name');
    }
    const entity: Entity = { source, unparsed, declaredExternally: external || container !== undefined };
    const table = parameter ? reader.parameters : this.#dtd.entities;
    if (!table.has(name)) table.set(name, entity);
    this.#end();
  }

  notation(): void {
    const reader = this.#reader;
    this.#declaredName(NCNAME_TOKEN, 'a notation name');
    if (reader.take('PUBLIC')) {
      this.#publicId();
      if (reader.space()) reader.literal();
    } else this.externalId();
    this.#end();
  }

  externalId(): ExternalId {
    const reader = this.#reader;
    if (reader.expect(/SYSTEM|PUBLIC/y, 'SYSTEM or PUBLIC') === 'PUBLIC') this.#publicId();
    reader.expectSpace();
    return { systemId: this.#literal('system identifier'), base: reader.frame.base };
  }

  #publicId(): void {
    this.#reader.expectSpace();
    const wrong = /[^\w \r\n'()+,./:=?;!*#@$%-]/.exec(this.#literal('public identifier'));
    if (wrong) throw this.#reader.fault(`A public identifier cannot hold ${JSON.stringify(wrong[0])}.`);
  }

  #declaredName(token: RegExp, description: string): void {
    this.#reader.expectSpace();
    this.#reader.expect(token, description);
    this.#reader.expectSpace();
  }

  #literal(description: string): string {
    const literal = this.#reader.literal();
    if (literal === undefined) throw this.#reader.fault(`Expected a quoted ${description}.`);
    return literal;
  }

  #end(): void {
    this.#reader.space();
    this.#reader.expect('>');
  }

  #mixedContent(): void {
    if (this.#alternatives(NAME_TOKEN) > 0) this.#reader.expect('*');
    else this.#reader.take('*');
  }

  /** Reads `| a | b )`, and gives the number of alternatives. */
  #alternatives(token: RegExp): number {
    const reader = this.#reader;
    for (let count = 0; ; count++) {
      reader.space();
      if (reader.take(')')) return count;
      reader.expect('|', '"|" or ")"');
      reader.space();
      reader.expect(token, 'a name');
    }
  }

  #elementContent(): void {
    const reader = this.#reader;
    // For each open group its separator, once one has been seen.
    const groups = [''];
    for (;;) {
      for (reader.space(); reader.take('('); reader.space()) groups.push('');
      reader.expect(NAME_TOKEN, 'an element name or "("');
      do {
        reader.match(OCCURRENCE);
        if (groups.length === 0) return;
        reader.space();
      } while (reader.take(')') && groups.pop() !== undefined);
      const separator = groups.pop();
      groups.push(reader.expect(separator || /[|,]/y, separator ? `"${separator}" or ")"` : '"|", "," or ")"'));
    }
  }

  #attributeType(): string {
    const reader = this.#reader;
    const type = reader.expect(ATTRIBUTE_TYPE, 'an attribute type');
    if (type === 'NOTATION') {
      reader.expectSpace();
      reader.expect('(');
    } else if (type !== '(') return type;
    const token = type === '(' ? NMTOKEN_TOKEN : NAME_TOKEN;
    reader.space();
    reader.expect(token, 'a name');
    this.#alternatives(token);
    return type;
  }

  #defaultValue(): string {
    const reader = this.#reader;
    if (reader.take('#FIXED')) reader.expectSpace();
    const literal = this.#literal('default, #REQUIRED or #IMPLIED');
    // A table of its own, because measures would go stale as declarations are added.
    const entities = new Entities(this.#dtd, false, this.#budget);
    const { at } = reader.fileFrame;
    entities.charge(literal, 0);
    return entities.attributeValue(literal, at);
  }

  #declareAttribute(element: string, attribute: string, type: string, value: string | undefined): void {
    const key = `${element} ${attribute}`;
    if (this.#attributes.has(key)) return;
    this.#attributes.add(key);
    if (type === 'ID' || type === 'IDREF' || type === 'IDREFS')
      this.#dtd.idAttributes.push({ element, attribute, type });
    if (type === 'CDATA' && value === undefined) return;
    const rules: AttributeRules = this.#dtd.attributeRules.get(element) ?? {
      tokenized: new Set(),
      defaults: new Map(),
    };
    this.#dtd.attributeRules.set(element, rules);
    if (type !== 'CDATA') rules.tokenized.add(attribute);
    if (value !== undefined) rules.defaults.set(attribute, type === 'CDATA' ? value : collapseSpaces(value));
  }

  /** Section 4.5: parameter entities and characters are expanded now, and general entities when they are used. */
  #replacementText(literal: string): string {
    const reader = this.#reader;
    return literal.replace(IN_ENTITY_VALUE, (match, parameter?: string, general?: string) => {
      // A control character stays a reference, since replacement text is screened like any other.
      const isKept = general?.[0] !== '#' || (this.#dtd.xml11 && isXml11Control(referencedCode(general)));
      if (general) return isKept ? match : referencedCharacter(general, 0);
      if (!parameter) throw reader.fault(`In an entity value, write a plain ${match} as &#${match.charCodeAt(0)};.`);
      const frame = reader.openInDeclaration(parameter);
      if (!frame) return '';
      return reader.within(frame, () => {
        reader.checkCharacters(frame.at, frame.text.length);
        return this.#replacementText(frame.text.slice(frame.at));
      });
    });
  }
}
