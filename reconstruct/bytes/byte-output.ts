/**
 * Collects UTF-8 output in chunks that end on character boundaries. It starts with a slice of Node's buffer pool, so
 * a tiny result allocates next to nothing.
 */
import { asBuffer, viewOf } from '../../store/segments/bytes.js';
import { printThresholds } from '../thresholds.js';
import { VERBATIM, type Escapes } from './escapes.js';
import type { Literal } from './literal.js';
import { putBytes, putLiteral, SLACK, type ByteSource } from './words.js';

const GROWTH = 16;

export class ByteOutput {
  /** It is time to pause, usually because a chunk has filled. Whoever pauses clears it. */
  due = false;
  #bytes = Buffer.allocUnsafe(printThresholds.firstChunkBytes);
  /** A hot loop may write here itself, from `position` up to `limit`, and then store the new position. */
  view = viewOf(this.#bytes);
  position = 0;
  limit = printThresholds.firstChunkBytes - SLACK;
  /** The position after the byte that `retract` may take back. */
  marked = -1;
  #chunks: Buffer[] = [];
  #filled = 0;

  /** The bytes written so far. */
  get length(): number {
    return this.#filled + this.position;
  }

  /** Hands over the filled chunks. */
  take(): Buffer[] {
    const chunks = this.#chunks;
    this.#chunks = [];
    return chunks;
  }

  /** Makes the rest available to `take`. Nothing may be written afterwards. */
  end(): void {
    if (this.position > 0) this.#chunks.push(this.#bytes.subarray(0, this.position));
    this.position = 0;
  }

  /** Ends the output, and returns all of it that has not been taken. */
  all(): Buffer {
    this.end();
    const chunks = this.take();
    return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
  }

  /** Forgets all that has not been taken. */
  clear(): void {
    this.#chunks = [];
    this.position = 0;
    this.marked = -1;
  }

  /** Takes whole chunks as they are. */
  addChunks(chunks: readonly Uint8Array[]): void {
    if (chunks.length === 0) return;
    const before = Buffer.from(this.#bytes.subarray(0, this.position));
    for (const chunk of [before, ...chunks]) {
      if (chunk.length > 0) this.#chunks.push(asBuffer(chunk));
      this.#filled += chunk.length;
    }
    this.position = 0;
    this.marked = -1;
  }

  /** Allows the last byte to be taken back, for as long as nothing follows it. */
  mark(): void {
    this.marked = this.position;
  }

  /** Takes back the last byte if it is marked, and tells whether it was. */
  retract(): boolean {
    if (this.marked !== this.position) return false;
    this.position--;
    this.marked = -1;
    return true;
  }

  byte(byte: number): void {
    if (this.position >= this.limit) this.#makeRoom(1);
    this.#bytes[this.position++] = byte;
  }

  literal(literal: Literal): void {
    if (this.position + literal.length > this.limit) this.#makeRoom(literal.length);
    this.position = putLiteral(this.view, this.position, literal);
  }

  copy(source: ByteSource, from: number, to: number): void {
    const length = to - from;
    if (this.position + length > this.limit) this.#makeRoom(length);
    if (length < printThresholds.longBytes) putBytes(this.view, this.position, source, from, to);
    else source.bytes.copy(this.#bytes, this.position, from, to);
    this.position += length;
  }

  copyEscaped(source: ByteSource, from: number, to: number, escapes: Escapes): void {
    const { bytes } = source;
    const { needed } = escapes;
    let start = from;
    for (let at = from; at < to; at++) {
      if (needed[bytes[at]] === 0) continue;
      this.copy(source, start, at);
      this.string(escapes.replacement(bytes[at]));
      start = at + 1;
    }
    this.copy(source, start, to);
  }

  string(text: string, escapes: Escapes = VERBATIM): void {
    const { length } = text;
    if (length >= printThresholds.longString) return this.#encode(text, escapes);
    if (this.position + length > this.limit) this.#makeRoom(length);
    const { needed } = escapes;
    const bytes = this.#bytes;
    const at = this.position;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x7f || needed[code] === 1) return this.#encode(text, escapes);
      bytes[at + index] = code;
    }
    this.position = at + length;
  }

  #encode(text: string, escapes: Escapes): void {
    const escaped = escapes === VERBATIM ? text : escapes.apply(text);
    if (this.position + 3 * escaped.length > this.limit) {
      const length = Buffer.byteLength(escaped);
      if (this.position + length > this.limit) this.#makeRoom(length);
    }
    this.position += this.#bytes.write(escaped, this.position);
  }

  /** Moves to a larger buffer, or once that is large enough, to the next chunk. A marked byte moves along. */
  #makeRoom(length: number): void {
    const old = this.#bytes;
    const marked = this.marked === this.position;
    const filled = old.length < printThresholds.chunkBytes ? 0 : this.position - Number(marked);
    if (filled > 0) {
      this.#chunks.push(old.subarray(0, filled));
      this.#filled += filled;
      this.due = true;
    }
    const kept = this.position - filled;
    const size = Math.max(Math.min(old.length * GROWTH, printThresholds.chunkBytes), kept + length + SLACK);
    this.#bytes = Buffer.allocUnsafeSlow(size);
    old.copy(this.#bytes, 0, filled, this.position);
    this.view = viewOf(this.#bytes);
    this.position = kept;
    this.limit = size - SLACK;
    this.marked = marked ? kept : -1;
  }
}
