/**
 * The values of a run of one path's nodes. With fewer entries than nodes, the entries are a dictionary.
 *
 *     varint entries
 *     with a dictionary of 2 to 256 entries, a u8 code for each node; with a larger one, a u16
 *     a varint length for each entry
 *     the entries' UTF-8
 */
import { isAscii } from 'node:buffer';
import { ATTRIBUTE, NAMESPACE } from '../../xml/node-kind.js';
import { corrupt } from '../damage.js';
import { viewOf, type ByteReader } from './bytes.js';
import { plainNumber } from './plain-number.js';
import type { Probe } from './synopsis.js';

/** Besides control characters: `&`, `<` and `>`, and in attributes `"`. */
const ESCAPED_IN_TEXT = [38, 60, 62];
const ESCAPED_IN_ATTRIBUTES = [...ESCAPED_IN_TEXT, 34];
/** A bit for each control character that text may hold as it is: tab and newline. */
const PLAIN_CONTROLS_IN_TEXT = (1 << 9) | (1 << 10);
/** After this many strings have been decoded one by one, the block is decoded whole and they are cut from that. */
const SINGLE_STRINGS = 8;

/** Is told when a block has grown by its strings or numbers. */
export type GrowthListener = (block: ValueBlock, bytes: number) => void;

function codeWidth(entries: number): number {
  if (entries === 1) return 0;
  return entries <= 256 ? 1 : 2;
}

/** Entry `e` is `bytes` from `offsets[e]` up to `offsets[e + 1]`. Node `i` has entry `codes[i]`, or `i` with no codes. */
export class ValueBlock {
  readonly count: number;
  readonly entries: number;
  /** The entries back to back, and nothing else. */
  readonly bytes: Buffer;
  /** Over exactly `bytes`. */
  readonly view: DataView;
  readonly offsets: Int32Array;
  readonly codes: Uint16Array | null;
  readonly #kind: number;
  readonly #onGrowth: GrowthListener | null;
  #plain: boolean | null = null;
  #singleStrings = 0;
  #text: string | null = null;
  /** Like `offsets`, in the UTF-16 units of `#text`. */
  #textOffsets: Int32Array;
  #dictionary: (string | undefined)[] | null = null;
  #numbers: Float64Array | null = null;

  constructor(reader: ByteReader, count: number, kind: number, onGrowth: GrowthListener | null = null) {
    const entries = reader.varint();
    if (entries === 0 || entries > count) throw corrupt('a value block disagrees with its directory');
    this.count = count;
    this.entries = entries;
    this.codes = entries < count ? readCodes(reader, count, entries) : null;
    this.offsets = this.#textOffsets = readOffsets(reader, entries);
    const bytes = reader.bytes.subarray(reader.at, reader.end);
    // A small part of a record is copied, so that it does not keep the whole alive.
    this.bytes = bytes.length * 2 < reader.bytes.length ? Buffer.from(bytes) : bytes;
    this.view = viewOf(this.bytes);
    this.#kind = kind;
    this.#onGrowth = onGrowth;
  }

  /** No value has a character that XML output escapes, as text or as an attribute, whichever the path holds. */
  get plain(): boolean {
    return (this.#plain ??= this.#hasNothingToEscape());
  }

  #hasNothingToEscape(): boolean {
    const inAttribute = this.#kind === ATTRIBUTE || this.#kind === NAMESPACE;
    const escaped = inAttribute ? ESCAPED_IN_ATTRIBUTES : ESCAPED_IN_TEXT;
    const bytes = this.bytes;
    if (hasControl(this.view, inAttribute ? 0 : PLAIN_CONTROLS_IN_TEXT)) return false;
    if (bytes.length > 64) return !escaped.some((byte) => bytes.includes(byte));
    for (let i = 0; i < bytes.length; i++) if (bytes[i] < 63 && escaped.includes(bytes[i])) return false;
    return true;
  }

  /** The value of the block's node `index`. */
  value(index: number): string {
    return this.entry(this.codes === null ? index : this.codes[index]);
  }

  /** The string may be a slice that keeps the text of the whole block alive. */
  entry(entry: number): string {
    if (this.#dictionary !== null) return (this.#dictionary[entry] ??= this.#slice(entry));
    if (this.#text !== null) return this.#slice(entry);
    if (this.#singleStrings++ < SINGLE_STRINGS || this.bytes.length > 1 << 20) {
      return this.bytes.toString('utf8', this.offsets[entry], this.offsets[entry + 1]);
    }
    this.#decodeText();
    return this.#slice(entry);
  }

  #slice(entry: number): string {
    return this.#text!.slice(this.#textOffsets[entry], this.#textOffsets[entry + 1]);
  }

  #decodeText(): void {
    const ascii = isAscii(this.bytes);
    this.#text = this.bytes.toString(ascii ? 'latin1' : 'utf8');
    let memory = this.#text.length;
    if (!ascii) {
      this.#textOffsets = utf16Offsets(this.bytes, this.offsets);
      memory += this.#text.length + this.entries * 4;
    }
    if (this.codes !== null) {
      this.#dictionary = new Array<string | undefined>(this.entries).fill(undefined);
      memory += this.entries * 40;
    }
    this.#onGrowth?.(this, memory);
  }

  /** For each entry its `plainNumber`. NaN says nothing about other spellings, such as `1e3`, `+1` and `INF`. */
  numbers(): Float64Array {
    if (this.#numbers !== null) return this.#numbers;
    const { bytes, offsets } = this;
    const numbers = (this.#numbers = new Float64Array(this.entries));
    for (let entry = 0; entry < numbers.length; entry++) {
      numbers[entry] = plainNumber(bytes, offsets[entry], offsets[entry + 1]);
    }
    this.#onGrowth?.(this, 200 + numbers.byteLength);
    return numbers;
  }

  entryEquals(entry: number, probe: Probe): boolean {
    const wanted = probe.bytes;
    const start = this.offsets[entry];
    if (this.offsets[entry + 1] - start !== wanted.length) return false;
    // Keys tend to differ at their end.
    for (let i = wanted.length - 1; i >= 0; i--) if (this.bytes[start + i] !== wanted[i]) return false;
    return true;
  }

  /** Roughly, for the cache, and without what it reports as growth. */
  get memory(): number {
    return 1000 + this.bytes.length + this.entries * 4 + (this.codes === null ? 0 : this.count * 2);
  }
}

/** Whether there is a byte below 32 whose bit is not in `allowed`. */
function hasControl(view: DataView, allowed: number): boolean {
  const length = view.byteLength;
  for (let at = 0; at < length; at += 8) {
    if (at + 8 <= length) {
      const low = view.getInt32(at, true);
      const high = view.getInt32(at + 4, true);
      // The subtraction sets a top bit that was clear only if some byte is below 32.
      if (((((low - 0x20202020) & ~low) | ((high - 0x20202020) & ~high)) & 0x80808080) === 0) continue;
    }
    for (let i = at; i < at + 8 && i < length; i++) {
      const byte = view.getUint8(i);
      if (byte < 32 && ((allowed >> byte) & 1) === 0) return true;
    }
  }
  return false;
}

function readCodes(reader: ByteReader, count: number, entries: number): Uint16Array {
  const width = codeWidth(entries);
  const bytes = reader.bytes;
  const codes = new Uint16Array(count);
  if (width === 0) return codes;
  for (let i = 0, at = reader.skip(count * width); i < count; i++, at += width) {
    const code = width === 1 ? bytes[at] : bytes[at] | (bytes[at + 1] << 8);
    if (code >= entries) throw corrupt('a value is missing from its dictionary');
    codes[i] = code;
  }
  return codes;
}

function readOffsets(reader: ByteReader, entries: number): Int32Array {
  const offsets = new Int32Array(entries + 1);
  let total = 0;
  for (let entry = 1; entry <= entries; entry++) offsets[entry] = total += reader.varint();
  if (total !== reader.left) throw corrupt('the values of a block do not fill it');
  return offsets;
}

function utf16Offsets(bytes: Buffer, offsets: Int32Array): Int32Array {
  const result = new Int32Array(offsets.length);
  let units = 0;
  for (let entry = 1, at = 0; entry < offsets.length; entry++) {
    for (const end = offsets[entry]; at < end; at++) {
      const byte = bytes[at];
      if (byte < 0x80 || byte >= 0xc0) units += byte >= 0xf0 ? 2 : 1;
    }
    result[entry] = units;
  }
  return result;
}
