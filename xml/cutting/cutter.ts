/**
 * Gathers UTF-8 and cuts it into partial trees. Each decision is made on a window whose length follows from the
 * content alone: the chunk size and some slack, doubled until it holds a cut. So it does not matter how the bytes came.
 */
import { outlineProlog } from '../dtd/outline.js';
import { readProlog, type Origin, type Prolog } from '../dtd/prolog.js';
import { decodeUtf8 } from '../input/decode.js';
import type { DetectedEncoding } from '../input/encoding.js';
import { limitError, MAX_PROLOG_BYTES, MAX_VALUE_BYTES } from '../limits.js';
import { DEFAULT_CHUNK_SIZE, type InputOptions } from '../options.js';
import type { PartialTree } from '../partial-tree.js';
import { CONTEXT_BYTES } from '../place.js';
import { findCut, type Cut } from './cut-scan.js';
import { LineCounter } from './line-counter.js';

const SLACK = 16 << 10;
const MAX_CHUNK_SIZE = 128 << 20;

export class Cutter {
  /** The last tree has been given out. */
  done = false;
  readonly #origin: Origin;
  readonly #detected: DetectedEncoding;
  readonly #options: InputOptions;
  readonly #chunkSize: number;
  readonly #lines: LineCounter;
  #buffer = Buffer.allocUnsafe(0);
  #start = 0;
  #end = 0;
  #window: number;
  #prolog: Prolog | undefined;
  /** The length of the prolog, until the first tree is cut. Then 0. */
  #scanFrom = 0;
  #first = true;
  /** The start tags of the open elements, as Latin-1. */
  readonly #open: string[] = [];

  constructor(origin: Origin, detected: DetectedEncoding, options: InputOptions) {
    this.#origin = origin;
    this.#detected = detected;
    this.#options = options;
    this.#chunkSize = Math.min(Math.max(options.chunkSize ?? DEFAULT_CHUNK_SIZE, 1), MAX_CHUNK_SIZE);
    this.#window = this.#chunkSize + SLACK;
    this.#lines = new LineCounter(origin.file);
  }

  append(bytes: Buffer): void {
    if (this.#end + bytes.length > this.#buffer.length) {
      const pending = this.#buffer.subarray(this.#start, this.#end);
      const needed = pending.length + bytes.length;
      if (needed > this.#buffer.length) this.#buffer = Buffer.allocUnsafe(2 * needed);
      this.#end = pending.copy(this.#buffer);
      this.#start = 0;
    }
    this.#end += bytes.copy(this.#buffer, this.#end);
  }

  /** The next tree, unless it needs more input. `ended` says that no more will come. */
  next(ended: boolean, consumed: number): PartialTree | undefined {
    while (!this.done && (ended || this.#end - this.#start > this.#window)) {
      const whole = this.#end - this.#start <= this.#window;
      const bytes = this.#buffer.subarray(this.#start, whole ? this.#end : this.#start + this.#window);
      const view = bytes.toString('latin1');
      // A decision needs the text after it, for its own sake and for excerpts.
      const decided = (offset: number): boolean => whole || (offset >= 0 && offset + CONTEXT_BYTES <= bytes.length);
      if (!this.#prolog) {
        const { end } = outlineProlog(view);
        if (!decided(end)) {
          if (this.#window >= MAX_PROLOG_BYTES) throw limitError('prolog', this.#lines.surroundings(bytes));
          this.#window *= 2;
          continue;
        }
        this.#readProlog(bytes, end < 0 ? bytes.length : end);
      }
      const minimum = Math.max(this.#chunkSize, this.#scanFrom + 1);
      const cut = findCut(view, this.#scanFrom, minimum, this.#open.length);
      if (decided(cut.offset)) return this.#take(bytes, view, cut, consumed);
      const widest = minimum + MAX_VALUE_BYTES + SLACK;
      if (this.#window >= widest) {
        this.#lines.pass(bytes.subarray(0, cut.lastMarkup), view.slice(0, cut.lastMarkup));
        throw limitError('value', this.#lines.surroundings(bytes));
      }
      this.#window = this.#window * 3 > widest ? widest : this.#window * 2;
    }
    return undefined;
  }

  #readProlog(bytes: Buffer, length: number): void {
    const decoded = decodeUtf8(bytes.subarray(0, length + CONTEXT_BYTES), this.#detected.encoding);
    this.#prolog = readProlog(decoded, this.#detected, this.#origin, this.#options);
    this.#scanFrom = length;
  }

  #take(window: Buffer, view: string, cut: Cut, consumed: number): PartialTree {
    const length = cut.offset < 0 ? window.length : cut.offset;
    const chunk = window.subarray(0, length);
    const ancestors = this.#open.join('');
    // Not from the shared pool, since the buffer is transferred.
    const bytes = Buffer.allocUnsafeSlow(ancestors.length + length);
    chunk.copy(bytes, bytes.write(ancestors, 'latin1'));
    const tree: PartialTree = {
      bytes,
      chunkStart: ancestors.length,
      depth: this.#open.length,
      first: this.#first,
      last: cut.offset < 0 || cut.tooDeep,
      consumed,
      surroundings: this.#lines.surroundings(window.subarray(length)),
      prolog: this.#prolog!,
    };
    this.done = tree.last;
    if (tree.last) return tree;

    this.#open.length = cut.kept;
    for (let i = 0; i < cut.opened.length; i += 2)
      this.#open.push(window.toString('latin1', cut.opened[i], cut.opened[i + 1]));
    this.#lines.pass(chunk, view.slice(0, length));
    this.#start += length;
    this.#scanFrom = 0;
    this.#first = false;
    this.#window = this.#chunkSize + SLACK;
    return tree;
  }
}
