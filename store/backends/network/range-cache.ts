/**
 * Keeps the stretches of files that have been fetched. Files never change, so nothing goes stale. A request takes more
 * than is asked for, since a path's blocks follow each other, and the more so the more a query has missed in that file.
 */
import type { ByteRange, Fetched } from './clients/client.js';

const CAPACITY_BYTES = 96 << 20;
export const LEAST_REQUEST_BYTES = 32 << 10;
const MOST_REQUEST_BYTES = 4 << 20;
/** Requests double in size after each so many misses in one file. */
const MISSES_PER_DOUBLING = 2;
/** The first so many are what a lookup needs, and count for nothing. */
const FREE_MISSES = 3;
/** Misses that are so far apart belong to different queries. */
const FORGET_MISSES_MS = 3000;
/** Ranges that are announced together make one request if no more than this lies between them. */
const GAP_BYTES = 256 << 10;

interface Piece {
  readonly file: FileState;
  offset: number;
  /** As asked for. The file may end sooner. */
  end: number;
  /** What it counts for against the capacity. */
  size: number;
  /** Blocks until its bytes have come. */
  readonly arrival: () => Fetched;
}

interface FileState {
  readonly key: string;
  pieces: Piece[];
  misses: number;
  lastMiss: number;
}

/** Starts a request, and gives the way to wait for it. */
export type Fetcher = (range: ByteRange) => () => Fetched;

export class RangeCache {
  readonly #files = new Map<string, FileState>();
  /** The least recently used first. */
  readonly #pieces = new Set<Piece>();
  #bytes = 0;

  /** A view of the bytes. It blocks until they have come. */
  read(key: string, range: ByteRange, fetcher: Fetcher): Uint8Array {
    const piece = this.#covering(key, range) ?? this.#miss(key, range, fetcher);
    let fetched: Fetched;
    try {
      fetched = piece.arrival();
    } catch (error) {
      this.#drop(piece);
      throw error;
    }
    const { offset, bytes, isWhole } = fetched;
    if (isWhole) Object.assign(piece, { offset: 0, end: Infinity });
    this.#use(piece, bytes.length);
    return bytes.subarray(range.offset - offset, range.offset - offset + range.length);
  }

  /** Fetches exactly these, merged and side by side. A failure is met by whoever needs the bytes. */
  announce(key: string, ranges: readonly ByteRange[], fetcher: Fetcher): void {
    const spans: [number, number][] = [];
    const lacking = ranges.filter((range) => !this.#covering(key, range));
    for (const { offset, length } of lacking.sort((a, b) => a.offset - b.offset)) {
      const last = spans.at(-1);
      const joinsLast = last && offset - last[1] <= GAP_BYTES && last[1] - last[0] < MOST_REQUEST_BYTES;
      if (joinsLast) last[1] = Math.max(last[1], offset + length);
      else spans.push([offset, offset + length]);
    }
    for (const [offset, end] of spans) this.#request(this.#file(key), offset, end, fetcher);
  }

  forget(keyStart: string): void {
    for (const piece of this.#pieces) if (piece.file.key.startsWith(keyStart)) this.#drop(piece);
  }

  #miss(key: string, range: ByteRange, fetcher: Fetcher): Piece {
    const file = this.#file(key);
    file.misses = Date.now() - file.lastMiss > FORGET_MISSES_MS ? 0 : file.misses + 1;
    file.lastMiss = Date.now();
    const doublings = Math.floor(Math.max(0, file.misses - FREE_MISSES) / MISSES_PER_DOUBLING);
    const needed = range.offset + range.length;
    const wanted = range.offset + Math.min(MOST_REQUEST_BYTES, LEAST_REQUEST_BYTES * 2 ** doublings);
    const end = file.pieces.reduce((first, { offset }) => (offset >= needed ? Math.min(first, offset) : first), wanted);
    return this.#request(file, range.offset, Math.max(needed, end), fetcher);
  }

  #file(key: string): FileState {
    if (!this.#files.has(key)) this.#files.set(key, { key, pieces: [], misses: 0, lastMiss: 0 });
    return this.#files.get(key)!;
  }

  #covering(key: string, { offset, length }: ByteRange): Piece | undefined {
    return this.#files.get(key)?.pieces.find((piece) => piece.offset <= offset && offset + length <= piece.end);
  }

  #request(file: FileState, offset: number, end: number, fetcher: Fetcher): Piece {
    const piece: Piece = { file, offset, end, size: 0, arrival: fetcher({ offset, length: end - offset }) };
    file.pieces.push(piece);
    this.#use(piece, end - offset);
    return piece;
  }

  #use(piece: Piece, size: number): void {
    this.#pieces.delete(piece);
    this.#bytes += size - piece.size;
    piece.size = size;
    for (const oldest of this.#pieces) {
      if (this.#bytes <= CAPACITY_BYTES) break;
      this.#drop(oldest);
    }
    this.#pieces.add(piece);
  }

  #drop(piece: Piece): void {
    const { file } = piece;
    this.#pieces.delete(piece);
    this.#bytes -= piece.size;
    file.pieces = file.pieces.filter((other) => other !== piece);
    if (file.pieces.length === 0) this.#files.delete(file.key);
  }
}
