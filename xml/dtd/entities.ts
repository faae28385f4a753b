/**
 * General entities, for one parse. The size of a reference's whole expansion follows from the declarations alone, so
 * `charge` refuses a bomb before any of it is expanded. It also finds cycles, so expansion needs no guards of its own.
 */
import { sax } from '../libraries.js';
import { MAX_ENTITY_DEPTH } from '../limits.js';
import { abridged, isXml11Control, isXmlChar, REFERENCE_BODY, referencedCode } from '../names.js';
import { Fault } from '../place.js';
import type { RepairKind } from '../report.js';
import type { Dtd, Entity } from './dtd.js';
import type { ExpansionBudget } from './expansion-budget.js';
import { readExternal } from './external.js';
import { opaqueEnd } from './outline.js';
import { standardEntity } from './standard-entities.js';

/** Counts a repair. Where it is absent, repairs are not allowed. */
export type Repairer = (kind: RepairKind, offset: number) => void;

export const BARE_AMPERSAND = 'This & does not start a reference. Write it as &amp;, or keep it as text with --repair.';

export function predefinedEntity(name: string): string | undefined {
  switch (name) {
    case 'amp':
      return '&';
    case 'lt':
      return '<';
    case 'gt':
      return '>';
    case 'quot':
      return '"';
    case 'apos':
      return "'";
    default:
      return undefined;
  }
}

interface Measure {
  /** The length of every replacement text that expansion would read. */
  readonly size: number;
  readonly height: number;
  /** It reads the same in content as in an attribute. */
  readonly plain: boolean;
}

const UNKNOWN: Measure = { size: 0, height: 0, plain: false };
const REFERENCE_OR_OPAQUE = /<!--|<!\[|<\?|&([^ \t\n&;<#]+);/g;
const IN_ATTRIBUTE = new RegExp(`&(?:(${REFERENCE_BODY});)?|[<\\t\\n\\r]`, 'gu');

export class Entities {
  /** A reference to an undeclared entity was kept as text, which deserves a warning. */
  keptUndeclared = false;
  readonly budget: ExpansionBudget;
  readonly #dtd: Dtd;
  readonly #standalone: boolean;
  /** `null` while an entity is being measured. */
  readonly #measures = new Map<string, Measure | null>();
  readonly #attributeTexts = new Map<string, string>();
  readonly #externalTexts = new Map<Entity, string | { reason: string }>();

  constructor(dtd: Dtd, standalone: boolean, budget: ExpansionBudget) {
    this.#dtd = dtd;
    this.#standalone = standalone;
    this.budget = budget;
  }

  /** Pays for every reference in `text` after `from`. Nothing may be expanded that has not been through this. */
  charge(text: string, from: number): void {
    if (this.#dtd.entities.size === 0 || !text.includes('&', from)) return;
    forEachReference(text, from, (name, offset) => this.budget.spend(this.#measure(name, 0, offset).size, offset));
  }

  /** Whether a reference may stand for this character although XML 1.0 forbids it. */
  allowsControl(code: number): boolean {
    return this.#dtd.xml11 && isXml11Control(code);
  }

  isDeclared(name: string): boolean {
    return this.#dtd.entities.has(name);
  }

  isPlain(name: string): boolean {
    return this.#measures.get(name)?.plain ?? false;
  }

  /**
   * The text of an entity that reads the same in content as in an attribute, and what `charge` asks for a reference to
   * it. Undefined for any other name, and if the cost is above `maxCost`. Throws a `Fault` for a faulty entity.
   */
  plainText(name: string, maxCost: number): { text: string; cost: number } | undefined {
    const { plain, size } = this.#measure(name, 0, 0);
    return plain && size <= maxCost ? { text: this.inAttribute(name, 0), cost: size } : undefined;
  }

  /** The replacement text of a declared entity, which the caller parses as content. */
  replacement(name: string, offset: number): string {
    const text = this.#text(this.#usable(name, offset));
    if (typeof text === 'string') return text;
    throw entityFault(offset, name, `is needed, but its file ${text.reason}`);
  }

  /** What a reference to a declared entity adds to an attribute value. */
  inAttribute(name: string, offset: number, repair?: Repairer): string {
    let text = this.#attributeTexts.get(name);
    if (text !== undefined) return text;
    const { source } = this.#usable(name, offset);
    if (typeof source !== 'string') throw entityFault(offset, name, 'is external, so it cannot be in an attribute.');
    let repaired = false;
    const noting: Repairer = (kind) => {
      repaired = true;
      repair!(kind, offset);
    };
    text = this.attributeValue(source, offset, repair && noting);
    // Repairs count at every reference, so a text that needs one is not remembered.
    if (!repaired) this.#attributeTexts.set(name, text);
    return text;
  }

  /** Attribute-value normalisation (section 3.3.3), for text that comes from the DTD. */
  attributeValue(literal: string, offset: number, repair?: Repairer): string {
    return literal.replace(IN_ATTRIBUTE, (match, body?: string) => {
      if (match === '<') throw new Fault(offset, 'The DTD puts a < in an attribute value. Write it there as &lt;.');
      if (match[0] !== '&') return ' ';
      if (body === undefined) {
        if (!repair) throw new Fault(offset, BARE_AMPERSAND);
        repair('bare-ampersand', offset);
        return match;
      }
      if (this.allowsControl(referencedCode(body))) return String.fromCharCode(referencedCode(body));
      if (body[0] === '#') return referencedCharacter(body, offset);
      const known = predefinedEntity(body);
      if (known) return known;
      return this.isDeclared(body) ? this.inAttribute(body, offset, repair) : this.undeclared(body, offset, repair);
    });
  }

  /** The text for a reference to an undeclared entity, where that is not an error. */
  undeclared(name: string, offset: number, repair?: Repairer): string {
    const html = standardEntity(name);
    const { unread, hasParameterReferences, hasExternalParts } = this.#dtd;
    if (repair && (html || !unread)) {
      repair(html ? 'html-entity' : 'bare-ampersand', offset);
      return html ?? `&${name};`;
    }
    // Section 4.1 leaves this to validation. Where an external part may just be the wrong one, refusing is safer.
    if (hasParameterReferences && !hasExternalParts && !this.#standalone && !Object.hasOwn(sax().ENTITIES, name)) {
      this.keptUndeclared = true;
      return `&${name};`;
    }
    const cause = unread ?? 'Give a DTD that declares it with --dtd.';
    const other = html
      ? ' Or read it as in HTML and ISO with --repair.'
      : unread
        ? ''
        : ' Or keep it as text with --repair.';
    throw entityFault(offset, name, `is not declared. ${cause}${other}`);
  }

  #usable(name: string, offset: number): Entity {
    const entity = this.#dtd.entities.get(name)!;
    if (entity.unparsed) throw entityFault(offset, name, 'is unparsed (NDATA), so it cannot be referred to.');
    if (entity.declaredExternally && this.#standalone) {
      throw entityFault(offset, name, 'is declared outside the document. Remove standalone="yes".');
    }
    return entity;
  }

  #text(entity: Entity): string | { reason: string } {
    const { source } = entity;
    if (typeof source === 'string') return source;
    let text = this.#externalTexts.get(entity);
    if (text !== undefined) return text;
    const external = readExternal(source, this.#dtd.roots);
    if ('text' in external) this.budget.earnFile(external.file, external.text.length);
    text =
      'text' in external ? external.text.slice(external.start) : { reason: `"${source.systemId}" ${external.reason}` };
    this.#externalTexts.set(entity, text);
    return text;
  }

  #measure(name: string, depth: number, offset: number): Measure {
    let measure = this.#measures.get(name);
    if (measure === null) throw entityFault(offset, name, 'refers to itself. Break the cycle in the DTD.');
    if (depth + (measure?.height ?? 0) > MAX_ENTITY_DEPTH) throw Fault.limit(offset, 'entityDepth');
    if (measure) return measure;
    if (predefinedEntity(name)) return { size: 0, height: 0, plain: true };
    const entity = this.#dtd.entities.get(name);
    const text = entity && !entity.unparsed ? this.#text(entity) : undefined;
    if (typeof text !== 'string') return UNKNOWN;

    this.#measures.set(name, null);
    let size = text.length;
    let height = 1;
    let plain = text === entity!.source && !/[<\t\n\r]|\]\]>/.test(text);
    if (this.#dtd.xml11 && text.includes('&#')) plain = false;
    forEachReference(text, 0, (inner) => {
      const part = this.#measure(inner, depth + 1, offset);
      size += part.size;
      height = Math.max(height, part.height + 1);
      plain &&= part.plain;
    });
    measure = { size, height, plain };
    this.#measures.set(name, measure);
    return measure;
  }
}

/** `body` is what stands between `&` and `;`. */
export function referencedCharacter(body: string, offset: number): string {
  const code = referencedCode(body);
  if (isXmlChar(code)) return String.fromCodePoint(code);
  throw new Fault(offset, `The reference &${abridged(body)}; is not a character that XML allows. Remove it.`);
}

function entityFault(offset: number, name: string, problem: string): Fault {
  return new Fault(offset, `The entity &${abridged(name)}; ${problem}`, 'XML_ENTITY');
}

function forEachReference(text: string, from: number, visit: (name: string, offset: number) => void): void {
  for (let at = from; at >= 0;) {
    REFERENCE_OR_OPAQUE.lastIndex = at;
    const match = REFERENCE_OR_OPAQUE.exec(text);
    if (!match) return;
    at = match[1] ? REFERENCE_OR_OPAQUE.lastIndex : opaqueEnd(text, match.index);
    if (match[1]) visit(match[1], match.index);
  }
}
