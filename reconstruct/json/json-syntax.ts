/** The punctuation of JSON, compact or indented as `JSON.stringify(value, null, 2)` does. */
import type { ByteOutput } from '../bytes/byte-output.js';
import type { Literal } from '../bytes/literal.js';

export const QUOTE = 0x22;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
const COMMA = 0x2c;
const SPACE = 0x20;

export class JsonSyntax {
  readonly output: ByteOutput;
  readonly #indent: boolean;
  #depth = 0;
  /** The innermost array or object has no member yet. */
  #empty = true;

  constructor(output: ByteOutput, indent: boolean) {
    this.output = output;
    this.#indent = indent;
  }

  open(bracket: number): void {
    this.output.byte(bracket);
    this.#depth++;
    this.#empty = true;
  }

  close(bracket: number): void {
    this.#depth--;
    if (this.#indent && !this.#empty) this.#breakLine();
    this.output.byte(bracket);
    this.#empty = false;
  }

  /** Starts a member of an array. */
  member(): void {
    if (!this.#empty) this.output.byte(COMMA);
    if (this.#indent) this.#breakLine();
    this.#empty = false;
  }

  /** Starts a member of an object. A literal is the quoted key with its colon. */
  key(key: Literal | string): void {
    this.member();
    if (typeof key === 'string') this.output.string(`${JSON.stringify(key)}:`);
    else this.output.literal(key);
    if (this.#indent) this.output.byte(SPACE);
  }

  #breakLine(): void {
    this.output.string(`\n${'  '.repeat(this.#depth)}`);
  }
}
