/** Writes value blocks and their synopses; value-block.ts and synopsis.ts give the layouts. */
import type { ByteWriter } from '../bytes.js';
import { plainNumber } from '../plain-number.js';
import { HAS_NUMERIC_RANGE, HAS_TEXT_RANGE, hashBytes, writeFilter } from '../synopsis.js';
import { codeWidth } from '../value-block.js';

/** A text range is kept for blocks of at least this many values, if they are all short. */
const TEXT_RANGE_MIN_VALUES = 4;
const TEXT_RANGE_MAX_BYTES = 40;
/** A value that collides this often is taken as new. It bounds the time, and only costs a repeated entry. */
const MAX_PROBES = 256;

/** Collects the values of one block at a time. They stay in `source`. */
export class ValueEncoder {
  readonly #source: ByteWriter;
  #count = 0;
  /** The size of all values. */
  #bytes = 0;
  readonly #codes: Uint16Array;

  /** The distinct values. */
  #entries = 0;
  #entryBytes = 0;
  readonly #starts: Int32Array;
  readonly #ends: Int32Array;
  readonly #hashes: Int32Array;
  /** Entries plus 1 by hash, with linear probing. */
  readonly #slots: Int32Array;
  #mask = 0;

  constructor(source: ByteWriter, blockNodes: number) {
    this.#source = source;
    this.#codes = new Uint16Array(blockNodes);
    this.#starts = new Int32Array(blockNodes);
    this.#ends = new Int32Array(blockNodes);
    this.#hashes = new Int32Array(blockNodes);
    this.#slots = new Int32Array(slotsFor(blockNodes));
  }

  /** Starts a block of at most this many values. */
  begin(values: number): void {
    this.#count = this.#bytes = this.#entries = this.#entryBytes = 0;
    this.#mask = slotsFor(values) - 1;
    this.#slots.fill(0, 0, this.#mask + 1);
  }

  add(start: number, end: number): void {
    const count = this.#count++;
    this.#bytes += end - start;
    const previous = count === 0 ? -1 : this.#codes[count - 1];
    this.#codes[count] = previous >= 0 && this.#equals(previous, start, end) ? previous : this.#lookUp(start, end);
  }

  #lookUp(start: number, end: number): number {
    const slots = this.#slots;
    const hash = hashBytes(this.#source.view, start, end);
    let slot = hash & this.#mask;
    for (let probes = 0; slots[slot] !== 0 && probes < MAX_PROBES; probes++, slot = (slot + 1) & this.#mask) {
      const entry = slots[slot] - 1;
      if (this.#hashes[entry] === hash && this.#equals(entry, start, end)) return entry;
    }
    const entry = this.#entries++;
    slots[slot] = entry + 1;
    this.#starts[entry] = start;
    this.#ends[entry] = end;
    this.#hashes[entry] = hash;
    this.#entryBytes += end - start;
    return entry;
  }

  #equals(entry: number, start: number, end: number): boolean {
    let other = this.#starts[entry];
    if (this.#ends[entry] - other !== end - start) return false;
    const bytes = this.#source.bytes;
    while (start < end && bytes[start] === bytes[other++]) start++;
    return start === end;
  }

  get isShort(): boolean {
    return this.#bytes <= TEXT_RANGE_MAX_BYTES;
  }

  writeValues(out: ByteWriter): void {
    const count = this.#count;
    const codes = this.#codes;
    const width = codeWidth(this.#entries);
    // Each value left out also saves a byte of length.
    const dictionary = this.#bytes - this.#entryBytes + (count - this.#entries) > count * width;
    const written = dictionary ? this.#entries : count;
    out.reserve(5 + count * 7 + (dictionary ? this.#entryBytes : this.#bytes));
    out.varint(written);
    for (let i = 0; dictionary && width > 0 && i < count; i++) {
      out.byte(codes[i]);
      if (width === 2) out.byte(codes[i] >> 8);
    }
    const starts = this.#starts;
    const ends = this.#ends;
    for (let i = 0; i < written; i++) {
      const entry = dictionary ? i : codes[i];
      out.varint(ends[entry] - starts[entry]);
    }
    for (let i = 0; i < written; i++) {
      const entry = dictionary ? i : codes[i];
      out.copy(this.#source, starts[entry], ends[entry]);
    }
  }

  writeSynopsis(out: ByteWriter): void {
    out.reserve(1);
    const flagsAt = out.length++;
    const flags = this.#writeNumericRange(out) | this.#writeTextRange(out);
    out.bytes[flagsAt] = flags;
    writeFilter(out, this.#hashes, this.#entries);
  }

  #writeNumericRange(out: ByteWriter): number {
    let min = Infinity;
    let max = -Infinity;
    for (let entry = 0; entry < this.#entries; entry++) {
      const number = plainNumber(this.#source.bytes, this.#starts[entry], this.#ends[entry]);
      if (Number.isNaN(number)) return 0;
      if (number < min) min = number;
      if (number > max) max = number;
    }
    out.double(min);
    out.double(max);
    return HAS_NUMERIC_RANGE;
  }

  #writeTextRange(out: ByteWriter): number {
    if (this.#count < TEXT_RANGE_MIN_VALUES) return 0;
    let min = 0;
    let max = 0;
    for (let entry = 0; entry < this.#entries; entry++) {
      if (this.#ends[entry] - this.#starts[entry] > TEXT_RANGE_MAX_BYTES) return 0;
      if (this.#isBelow(entry, min)) min = entry;
      else if (this.#isBelow(max, entry)) max = entry;
    }
    this.#writeEntry(out, min);
    this.#writeEntry(out, max);
    return HAS_TEXT_RANGE;
  }

  #writeEntry(out: ByteWriter, entry: number): void {
    const length = this.#ends[entry] - this.#starts[entry];
    out.reserve(5 + length);
    out.varint(length);
    out.copy(this.#source, this.#starts[entry], this.#ends[entry]);
  }

  /** The order of UTF-8 bytes is that of code points. */
  #isBelow(entry: number, other: number): boolean {
    const bytes = this.#source.bytes;
    const end = this.#ends[entry];
    const otherEnd = this.#ends[other];
    let at = this.#starts[entry];
    let otherAt = this.#starts[other];
    for (; at < end && otherAt < otherEnd; at++, otherAt++) {
      if (bytes[at] !== bytes[otherAt]) return bytes[at] < bytes[otherAt];
    }
    return otherAt < otherEnd;
  }
}

/** A power of two, at least twice the number of values. */
function slotsFor(values: number): number {
  return 2 << (32 - Math.clz32(values - 1));
}
