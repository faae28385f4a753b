/**
 * A synopsis tells whether a value block is worth reading. It is stored apart from the block.
 *
 *     u8 flags
 *     if NUMERIC: f64 minimum, f64 maximum
 *     if TEXT: string minimum, string maximum
 *     the rest: a Bloom filter of the distinct values
 */
import { corrupt } from '../damage.js';
import { viewOf, type ByteReader } from './bytes.js';

const HAS_NUMERIC_RANGE = 1;
const HAS_TEXT_RANGE = 2;

const FILTER_PROBES = 5;

/** Both bounds occur in the block. Text is ordered by code point. */
export interface ValueRange<Value> {
  readonly min: Value;
  readonly max: Value;
}

/** A string prepared for comparison with stored values. */
export class Probe {
  readonly bytes: Buffer;
  readonly hash: number;

  constructor(readonly text: string) {
    this.bytes = Buffer.from(text);
    this.hash = hashBytes(viewOf(this.bytes), 0, this.bytes.length);
  }
}

/** Part of the format: filters on disk depend on it. */
export function hashBytes(view: DataView, start: number, end: number): number {
  let hash = end - start;
  let at = start;
  for (; at + 4 <= end; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  let tail = 0;
  for (; at < end; at++) tail = (tail << 8) | view.getUint8(at);
  hash = Math.imul(hash ^ (tail << 8), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

function nextProbe(hash: number): number {
  return (Math.imul(hash, 0x2c1b3c6d) + 0x297a2d39) | 0;
}

/** Scales the hash's top 24 bits to a position in the filter. */
function bitOf(hash: number, bits: number): number {
  return ((hash >>> 8) * bits * 2 ** -24) | 0;
}

export class Synopsis {
  readonly numericRange: ValueRange<number> | null;
  readonly textRange: ValueRange<string> | null;
  readonly #filter: Uint8Array;

  constructor(reader: ByteReader) {
    const flags = reader.byte();
    this.numericRange = flags & HAS_NUMERIC_RANGE ? { min: reader.double(), max: reader.double() } : null;
    this.textRange = flags & HAS_TEXT_RANGE ? { min: reader.string(), max: reader.string() } : null;
    if (reader.left === 0) throw corrupt('a synopsis has no filter');
    this.#filter = new Uint8Array(reader.bytes.subarray(reader.at, reader.end));
  }

  mayHold(hash: number): boolean {
    const filter = this.#filter;
    for (let probe = 0; probe < FILTER_PROBES; probe++, hash = nextProbe(hash)) {
      const bit = bitOf(hash, filter.length * 8);
      if ((filter[bit >>> 3] & (1 << (bit & 7))) === 0) return false;
    }
    return true;
  }
}
