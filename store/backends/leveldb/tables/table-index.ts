/**
 * The index block of a table file, which has an entry for each data block (LevelDB's `table_format.md`):
 *
 *     entry = shared: 0, key length, value length, key (not below the block's last), value (offset, size)
 *     block = entries, the offset of each: u32 LE, their number: u32 LE
 */

import { partitionPoint } from '../../../../basics/search.js';
import { VarintReader } from '../../../codec/varint-reader.js';

export interface BlockHandle {
  readonly offset: number;
  readonly size: number;
}

/** LevelDB appends a sequence number and a type to every key. */
export const KEY_SUFFIX_BYTES = 8;

export class TableIndex {
  readonly blocks: number;
  readonly #bytes: Buffer;

  /** `block` has passed its checksum, and is kept. */
  constructor(block: Buffer) {
    this.#bytes = block;
    this.blocks = this.#bytes.readUInt32LE(this.#bytes.length - 4);
  }

  /** The block in which LevelDB will look for the key, or `blocks` if it is past them all. */
  find(key: Buffer): number {
    return partitionPoint(0, this.blocks, (block) => {
      const entry = this.#entry(block);
      const start = entry + 3; // Keys are short, so each of the three lengths is one byte.
      const end = start + this.#bytes[entry + 1] - KEY_SUFFIX_BYTES;
      return key.compare(this.#bytes, start, end) > 0;
    });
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
