/**
 * Keeps the stretches of files that have been fetched. Files never change, so nothing goes stale. A request takes more
 * than is asked for, since a path's blocks follow each other, and the more so the more a query has missed in that file.
 */
import type { ByteRange, Fetched } from './clients/client.js';

const CAPACITY_BYTES = 96 << 20;
const LEAST_REQUEST_BYTES = 32 << 10;
const MOST_REQUEST_BYTES = 4 << 20;
/** Requests double in size after each so many misses in one file. */
const MISSES_PER_DOUBLING = 2;
/** The first so many are what a lookup needs, and count for nothing. */
const FREE_MISSES = 3;
/** Misses that are so far apart belong to different queries. */
const FORGET_MISSES_MS = 3000;
/** Ranges that are announced together make one request if no more than this lies between them. */
const GAP_BYTES = 64 << 10;

interface Piece {
  readonly file: FileState;
  offset: number;
  /** As asked for. The file may end sooner. */
  end: number;
  bytes: Uint8Array | null;
  readonly arrived: Promise<void>;
}

interface FileState {
  readonly key: string;
  pieces: Piece[];
  misses: number;
  lastMiss: number;
}

export type Fetcher = (range: ByteRange) => Promise<Fetched>;

export class RangeCache {
  readonly #files = new Map<string, FileState>();
  /** Those that have arrived, the least recently used first. */
  readonly #arrived = new Set<Piece>();
  #bytes = 0;

  /** A view of the bytes, if they are here. */
  peek(key: string, range: ByteRange): Uint8Array | undefined {
    const piece = this.#covering(key, range);
    if (!piece?.bytes) return undefined;
    this.#arrived.delete(piece);
    this.#arrived.add(piece);
    return piece.bytes.subarray(range.offset - piece.offset, range.offset - piece.offset + range.length);
  }

  /** Once it resolves, `peek` has the bytes, unless much else has arrived meanwhile. */
  fetch(key: string, range: ByteRange, fetcher: Fetcher): Promise<void> {
    const known = this.#covering(key, range);
    if (known) return known.arrived;
    const file = this.#file(key);
    file.misses = Date.now() - file.lastMiss > FORGET_MISSES_MS ? 0 : file.misses + 1;
    file.lastMiss = Date.now();
    const doublings = Math.floor(Math.max(0, file.misses - FREE_MISSES) / MISSES_PER_DOUBLING);
    const needed = range.offset + range.length;
    const wanted = range.offset + Math.min(MOST_REQUEST_BYTES, LEAST_REQUEST_BYTES * 2 ** doublings);
    const end = file.pieces.reduce((first, { offset }) => (offset >= needed ? Math.min(first, offset) : first), wanted);
    return this.#request(file, range.offset, Math.max(needed, end), fetcher);
  }

  /** Fetches exactly these, merged and side by side. A failure is met again by whoever needs the bytes. */
  announce(key: string, ranges: readonly ByteRange[], fetcher: Fetcher): void {
    const spans: [number, number][] = [];
    for (const { offset, length } of ranges
      .filter((range) => !this.#covering(key, range))
      .sort((a, b) => a.offset - b.offset)) {
      const last = spans.at(-1);
      if (last && offset - last[1] <= GAP_BYTES && last[1] - last[0] < MOST_REQUEST_BYTES)
        last[1] = Math.max(last[1], offset + length);
      else spans.push([offset, offset + length]);
    }
    for (const [offset, end] of spans) this.#request(this.#file(key), offset, end, fetcher).catch(() => {});
  }

  forget(keyStart: string): void {
    for (const piece of this.#arrived) if (piece.file.key.startsWith(keyStart)) this.#drop(piece);
  }

  #file(key: string): FileState {
    if (!this.#files.has(key)) this.#files.set(key, { key, pieces: [], misses: 0, lastMiss: 0 });
    return this.#files.get(key)!;
  }

  #covering(key: string, { offset, length }: ByteRange): Piece | undefined {
    return this.#files.get(key)?.pieces.find((piece) => piece.offset <= offset && offset + length <= piece.end);
  }

  #request(file: FileState, offset: number, end: number, fetcher: Fetcher): Promise<void> {
    const keep = ({ bytes, isWhole }: Fetched): void => {
      if (isWhole) Object.assign(piece, { offset: 0, end: Infinity });
      piece.bytes = bytes;
      this.#bytes += bytes.length;
      for (const oldest of this.#arrived) if (this.#bytes > CAPACITY_BYTES) this.#drop(oldest);
      this.#arrived.add(piece);
    };
    const arrived = fetcher({ offset, length: end - offset }).then(keep, (error: unknown) => {
      this.#drop(piece);
      throw error;
    });
    const piece: Piece = { file, offset, end, bytes: null, arrived };
    file.pieces.push(piece);
    return arrived;
  }

  #drop(piece: Piece): void {
    const { file } = piece;
    this.#arrived.delete(piece);
    this.#bytes -= piece.bytes?.length ?? 0;
    file.pieces = file.pieces.filter((other) => other !== piece);
    if (file.pieces.length === 0) this.#files.delete(file.key);
  }
}
