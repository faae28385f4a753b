/** Finds the three parts of a block in its segment's records, and decodes them. */
import { corrupt } from '../damage.js';
import { ByteReader } from './bytes.js';
import type { BlockRef } from './directory.js';
import { IdBlock } from './id-block.js';
import type { SegmentInfo } from './segment.js';
import { Synopsis } from './synopsis.js';
import { ValueBlock, type GrowthListener } from './value-block.js';

/** Returns a record, of which the caller needs `length` bytes. */
export type RecordReader = (segment: SegmentInfo, record: number, length: number) => Buffer;

export class BlockDecoder {
  readonly #read: RecordReader;
  readonly #nothing = Buffer.alloc(0);

  constructor(read: RecordReader) {
    this.#read = read;
  }

  ids(block: BlockRef, kind: number): IdBlock {
    return new IdBlock(this.#part(block, block.idsRecord, block.idsOffset, block.idsLength), block, kind);
  }

  values(block: BlockRef, kind: number, onGrowth?: GrowthListener): ValueBlock {
    const reader = this.#part(block, block.valuesRecord, block.valuesOffset, block.valuesLength);
    return new ValueBlock(reader, block.count, kind, onGrowth);
  }

  synopsis(block: BlockRef): Synopsis {
    return new Synopsis(this.#part(block, block.synopsisRecord, block.synopsisOffset, block.synopsisLength));
  }

  #part({ segment }: BlockRef, record: number, offset: number, length: number): ByteReader {
    if (segment === null) throw corrupt('both copies of the directory of a segment are lost');
    return new ByteReader(length === 0 ? this.#nothing : this.#read(segment, record, length), offset, offset + length);
  }
}
