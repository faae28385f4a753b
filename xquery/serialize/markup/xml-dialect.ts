/** The syntax of the xml method (Serialization 3.1, section 5). The html and xhtml methods state how they differ. */
import { TwigError } from '../../../errors.js';
import type { QName } from '../../../xml/handler.js';
import type { NamespaceBinding } from '../../model/node.js';
import { replaceMatches } from '../../model/string-builder.js';
import { lexicalQName, quoted } from '../../types/lexical.js';
import { characterReference, Characters, type Escape } from '../characters.js';
import { escapeAttribute, escapeText } from '../escape.js';
import { expandedName, invalidParameter, type SerializationParameters } from '../parameters.js';

export interface Attribute {
  readonly name: QName;
  readonly value: string;
}

export interface Tag {
  readonly name: QName;
  readonly namespaces: readonly NamespaceBinding[];
  readonly attributes: Attribute[];
}

/** How the text directly in an element is written. `raw` also holds for all that is below it. */
export type TextMode = 'escaped' | 'cdata' | 'raw';

/** Control characters, and the line ends of XML 1.1. */
const FRAGILE = /[\x7f-\x9f\u2028]/g;

const inQuotes = (text: string): string => (text.includes('"') ? `'${text}'` : `"${text}"`);

export class XmlDialect {
  protected readonly characters: Characters;
  readonly #cdataElements: ReadonlySet<string>;
  protected readonly unindented: ReadonlySet<string>;
  #declaresXml10 = false;

  constructor(protected readonly parameters: SerializationParameters) {
    this.characters = new Characters(parameters);
    this.#cdataElements = new Set(parameters['cdata-section-elements']);
    this.unindented = new Set(parameters['suppress-indentation']);
  }

  /** The XML declaration, if any. By default there is one only where it has something to say. */
  declaration(): string {
    const { version = '1.0', standalone, 'omit-xml-declaration': omit, 'doctype-system': system } = this.parameters;
    const { encodingName } = this.characters;
    if (version !== '1.0' && version !== '1.1') throw invalidParameter('version', '1.0 or 1.1', version, 'SESU0013');
    if (this.parameters['undeclare-prefixes'] && version === '1.0') {
      throw new TwigError('SEPM0010', 'XML 1.0 cannot undeclare prefixes. Set the parameter version to 1.1.');
    }
    if (omit && (typeof standalone === 'boolean' || (version !== '1.0' && system))) {
      throw new TwigError(
        'SEPM0009',
        'The parameters standalone and version need an XML declaration. Set omit-xml-declaration to no.',
      );
    }
    if (omit ?? (standalone === undefined && version === '1.0' && /^utf-?8$/i.test(encodingName))) return '';
    this.#declaresXml10 = version === '1.0';
    const standalonePart = typeof standalone === 'boolean' ? ` standalone="${standalone ? 'yes' : 'no'}"` : '';
    return `<?xml version="${version}" encoding="${encodingName}"${standalonePart}?>`;
  }

  /** Whether there must be one element at the top, and no text. */
  needsDocument(): boolean {
    return typeof this.parameters.standalone === 'boolean' || Boolean(this.parameters['doctype-system']);
  }

  /** What goes before the first element, if anything. */
  doctype(root: QName): string {
    return this.parameters['doctype-system'] ? this.externalDoctype(this.name(root)) : '';
  }

  protected externalDoctype(name: string): string {
    const { 'doctype-public': publicId, 'doctype-system': systemId } = this.parameters;
    const identifiers = [publicId ? `PUBLIC "${publicId}"` : 'SYSTEM', systemId && inQuotes(systemId)];
    return this.characters.literal(`<!DOCTYPE ${name} ${identifiers.filter(Boolean).join(' ')}>`);
  }

  /** The tag as it is to be written, or null to leave the element out. */
  rewrite(tag: Tag, _parent: QName | null): Tag | null {
    return tag;
  }

  /** An empty element to add as the first child. */
  firstChild(_element: QName): Tag | null {
    return null;
  }

  name(name: QName): string {
    return this.characters.literal(lexicalQName(name));
  }

  namespace(prefix: string, uri: string): string {
    return ` ${this.characters.literal(prefix ? `xmlns:${prefix}` : 'xmlns')}="${this.escapeAttribute(uri)}"`;
  }

  attribute(_element: QName, { name, value }: Attribute, _mode: TextMode): string {
    return ` ${this.name(name)}="${this.characters.expand(value, this.escapeAttribute)}"`;
  }

  /** What follows the attributes of an element that has no content. */
  emptyEnd(_element: QName): string {
    return '/>';
  }

  endTag(element: QName): string {
    return `</${this.name(element)}>`;
  }

  textMode(element: QName): TextMode {
    return this.#cdataElements.size > 0 && this.#cdataElements.has(expandedName(element)) ? 'cdata' : 'escaped';
  }

  text(value: string, mode: TextMode): string {
    const { characters } = this;
    if (mode !== 'cdata') return characters.expand(value, mode === 'raw' ? characters.literal : this.#escapeText);
    // No reference can stand in a section, so it is closed around each.
    const outside = (character: string): string => `]]>${characterReference(character)}<![CDATA[`;
    const parted = replaceMatches(
      characters.normalized(this.#checked(value)),
      /]]>|[^\t\n -~\xa0-\u2027\u2029-\uffff]/g,
      (match) => (match === ']]>' ? ']]]]><![CDATA[>' : outside(match)),
    );
    return replaceMatches(
      `<![CDATA[${characters.encodable(parted, outside)}]]>`,
      /(?<=^|]]>&#x\w+;)<!\[CDATA\[]]>/g,
      '',
    );
  }

  comment(value: string): string {
    return `<!--${this.#verbatim(value)}-->`;
  }

  instruction(target: string, value: string): string {
    return `<?${this.#verbatim(value ? `${target} ${value}` : target)}?>`;
  }

  /** Whether white space beside the element would show. */
  isInline(_element: QName, _parent: QName | null): boolean {
    return false;
  }

  /** Whether no white space may be added anywhere in the element. */
  keepsLayout(element: QName): boolean {
    return this.unindented.size > 0 && this.unindented.has(expandedName(element));
  }

  #verbatim(text: string): string {
    return this.characters.literal(this.characters.normalized(text));
  }

  /** For text whose markup characters are escaped already. */
  protected withReferences(text: string): string {
    const safe = text.search(FRAGILE) < 0 ? text : replaceMatches(text, FRAGILE, characterReference);
    return this.characters.encodable(safe, characterReference);
  }

  /** Text from a document in XML 1.1 may hold control characters that 1.0 lacks. */
  #checked(text: string): string {
    if (!this.#declaresXml10 || !/[^\t\n\r -\uffff]/.test(text)) return text;
    const message = `XML 1.0 cannot hold the control character in ${quoted(text)}. Set the parameter version to 1.1.`;
    throw new TwigError('SERE0006', message);
  }

  readonly #escapeText: Escape = (text) => this.withReferences(escapeText(this.#checked(text)));
  protected readonly escapeAttribute: Escape = (text) => this.withReferences(escapeAttribute(this.#checked(text)));
}
