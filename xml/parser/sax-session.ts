/**
 * A `sax` parser with its handlers, lent out for one text at a time. V8 puts a parser's prototypes and handlers in the
 * old generation, so making one for each small document would keep every document alive until a full collection.
 */
import type { SAXError, SAXParser } from 'sax';
import { predefinedEntity } from '../dtd/entities.js';
import { sax } from '../libraries.js';

/** The element around every text, so that `sax` never applies its own rules for the top level. */
export const WRAPPER = 'twigdb-wrapper';
const OPENING = `<${WRAPPER}>`;

export interface TokenListener {
  /** Comes before the `start` of its element. */
  attribute(name: string, value: string): void;
  start(name: string): void;
  end(): void;
  text(value: string): void;
  cdata(value: string): void;
  comment(value: string): void;
  instruction(target: string, body: string): void;
  /** The text for a reference that is neither predefined nor a valid character. It must not be empty. */
  reference(name: string): string;
  error(error: SAXError): never;
}

const idle: SaxSession[] = [];

export class SaxSession {
  readonly #parser: SAXParser = new (sax().SAXParser)(true, { maxBufferLength: Infinity });
  readonly #entities = new Proxy(
    {},
    { get: (_, name: string) => predefinedEntity(name) ?? this.#listener?.reference(name) },
  );
  #listener: TokenListener | undefined;

  private constructor() {
    const parser = this.#parser;
    parser.onattribute = ({ name, value }) => this.#listener?.attribute(name, value);
    parser.onopentag = ({ name }) => this.#listener?.start(name);
    parser.onclosetag = () => this.#listener?.end();
    parser.ontext = (value) => this.#listener?.text(value);
    parser.oncdata = (value) => this.#listener?.cdata(value);
    parser.oncomment = (value) => this.#listener?.comment(value);
    parser.onprocessinginstruction = ({ name, body }) => this.#listener?.instruction(name, body);
    parser.onerror = (error) => this.#listener?.error(error);
  }

  static open(listener: TokenListener): SaxSession {
    const session = idle.pop() ?? new SaxSession();
    session.#parser.ENTITIES = session.#entities;
    session.#parser.write(OPENING);
    session.#listener = listener;
    return session;
  }

  /** After the last character read. */
  get offset(): number {
    return this.#parser.position - OPENING.length;
  }

  /** Of the last `<` that started markup. Negative before the first. */
  get tagStart(): number {
    return this.#parser.startTagPosition - 1 - OPENING.length;
  }

  get openElement(): string {
    return this.#parser.tags.at(-1)!.name;
  }

  write(text: string): void {
    this.#parser.write(text);
  }

  /** Reports text that no markup has ended yet. */
  flush(): void {
    this.#parser.flush();
  }

  /**
   * Gives the session back. It must stand between tokens or, with `afterLessThan`, just after a `<`. A session that
   * stands elsewhere, as after an error, is simply dropped.
   */
  release(afterLessThan: boolean): void {
    const parser = this.#parser;
    this.#listener = undefined;
    const endTags = parser.tags.reduce((outer, { name }) => `</${name}>${outer}`, '');
    parser.write(afterLessThan ? endTags.slice(1) : endTags).close();
    idle.push(this);
  }
}
