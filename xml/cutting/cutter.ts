/**
 * Gathers UTF-8 and cuts it into partial trees. Each decision is made on a window whose length follows from the
 * content alone: the piece size and some slack, doubled until it holds a cut. So it does not matter how the bytes came.
 */
import { outlineProlog } from '../dtd/outline.js';
import { readProlog, type Origin, type Prolog } from '../dtd/prolog.js';
import type { Decoder } from '../input/decoder.js';
import { limitError, MAX_PROLOG_BYTES, MAX_VALUE_BYTES } from '../limits.js';
import { DEFAULT_CHUNK_SIZE, type InputOptions } from '../options.js';
import type { PartialTree, Piece } from '../partial-tree.js';
import { CONTEXT_BYTES } from '../place.js';
import { findCut, type Cut } from './cut-scan.js';
import { findCutBetweenIncludes } from './include-cuts.js';
import { LineCounter } from './line-counter.js';

const PIECE_SIZE = 60 << 10;
const MAX_PIECE_SIZE = 64 << 20;
const SLACK = 3 << 10;

/** What a cutter would know at a safe cut in the middle of a document. All bytes are UTF-8. */
export interface Resumption {
  readonly prolog: Prolog;
  /** The start tags of the open elements. */
  readonly open: readonly Buffer[];
  readonly openLines: readonly number[];
  readonly line: number;
  readonly column: number;
  readonly before: Buffer;
}

export class Cutter {
  /** The last tree has been given out. */
  done = false;
  readonly #origin: Origin;
  readonly #decoder: Decoder;
  readonly #options: InputOptions;
  readonly #spares: ArrayBuffer[];
  readonly #chunkSize: number;
  readonly #lines: LineCounter;
  #buffer = Buffer.allocUnsafe(0);
  #start = 0;
  #end = 0;
  #pieceSize: number;
  #window: number;
  #prolog: Prolog | undefined;
  /** The length of the prolog, until the first piece is cut. Then 0. */
  #scanFrom = 0;
  #first = true;
  /** The bytes from `#start` up to where it stops. */
  #untilStop = Infinity;
  /** The start tags of the open elements, as Latin-1. */
  readonly #open: string[] = [];
  #openLines: readonly number[] = [];
  #ancestors = '';
  // The tree being filled.
  #pieces: Piece[] = [];
  #bytes = Buffer.alloc(0);

  /** What is appended comes from `decoder`. */
  constructor(origin: Origin, decoder: Decoder, options: InputOptions, spares: ArrayBuffer[]) {
    this.#spares = spares;
    this.#origin = origin;
    this.#decoder = decoder;
    this.#options = options;
    this.#chunkSize = Math.max(options.chunkSize ?? DEFAULT_CHUNK_SIZE, 1);
    this.#pieceSize = Math.min(this.#chunkSize, PIECE_SIZE);
    this.#window = this.#pieceSize + SLACK;
    this.#lines = new LineCounter(origin.file);
  }

  /** Call first, to begin in the middle of a document. */
  resume({ prolog, open, openLines, line, column, before }: Resumption): void {
    this.#openLines = openLines;
    this.#prolog = prolog;
    this.#first = false;
    for (const tag of open) this.#open.push(tag.toString('latin1'));
    this.#ancestors = this.#open.join('');
    this.#lines.moveTo(line, column, before);
  }

  /** The last tree ends after what has been appended, which must be at a safe cut. What follows is only looked at. */
  stopHere(): void {
    this.#untilStop = this.#end - this.#start;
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
      this.#examineWindow();
      const pieces = this.#pieces;
      const length = pieces.at(-1)?.end ?? 0;
      if (!this.done && length < this.#chunkSize) continue;
      const bytes = this.#bytes.subarray(0, length);
      const first = this.#first;
      this.#first = false;
      this.#pieces = [];
      this.#bytes = Buffer.alloc(0);
      const endsRange = this.#untilStop === 0;
      return {
        bytes,
        pieces,
        depth: pieces[0].depth,
        first,
        last: this.done && !endsRange,
        endsRange,
        consumed,
        prolog: this.#prolog!,
        invalidBytes: this.#decoder.invalidBytes,
        warning: this.done ? this.#decoder.warning : undefined,
      };
    }
    return undefined;
  }

  /** Takes a piece, or widens the window. */
  #examineWindow(): void {
    const whole = this.#end - this.#start <= this.#window;
    const bytes = this.#buffer.subarray(this.#start, whole ? this.#end : this.#start + this.#window);
    // A decision needs the text after it, for its own sake and for excerpts.
    const decided = (offset: number): boolean => whole || (offset >= 0 && offset + CONTEXT_BYTES <= bytes.length);
    if (!this.#prolog) {
      const outline = outlineProlog(bytes.toString('latin1'), this.#options.repair);
      if (!decided(outline.end)) {
        if (this.#window >= MAX_PROLOG_BYTES) throw limitError('prolog', this.#lines.surroundings(bytes));
        this.#window = Math.min(this.#window * 2, MAX_PROLOG_BYTES);
        return;
      }
      this.#prolog = readProlog({ bytes, outline, whole }, this.#decoder, this.#origin, this.#options);
      this.#scanFrom = outline.end < 0 ? bytes.length : outline.end;
    }
    const minimum = Math.max(Math.min(this.#pieceSize, this.#untilStop), this.#scanFrom + 1);
    const cut = this.#options.xinclude
      ? findCutBetweenIncludes(bytes, this.#scanFrom, minimum, this.#open)
      : findCut(bytes, this.#scanFrom, minimum, this.#open.length);
    if (decided(cut.offset)) return this.#take(bytes, cut);
    const widest = minimum + MAX_VALUE_BYTES + SLACK;
    if (this.#window >= widest) {
      this.#lines.pass(bytes.subarray(0, cut.lastMarkup), cut);
      throw limitError('value', this.#lines.surroundings(bytes));
    }
    this.#window = this.#window * 3 > widest ? widest : this.#window * 2;
  }

  #growTree(used: number, needed: number): void {
    const full = this.done || needed >= this.#chunkSize;
    const wanted = full
      ? needed
      : Math.max(Math.min(this.#chunkSize, DEFAULT_CHUNK_SIZE), 2 * needed) + 2 * this.#pieceSize;
    const spare = this.#spares.pop();
    // Never from the shared pool, since the buffer is transferred.
    const bytes = spare && spare.byteLength >= wanted ? Buffer.from(spare) : Buffer.allocUnsafeSlow(wanted);
    this.#bytes.copy(bytes, 0, 0, used);
    this.#bytes = bytes;
  }

  #take(window: Buffer, cut: Cut): void {
    const length = cut.offset < 0 ? window.length : cut.offset;
    const content = window.subarray(0, length);
    this.#untilStop -= length;
    // Two scans of one stretch disagree only where it is malformed, which parsing it as the last then shows.
    this.done = cut.offset < 0 || cut.tooDeep || this.#untilStop <= 0;
    const start = this.#pieces.at(-1)?.end ?? 0;
    const contentStart = start + this.#ancestors.length;
    const end = contentStart + length;
    if (end > this.#bytes.length) this.#growTree(start, end);
    this.#bytes.write(this.#ancestors, start, 'latin1');
    content.copy(this.#bytes, contentStart);
    const surroundings = this.#lines.surroundings(window.subarray(length));
    const [openLines, mends] = [this.#openLines, this.#decoder.takeMends(length)];
    this.#pieces.push({ start, contentStart, end, depth: this.#open.length, openLines, mends, surroundings });
    if (this.done) return;

    this.#openLines = openLines.slice(0, cut.kept).concat(cut.openedLines.map((lines) => surroundings.line + lines));

    this.#open.length = cut.kept;
    for (let i = 0; i < cut.opened.length; i += 2) {
      this.#open.push(window.toString('latin1', cut.opened[i], cut.opened[i + 1]));
    }
    const repeated = this.#open.reduce((sum, tag) => sum + tag.length, 0);
    if (repeated > MAX_VALUE_BYTES + MAX_PIECE_SIZE) throw limitError('value', surroundings);
    this.#ancestors = this.#open.join('');
    this.#lines.pass(content, cut);
    this.#start += length;
    this.#scanFrom = 0;
    // Open nodes are parsed again in every piece. Where their tags are long, longer pieces keep the work linear.
    this.#pieceSize =
      repeated > SLACK
        ? Math.max(PIECE_SIZE, Math.min(4 * repeated, MAX_PIECE_SIZE))
        : Math.min(this.#chunkSize, PIECE_SIZE);
    this.#window = this.#pieceSize + SLACK;
  }
}
