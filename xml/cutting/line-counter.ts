/** Follows line and column from chunk to chunk, so that a thread can place an error in the whole input. */
import { CONTEXT_BYTES, type Surroundings } from '../place.js';
import type { Cut } from './cut-scan.js';

export class LineCounter {
  readonly #file: string;
  #line = 1;
  #column = 1;
  #before: Buffer = Buffer.alloc(0);

  constructor(file: string) {
    this.#file = file;
  }

  /** Goes to a place in the middle of the input. `before` is the UTF-8 that leads up to it. */
  moveTo(line: number, column: number, before: Buffer): void {
    this.#line = line;
    this.#column = column;
    this.#before = before.subarray(-CONTEXT_BYTES);
  }

  /** For the chunk that starts here, and is followed by `rest`. */
  surroundings(rest: Buffer): Surroundings {
    const after = rest.toString('utf8', 0, CONTEXT_BYTES);
    return { file: this.#file, line: this.#line, column: this.#column, before: this.#before.toString(), after };
  }

  /** Moves past the bytes before the cut's last markup. */
  pass(bytes: Buffer, { lines, columns }: Cut): void {
    this.#line += lines;
    this.#column = (lines > 0 ? 1 : this.#column) + columns;
    this.#before = Buffer.concat([this.#before, bytes.subarray(-CONTEXT_BYTES)]).subarray(-CONTEXT_BYTES);
  }
}
