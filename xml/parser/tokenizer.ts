/**
 * Runs `sax` over one screened text, a chunk or an entity's replacement, and hands its tokens to an `EventChecker`.
 * An entity with markup gets a tokenizer of its own, which also proves that it is balanced.
 */
import type { SAXParser } from 'sax';
import { predefinedEntity, type Entities, type Repairer } from '../dtd/entities.js';
import { sax } from '../libraries.js';
import { abridged } from '../names.js';
import { Fault } from '../place.js';
import type { EventChecker } from './event-checker.js';
import { CURRENT_TAG } from './name-table.js';
import { References } from './references.js';
import { EMPTY_COMMENT, screen, unmask, type Screened } from './screen.js';
import { lessThanInValue, mismatchFault, saxFault, WRAPPER } from './syntax-faults.js';
import type { TopLevel } from './top-level.js';

export interface TokenizerSettings {
  readonly checker: EventChecker;
  readonly entities: Entities;
  readonly repair: Repairer | undefined;
  /** The rules outside the root element. Absent for an entity or a fragment, where any content may stand there. */
  readonly topLevel?: TopLevel;
}

const OPENING = `<${WRAPPER}>`;

export class Tokenizer {
  readonly #parser: SAXParser;
  readonly #screened: Screened;
  readonly #settings: TokenizerSettings;
  readonly #checker: EventChecker;
  readonly #topLevel: TopLevel | undefined;
  readonly #references: References;
  readonly #masked: boolean;
  readonly #aliases: Map<string, string> | undefined;
  /** Elements opened in this text and not yet closed. */
  #depth = 0;

  constructor(screened: Screened, settings: TokenizerSettings) {
    this.#screened = screened;
    this.#settings = settings;
    this.#checker = settings.checker;
    this.#topLevel = settings.topLevel;
    this.#masked = screened.masked;
    this.#aliases = screened.aliases;
    this.#references = new References(screened.text, settings.entities, settings.repair);

    const parser = (this.#parser = new (sax().SAXParser)(true, { maxBufferLength: Infinity }));
    parser.write(OPENING);
    parser.ENTITIES = new Proxy({}, { get: (_, name: string) => predefinedEntity(name) ?? this.#reference(name) });
    parser.onattribute = ({ name, value }) => this.#attribute(name, value);
    parser.onopentag = ({ name }) => this.#start(name);
    parser.onclosetag = () => this.#end();
    parser.ontext = (text) => this.#text(text);
    parser.oncdata = (text) => this.#checker.text(this.#plain(text));
    parser.oncomment = (text) => this.#comment(text, this.#offset + 1);
    parser.onprocessinginstruction = ({ name, body }) => this.#instruction(name, body);
    parser.onerror = (error) => {
      throw saxFault(error, screened.text, this.#offset - 1, this.#tagStart, (name) => this.#real(name));
    };
  }

  /** The innermost element that is still open. */
  get openElement(): string | undefined {
    return this.#depth > 0 ? this.#real(this.#parser.tags.at(-1)!.name) : undefined;
  }

  /** Reads the text, or throws its first fault. */
  run(): void {
    const { text, fault } = this.#screened;
    this.#placing(() => {
      this.#parser.write(text);
      if (fault || lessThanInValue(text, this.#tagStart)) throw fault ?? lessThanInValue(text, this.#tagStart);
      this.#parser.flush();
    });
  }

  /**
   * Writes a `<`, as follows every chunk but the last, and tells whether it started markup. So a token that is broken
   * off fails here just as it would in the whole document.
   */
  endsBetweenTokens(): boolean {
    this.#placing(() => this.#parser.write('<'));
    return this.#tagStart === this.#screened.text.length;
  }

  /** Reads a text that must be complete, balanced content. */
  runAsContent(): void {
    this.run();
    const { length } = this.#screened.text;
    if (!this.endsBetweenTokens()) throw new Fault(length, 'The text ends in the middle of markup.');
    const open = this.openElement;
    if (open !== undefined) throw new Fault(length, `The element <${abridged(open)}> is not closed.`);
  }

  /** After the last character read. */
  get #offset(): number {
    return this.#parser.position - OPENING.length;
  }

  get #tagStart(): number {
    return this.#parser.startTagPosition - 1 - OPENING.length;
  }

  #placing(read: () => void): void {
    try {
      read();
    } catch (error) {
      const tagStart = Math.max(this.#tagStart, 0);
      if (error instanceof RangeError && /string length/.test(error.message)) throw Fault.limit(tagStart, 'value');
      if (!(error instanceof Fault)) throw error;
      const fault = error.offset === CURRENT_TAG ? new Fault(tagStart, error.message, error.code) : error;
      // A missing quote shows first as a `<` in the value, whatever `sax` then made of the text after it.
      const earlier = lessThanInValue(this.#screened.text + '<', this.#tagStart);
      throw earlier && earlier.offset < fault.offset ? earlier : fault;
    }
  }

  #real(name: string): string {
    return this.#aliases === undefined ? name : (this.#aliases.get(name) ?? name);
  }

  #plain(value: string): string {
    return this.#masked ? unmask(value) : value;
  }

  #reference(name: string): string {
    return this.#references.resolve(this.#real(name), this.#offset - name.length - 2);
  }

  #attribute(name: string, written: string): void {
    // An entity may have put the `<` there, which is allowed, so the source decides.
    const fault = written.includes('<') && lessThanInValue(this.#screened.text, this.#tagStart);
    if (fault) throw fault;
    const value = this.#plain(written);
    this.#checker.attribute(this.#real(name), this.#references.deferred.length > 0 ? this.#expandValue(value) : value);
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

  #start(name: string): void {
    if (this.#depth++ === 0) this.#topLevel?.root(this.#tagStart);
    this.#checker.start(this.#real(name));
  }

  #end(): void {
    if (this.#depth === 0) throw mismatchFault(this.#tagStart, WRAPPER, undefined);
    this.#checker.end();
    if (--this.#depth === 0) this.#topLevel?.gap(this.#offset);
  }

  #text(written: string): void {
    if (this.#depth === 0 && this.#topLevel) return;
    const text = this.#plain(written);
    if (this.#references.deferred.length === 0) this.#checker.text(text);
    else {
      this.#references.expand(
        text,
        (part) => this.#checker.text(part),
        (name, offset) => this.#include(name, offset),
      );
    }
  }

  #comment(text: string, end: number): void {
    // `sax` reports a comment at its "--", before it has seen whether ">" follows.
    if (this.#screened.text[end - 1] !== '>') return;
    this.#checker.comment(this.#masked ? unmask(text).replace(/-(?=-|$)/g, '- ') : text);
    if (this.#depth === 0) this.#topLevel?.gap(end);
  }

  #instruction(target: string, body: string): void {
    if (target === EMPTY_COMMENT) return this.#comment('', this.#offset);
    this.#checker.processingInstruction(target, this.#masked ? unmask(body).replaceAll('?>', '? >').trimStart() : body);
    if (this.#depth === 0) this.#topLevel?.gap(this.#offset);
  }

  /** Whatever happens inside the entity is reported at the reference. */
  #include(name: string, offset: number): void {
    const { checker, entities, repair: outer } = this.#settings;
    const text = entities.replacement(name, offset);
    if (text === '') return;
    const repair: Repairer | undefined = outer && ((kind) => outer(kind, offset));
    try {
      new Tokenizer(screen(text, { skip: [], last: false, repair }), { checker, entities, repair }).runAsContent();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      throw new Fault(offset, `In the entity &${abridged(name)};: ${error.message}`, error.code);
    }
  }
}
