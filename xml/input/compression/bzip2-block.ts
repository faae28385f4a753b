/**
 * One block of bzip2. Packing it took four steps, which are undone from the last: runs of bytes are shortened, the
 * Burrows-Wheeler transform sorts the bytes, move-to-front turns them into small numbers, and Huffman codes write those.
 */
import { BurrowsWheeler } from './burrows-wheeler.js';

const MAX_BLOCK_BYTES = 900_000;
const MAX_CODE_BITS = 20;
/** With the longest code for every byte, and the largest tables. */
export const MAX_PACKED_BLOCK_BYTES = (MAX_BLOCK_BYTES * MAX_CODE_BITS) / 8 + 65_536;
/** After so many symbols, another of the block's codes may take over. */
const GROUP_SYMBOLS = 50;
/** Codes up to this length are found by one look-up. */
const QUICK_BITS = 10;
const OUTPUT_BYTES = 2 << 20;

export class BitReader {
  constructor(
    private readonly bytes: Uint8Array,
    public position: number,
  ) {}

  /** Up to 24 bits, highest first. Past the end they are zeros. */
  peek(count: number): number {
    const { bytes, position } = this;
    const at = position >>> 3;
    const word = (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];
    return (word << (position & 7)) >>> (32 - count);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.position += count;
    return value;
  }
}

/** A canonical code: shorter codes come first, and those of one length are in the order of their symbols. */
class HuffmanCode {
  /** By the first bits: the symbol times 32 plus the length of its code, or 0 if that is longer. */
  readonly #quick = new Uint16Array(1 << QUICK_BITS);
  /** By length: the first code that is too large, and what takes a code to its place in `#symbols`. */
  readonly #limits = new Int32Array(MAX_CODE_BITS + 1);
  readonly #offsets = new Int32Array(MAX_CODE_BITS + 1);
  readonly #symbols: number[] = [];

  constructor(lengths: Uint8Array) {
    for (let length = 1, code = 0; length <= MAX_CODE_BITS; length++, code *= 2) {
      this.#offsets[length] = this.#symbols.length - code;
      for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1), code++) {
        this.#symbols.push(symbol);
        const spare = QUICK_BITS - length;
        if (spare >= 0) this.#quick.fill((symbol << 5) | length, code << spare, (code + 1) << spare);
      }
      this.#limits[length] = code;
    }
  }

  /** -1 if the bits are no code. */
  read(bits: BitReader): number {
    const ahead = bits.peek(MAX_CODE_BITS);
    const entry = this.#quick[ahead >>> (MAX_CODE_BITS - QUICK_BITS)];
    if (entry !== 0) {
      bits.position += entry & 31;
      return entry >>> 5;
    }
    for (let length = QUICK_BITS + 1; length <= MAX_CODE_BITS; length++) {
      const code = ahead >>> (MAX_CODE_BITS - length);
      if (code >= this.#limits[length]) continue;
      bits.position += length;
      return this.#symbols[code + this.#offsets[length]] ?? -1;
    }
    bits.position += MAX_CODE_BITS;
    return -1;
  }
}

export class BlockDecoder {
  /** Of what has been unpacked of the block. */
  checksum = 0;
  readonly #transform = new BurrowsWheeler(MAX_BLOCK_BYTES);
  readonly #output = Buffer.allocUnsafeSlow(OUTPUT_BYTES);
  readonly #crcTable = new Int32Array(256).map((_, byte) => crcOfByte(byte));
  /** What is left of the block, with its runs still shortened. */
  #text: Uint8Array = new Uint8Array(0);
  #previous = 0;
  #run = 0;

  get finished(): boolean {
    return this.#text.length === 0;
  }

  /** Reads a block from after its checksum, for `unpack` to give. Returns what is wrong with it, if anything. */
  read(bits: BitReader, maxLength: number): string | undefined {
    if (bits.read(1)) return 'a block is randomised, as by no version since 1999';
    const origin = bits.read(24);
    const alphabet = readAlphabet(bits);
    const codes = alphabet.length > 0 ? readCodes(bits, alphabet.length + 2) : undefined;
    if (codes === undefined) return 'invalid code tables';
    const length = this.#readSorted(bits, codes, alphabet, maxLength);
    if (origin >= length) return 'invalid block';
    this.#text = this.#transform.invert(length, origin);
    this.#run = this.checksum = 0;
    return undefined;
  }

  /** Returns how many bytes there are, or -1. `recent` is the move-to-front list. */
  #readSorted(bits: BitReader, codes: readonly HuffmanCode[], recent: Uint8Array, maxLength: number): number {
    const { links } = this.#transform;
    const counts = this.#transform.counts.fill(0);
    let length = 0;
    let digit = 1;
    for (const code of codes) {
      for (let i = 0; i < GROUP_SYMBOLS; i++) {
        const symbol = code.read(bits);
        if (symbol < 0) return -1;
        if (symbol > recent.length) return length;
        // The symbols 0 and 1 are the digits 1 and 2 of a binary number, which says how often the front byte repeats.
        const times = symbol < 2 ? digit << symbol : 1;
        digit = symbol < 2 ? digit << 1 : 1;
        if (length + times > maxLength) return -1;
        let place = symbol < 2 ? 0 : symbol - 1;
        const byte = recent[place];
        for (; place > 0; place--) recent[place] = recent[place - 1];
        recent[0] = byte;
        counts[byte] += times;
        for (const end = length + times; length < end; length++) links[length] = byte;
      }
    }
    return -1;
  }

  /** The next bytes of the block. After four equal bytes comes a count of further ones. */
  unpack(): Buffer {
    const text = this.#text;
    const output = this.#output;
    const table = this.#crcTable;
    let previous = this.#previous;
    let run = this.#run;
    let crc = ~this.checksum;
    let length = 0;
    let at = 0;
    for (; at < text.length && length < OUTPUT_BYTES - 255; at++) {
      const byte = text[at];
      if (run === 4) {
        for (const end = length + byte; length < end; length++) {
          output[length] = previous;
          crc = (crc << 8) ^ table[(crc >>> 24) ^ previous];
        }
        run = 0;
        continue;
      }
      // This is `byte === previous ? run + 1 : 1`, without a branch that text would make unpredictable.
      run = (run & (((byte ^ previous) - 1) >> 31)) + 1;
      output[length++] = previous = byte;
      crc = (crc << 8) ^ table[(crc >>> 24) ^ byte];
    }
    this.#text = text.subarray(at);
    this.#previous = previous;
    this.#run = run;
    this.checksum = ~crc;
    return output.subarray(0, length);
  }
}

/** CRC-32 with the highest bit first, which zlib does not offer. */
function crcOfByte(byte: number): number {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ 0x04c11db7 : crc << 1;
  return crc;
}

/** The bytes that occur in the block, from a map of 16 ranges and a map for each range that is used. */
function readAlphabet(bits: BitReader): Uint8Array {
  const bytes: number[] = [];
  const ranges = bits.read(16);
  for (let range = 0; range < 16; range++) {
    if ((ranges & (0x8000 >> range)) === 0) continue;
    for (let low = 0; low < 16; low++) if (bits.read(1)) bytes.push(16 * range + low);
  }
  return Uint8Array.from(bytes);
}

/** The code of each group of symbols. Undefined if the tables are invalid. */
function readCodes(bits: BitReader, symbols: number): HuffmanCode[] | undefined {
  const recent = Array.from({ length: bits.read(3) }, (_, code) => code);
  if (recent.length < 2 || recent.length > 6) return undefined;
  const selectors: number[] = [];
  for (let count = bits.read(15); count > 0; count--) {
    let place = 0;
    while (bits.read(1)) if (++place === recent.length) return undefined;
    recent.unshift(recent.splice(place, 1)[0]);
    selectors.push(recent[0]);
  }
  const codes: HuffmanCode[] = [];
  while (codes.length < recent.length) {
    // Each length is the one before it, changed in steps of one.
    const lengths = new Uint8Array(symbols);
    for (let symbol = 0, length = bits.read(5); symbol < symbols;) {
      if (length < 1 || length > MAX_CODE_BITS) return undefined;
      if (bits.read(1)) length += bits.read(1) ? -1 : 1;
      else lengths[symbol++] = length;
    }
    codes.push(new HuffmanCode(lengths));
  }
  return selectors.map((code) => codes[code]);
}
