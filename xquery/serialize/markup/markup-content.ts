/**
 * Prints events as markup, in the syntax of a dialect. A start tag waits until it has its attributes and knows whether
 * content follows, and text waits for what comes next, which may put a line break in its place.
 */
import { TwigError } from '../../../errors.js';
import type { QName } from '../../../xml/handler.js';
import { XML_NAMESPACE } from '../../../xml/names.js';
import type { NamespaceBinding } from '../../model/node.js';
import { trimWhitespace } from '../../types/lexical.js';
import type { Write } from '../characters.js';
import type { Content } from '../content.js';
import type { SerializationParameters } from '../parameters.js';
import type { Tag, TextMode, XmlDialect } from './xml-dialect.js';

/** Text is handed on at this length, even if more follows. */
const LONGEST_WAITING_TEXT = 1 << 16;

/** An open element, or the top. */
interface Level {
  readonly name: QName | null;
  /** The URIs in scope, by prefix. */
  readonly scope: ReadonlyMap<string, string>;
  readonly mode: TextMode;
  /** What goes between its children, or null where the content stays as it is. */
  readonly lineBreak: string | null;
  /** A line break would show here: after an inline element, and at the very start. */
  afterInline: boolean;
}

export class MarkupContent implements Content {
  readonly indents: boolean;
  readonly #undeclares: boolean;
  readonly #levels: Level[];
  #tag: Tag | null = null;
  #tagHoldsOnlyMarkup = false;
  /** The last start tag still lacks its `>`. */
  #isInTag = false;
  #text = '';
  /** How many elements are open in one that is left out, with that one. */
  #skipped = 0;
  #hasRoot = false;

  constructor(
    private readonly dialect: XmlDialect,
    parameters: SerializationParameters,
    private readonly write: Write,
  ) {
    this.indents = parameters.indent ?? false;
    this.#undeclares = parameters['undeclare-prefixes'] === true && parameters.version === '1.1';
    const declaration = dialect.declaration();
    write(declaration);
    const scope = new Map([['xml', XML_NAMESPACE]]);
    this.#levels = [
      { name: null, scope, mode: 'escaped', lineBreak: this.indents ? '\n' : null, afterInline: !declaration },
    ];
  }

  get #level(): Level {
    return this.#levels[this.#levels.length - 1];
  }

  open(name: QName, namespaces: readonly NamespaceBinding[], holdsOnlyMarkup: boolean): void {
    this.#writeTag();
    if (this.#skipped > 0) this.#skipped++;
    else this.#tag = { name, namespaces, attributes: [] };
    this.#tagHoldsOnlyMarkup = holdsOnlyMarkup;
  }

  attribute(name: QName, value: string): void {
    this.#tag?.attributes.push({ name, value });
  }

  text(value: string): void {
    if (value === '') return;
    this.#writeTag();
    if (this.#skipped > 0) return;
    if (this.#text.length >= LONGEST_WAITING_TEXT) this.#writeText();
    this.#text += value;
  }

  comment(value: string): void {
    this.#writeLeaf(this.dialect.comment(value));
  }

  instruction(target: string, value: string): void {
    this.#writeLeaf(this.dialect.instruction(target, value));
  }

  close(): void {
    this.#writeTag();
    if (this.#skipped > 0) {
      this.#skipped--;
      return;
    }
    const { name, lineBreak, afterInline } = this.#level;
    if (this.#isInTag && this.#text === '') {
      this.write(this.dialect.emptyEnd(name!));
      this.#isInTag = false;
    } else {
      this.#writeGap(lineBreak === null || afterInline ? null : lineBreak.slice(0, -2));
      this.write(this.dialect.endTag(name!));
    }
    this.#levels.pop();
  }

  end(): void {
    this.#writeText();
  }

  #writeLeaf(markup: string): void {
    this.#writeTag();
    if (this.#skipped > 0) return;
    const level = this.#level;
    this.#writeGap(level.afterInline ? null : level.lineBreak);
    if (level.name === null) level.afterInline = false;
    this.write(markup);
  }

  /** Writes what stands before a piece of markup. A line break replaces the waiting text, which in an element is then blank. */
  #writeGap(lineBreak: string | null): void {
    if (lineBreak === null || (this.#level.name === null && this.#text !== '')) return this.#writeText();
    this.#text = '';
    this.#endStartTag();
    this.write(lineBreak);
  }

  #endStartTag(): void {
    if (this.#isInTag) this.write('>');
    this.#isInTag = false;
  }

  #writeText(): void {
    this.#endStartTag();
    if (this.#text === '') return;
    const { name, mode } = this.#level;
    if (name === null && trimWhitespace(this.#text) !== '') this.#checkTop('text');
    this.write(this.dialect.text(this.#text, mode));
    this.#text = '';
  }

  #checkTop(found: string): void {
    if (!this.dialect.needsDocument()) return;
    const need = 'With the parameter doctype-system or standalone, the result must be one element';
    throw new TwigError('SEPM0004', `${need}, but it has ${found} at its top.`);
  }

  #writeTag(): void {
    if (this.#tag === null) return;
    const { dialect } = this;
    const parent = this.#level;
    const tag = dialect.rewrite(this.#tag, parent.name);
    this.#tag = null;
    if (tag === null) {
      this.#skipped = 1;
      return;
    }

    const { name } = tag;
    const isInline = this.indents && dialect.isInline(name, parent.name);
    this.#writeGap(parent.afterInline || isInline ? null : parent.lineBreak);
    parent.afterInline = isInline;
    if (parent.name === null) this.#beginRoot(name);

    const firstChild = dialect.firstChild(name);
    const isLaidOut = parent.lineBreak !== null && this.#tagHoldsOnlyMarkup && !isInline && !dialect.keepsLayout(name);
    this.#levels.push({
      name,
      scope: this.#writeStartTag(tag, parent),
      mode: parent.mode === 'raw' ? 'raw' : dialect.textMode(name),
      lineBreak: isLaidOut ? `${parent.lineBreak}  ` : null,
      afterInline: false,
    });
    if (firstChild) this.#writeEmptyElement(firstChild);
  }

  #writeEmptyElement(tag: Tag): void {
    this.#writeGap(this.#level.lineBreak);
    this.#writeStartTag(tag, this.#level);
    this.write(this.dialect.emptyEnd(tag.name));
    this.#isInTag = false;
  }

  #beginRoot(name: QName): void {
    if (this.#hasRoot) return this.#checkTop('a second element');
    this.#hasRoot = true;
    const doctype = this.dialect.doctype(name);
    if (doctype) this.write(`${doctype}\n`);
  }

  /** All but its `>`. Returns the namespaces in scope in it. */
  #writeStartTag({ name, namespaces, attributes }: Tag, parent: Level): ReadonlyMap<string, string> {
    const { dialect } = this;
    let markup = `<${dialect.name(name)}`;
    let own: Map<string, string> | undefined;
    const declare = (prefix: string, uri: string): void => {
      if (((own ?? parent.scope).get(prefix) ?? '') === uri || (uri === '' && prefix !== '' && !this.#undeclares))
        return;
      (own ??= new Map(parent.scope)).set(prefix, uri);
      markup += dialect.namespace(prefix, uri);
    };
    if (name.uri === '') declare('', '');
    for (const [prefix, uri] of namespaces) declare(prefix, prefix === name.prefix ? name.uri : uri);
    declare(name.prefix, name.uri);
    for (const attribute of attributes)
      if (attribute.name.uri !== '') declare(attribute.name.prefix, attribute.name.uri);
    for (const attribute of attributes) markup += dialect.attribute(name, attribute, parent.mode);
    this.write(markup);
    this.#isInTag = true;
    return own ?? parent.scope;
  }
}
