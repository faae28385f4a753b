/**
 * The index block of a table file, which has an entry for each data block (LevelDB's `table_format.md`):
 *
 *     entry = shared: 0, key length, value length, key (not below the block's last), value (offset, size)
 *     block = entries, the offset of each: u32 LE, their number: u32 LE
 */

import { VarintReader } from './varint-reader.js';

export interface BlockHandle {
  readonly offset: number;
  readonly size: number;
}

/** LevelDB appends a sequence number and a type to every key. */
const KEY_SUFFIX_BYTES = 8;

export class TableIndex {
  readonly blocks: number;
  readonly #bytes: Buffer;

  /** `block` has passed its checksum. */
  constructor(block: Buffer, compressed: boolean) {
    this.#bytes = compressed ? unsnappy(block) : Buffer.from(block);
    this.blocks = this.#bytes.readUInt32LE(this.#bytes.length - 4);
  }

  /** The block in which LevelDB will look for the key, or `blocks` if it is past them all. */
  find(key: Buffer): number {
    let low = 0;
    let high = this.blocks;
    while (low < high) {
      const middle = (low + high) >>> 1;
      const entry = this.#entry(middle);
      const start = entry + 3; // Keys are short, so each of the three lengths is one byte.
      const end = start + this.#bytes[entry + 1] - KEY_SUFFIX_BYTES;
      if (key.compare(this.#bytes, start, end) > 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  handle(block: number): BlockHandle {
    const entry = this.#entry(block);
    return readHandle(new VarintReader(this.#bytes, entry + 3 + this.#bytes[entry + 1]));
  }

  #entry(block: number): number {
    return this.#bytes.readUInt32LE(this.#bytes.length - 4 * (this.blocks + 1 - block));
  }
}

export function readHandle(reader: VarintReader): BlockHandle {
  return { offset: reader.varint(), size: reader.varint() };
}

/** Snappy's raw format: the length, then literals and copies of earlier output. Only for small and sound input. */
function unsnappy(input: Buffer): Buffer {
  const header = new VarintReader(input);
  const output = Buffer.allocUnsafe(header.varint());
  for (let from = header.at, to = 0; from < input.length;) {
    const kind = input[from] & 3;
    const upper = input[from++] >>> 2;
    if (kind === 0) {
      const extra = Math.max(0, upper - 59);
      const end = to + 1 + (extra === 0 ? upper : input.readUIntLE(from, extra));
      for (from += extra; to < end;) output[to++] = input[from++];
    } else {
      const extra = 1 << (kind - 1);
      const distance = kind === 1 ? ((upper >>> 3) << 8) | input[from] : input.readUIntLE(from, extra);
      from += extra;
      for (const end = to + (kind === 1 ? (upper & 7) + 4 : upper + 1); to < end; to++) {
        output[to] = output[to - distance];
      }
    }
  }
  return output;
}
