/** Follows line and column from chunk to chunk, so that a thread can place an error in the whole input. */
import { isAscii } from 'node:buffer';
import { CONTEXT_BYTES, type Surroundings } from '../place.js';

export class LineCounter {
  readonly #file: string;
  #line = 1;
  #column = 1;
  #before: Buffer = Buffer.alloc(0);

  constructor(file: string) {
    this.#file = file;
  }

  /** For the chunk that starts here, and is followed by `rest`. */
  surroundings(rest: Buffer): Surroundings {
    const after = rest.toString('utf8', 0, CONTEXT_BYTES);
    return { file: this.#file, line: this.#line, column: this.#column, before: this.#before.toString(), after };
  }

  /** Moves past a chunk that has so many line ends, and does not end between CR and LF. */
  pass(bytes: Buffer, lines: number): void {
    const lineStart = lines === 0 ? 0 : bytes.findLastIndex((byte) => byte === 10 || byte === 13) + 1;
    this.#line += lines;
    this.#column = (lines > 0 ? 1 : this.#column) + countCharacters(bytes.subarray(lineStart));
    this.#before = Buffer.concat([this.#before, bytes.subarray(-CONTEXT_BYTES)]).subarray(-CONTEXT_BYTES);
  }
}

function countCharacters(bytes: Buffer): number {
  if (isAscii(bytes)) return bytes.length;
  let count = 0;
  for (let i = 0; i < bytes.length; i++) if ((bytes[i] & 0xc0) !== 0x80) count++;
  return count;
}
