/**
 * Runs `sax` over one screened text, a piece or an entity's replacement, and hands its tokens to an `EventChecker`.
 * An entity with markup gets a tokenizer of its own, which also proves that it is balanced.
 */
import type { SAXError } from 'sax';
import type { Entities, Repairer } from '../dtd/entities.js';
import { abridged } from '../names.js';
import { Fault } from '../place.js';
import type { EventChecker } from './event-checker.js';
import { CURRENT_TAG } from './name-table.js';
import { References } from './references.js';
import { SaxSession, WRAPPER, type TokenListener } from './sax-session.js';
import { EMPTY_COMMENT, screen, unmask, type Screened } from './screen.js';
import { lessThanInValue, mismatchFault, saxFault } from './syntax-faults.js';
import type { TopLevel } from './top-level.js';
import { opaqueEnd } from '../dtd/outline.js';

export interface TokenizerSettings {
  readonly checker: EventChecker;
  readonly entities: Entities;
  readonly repair: Repairer | undefined;
  /** The rules outside the root element. Absent for an entity or a fragment, where any content may stand there. */
  readonly topLevel?: TopLevel;
  /** The line of an open element, from the offset of its start tag and its depth, counted from 0. */
  readonly lineOf?: (offset: number, depth: number) => number;
}

const NEEDS_PARSING = /[<&\]]|[^\t\n\r -\ufffd]/;

/** Call one of the `read` methods, once. Each throws the first fault of the text. */
export class Tokenizer implements TokenListener {
  readonly #session: SaxSession;
  readonly #screened: Screened;
  readonly #settings: TokenizerSettings;
  readonly #checker: EventChecker;
  readonly #topLevel: TopLevel | undefined;
  readonly #references: References;
  readonly #masked: boolean;
  readonly #aliases: Map<string, string> | undefined;
  /** Elements opened in this text and not yet closed. */
  #depth = 0;
  /** The offsets of their start tags. */
  readonly #starts: number[] = [];
  #checkedTag = -1;
  readonly #onUndeclared: (() => void) | undefined;

  constructor(screened: Screened, settings: TokenizerSettings) {
    this.#screened = screened;
    this.#settings = settings;
    this.#checker = settings.checker;
    this.#topLevel = settings.topLevel;
    this.#masked = screened.masked;
    this.#aliases = screened.aliases;
    this.#references = new References(screened.text, settings.entities, settings.repair);
    this.#session = SaxSession.open(this);
    const { repair } = settings;
    this.#onUndeclared = repair && (() => repair('undeclared-prefix', this.#session.tagStart));
  }

  /** Reads the end of a document, which may be cut off. Gives the innermost element that is still open. */
  readLastPiece(): string | undefined {
    this.#read('');
    // Text that was dropped may end inside a reference.
    if (!this.#topLevel?.markupFollows && !this.#topLevel?.droppedText) this.#session.release(false);
    return this.#openElement();
  }

  /** After `readLastPiece`: the start of a comment, instruction or CDATA section that has run over tags to the end, or -1. */
  get unclosedSection(): number {
    const { text } = this.#screened;
    const start = this.#session.tagStart;
    const isSection = start >= 0 && ['<!--', '<?', '<![CDATA['].some((opener) => text.startsWith(opener, start));
    return isSection && opaqueEnd(text, start) < 0 && text.includes('</', start) ? start : -1;
  }

  /** Reads the `<` that follows every other piece too, so a token that is broken off fails as in the whole document. */
  readPiece(): void {
    this.#read('<');
    if (this.#session.tagStart === this.#screened.text.length) this.#session.release(true);
  }

  /** Reads a text that must be complete, balanced content. */
  readContent(): void {
    this.#read('<');
    const { length } = this.#screened.text;
    if (this.#session.tagStart !== length) throw new Fault(length, 'The text ends in the middle of markup.');
    const open = this.#openElement();
    if (open !== undefined) throw new Fault(length, `The element <${abridged(open)}> is not closed.`);
    this.#session.release(true);
  }

  attribute(name: string, written: string): void {
    // An entity may have put the `<` there, which is allowed, so the source decides.
    if (written.includes('<')) this.#checkValues();
    const value = this.#plain(written);
    this.#checker.attribute(this.#real(name), this.#references.deferred.length > 0 ? this.#expandValue(value) : value);
  }

  start(name: string): void {
    const { tagStart } = this.#session;
    this.#starts[this.#depth] = tagStart;
    if (this.#depth++ === 0) this.#topLevel?.root(tagStart);
    this.#checker.start(this.#real(name), this.#onUndeclared);
  }

  end(): void {
    if (this.#depth === 0) throw mismatchFault(this.#session.tagStart, WRAPPER);
    this.#checker.end();
    if (--this.#depth === 0) this.#topLevel?.gap(this.#session.offset);
  }

  text(written: string): void {
    if (this.#depth === 0 && this.#topLevel) return;
    const text = this.#plain(written);
    if (this.#references.deferred.length === 0) this.#checker.text(text);
    else this.#expandText(text);
  }

  cdata(written: string): void {
    this.#checker.text(this.#plain(written));
  }

  /** `sax` reports a comment at its "--", before it has seen whether ">" follows. */
  comment(written: string, end = this.#session.offset + 1): void {
    if (this.#screened.text[end - 1] !== '>') return;
    // Removing a character must not make a comment or an instruction that could not be written out again.
    this.#checker.comment(this.#masked ? unmask(written).replace(/-(?=-|$)/g, '- ') : written);
    if (this.#depth === 0) this.#topLevel?.gap(end);
  }

  instruction(target: string, body: string): void {
    if (target === EMPTY_COMMENT) return this.comment('', this.#session.offset);
    const value = this.#masked
      ? unmask(body)
          .replaceAll('?>', '? >')
          .replace(/^[ \t\n\r]+/, '')
      : body;
    this.#checker.processingInstruction(target, value);
    if (this.#depth === 0) this.#topLevel?.gap(this.#session.offset);
  }

  reference(name: string): string {
    // It is in text that is dropped, so what it stands for does not matter.
    if (this.#depth === 0 && this.#topLevel?.isDropped(this.#session.offset - 1)) return ' ';
    return this.#references.resolve(this.#real(name), this.#session.offset - name.length - 2);
  }

  error(error: SAXError): never {
    const { offset, tagStart } = this.#session;
    const depth = this.#depth - 1;
    const openLine = depth < 0 ? undefined : this.#settings.lineOf?.(this.#starts[depth], depth);
    throw saxFault(error, this.#screened.text, offset - 1, tagStart, (name) => this.#real(name), openLine);
  }

  #read(following: string): void {
    const { text, fault } = this.#screened;
    try {
      this.#session.write(text.slice(0, fault?.offset));
      this.#session.flush();
      if (fault) {
        // Had the text been cut at this `<`, it would have been read first.
        if (text[fault.offset] === '<' && !lessThanInValue(text, this.#session.tagStart)) this.#session.write('<');
        throw fault;
      }
      this.#checkValues();
      this.#session.write(following);
      if (this.#topLevel) this.#checker.flushText();
    } catch (error) {
      throw this.#placed(error);
    }
  }

  #placed(error: unknown): unknown {
    const { tagStart } = this.#session;
    const tag = Math.max(tagStart, 0);
    if (error instanceof RangeError && /string length/.test(error.message)) return Fault.limit(tag, 'value');
    if (!(error instanceof Fault)) return error;
    const fault = error.offset === CURRENT_TAG ? new Fault(tag, error.message, error.code) : error;
    // A missing quote shows first as a `<` in the value, whatever `sax` then made of the text after it.
    const earlier = lessThanInValue(this.#screened.text, tagStart);
    return earlier && earlier.offset <= fault.offset ? earlier : fault;
  }

  #checkValues(): void {
    const { tagStart } = this.#session;
    if (tagStart === this.#checkedTag) return;
    this.#checkedTag = tagStart;
    const fault = lessThanInValue(this.#screened.text, tagStart);
    if (fault) throw fault;
  }

  #openElement(): string | undefined {
    return this.#depth > 0 ? this.#real(this.#session.openElement) : undefined;
  }

  #real(name: string): string {
    return this.#aliases === undefined ? name : (this.#aliases.get(name) ?? name);
  }

  #plain(value: string): string {
    return this.#masked ? unmask(value) : value;
  }

  #expandValue(marked: string): string {
    const { entities, repair } = this.#settings;
    let value = '';
    this.#references.expand(
      marked,
      (text) => (value += text),
      (name, offset) => (value += entities.inAttribute(name, offset, repair)),
    );
    return value;
  }

  #expandText(marked: string): void {
    this.#references.expand(
      marked,
      (text) => this.#checker.text(text),
      (name, offset) => this.#include(name, offset),
    );
  }

  /** Whatever happens inside the entity is reported at the reference. */
  #include(name: string, offset: number): void {
    const { checker, entities, repair: outer } = this.#settings;
    const text = entities.replacement(name, offset);
    if (!NEEDS_PARSING.test(text)) return checker.text(text);
    const repair: Repairer | undefined = outer && ((kind) => outer(kind, offset));
    try {
      new Tokenizer(screen(text, { skip: [], last: false, repair }), { checker, entities, repair }).readContent();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw new Fault(offset, `In the entity "${abridged(name)}": ${error.message}`, error.code);
    }
  }
}
