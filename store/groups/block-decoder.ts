/** Finds the three parts of a block in its group's records, and decodes them. */
import { corrupt } from '../damage.js';
import { readRecord, type RecordSource } from '../records.js';
import { ByteReader } from '../segments/bytes.js';
import { IdBlock } from '../segments/id-block.js';
import { Synopsis } from '../segments/synopsis.js';
import { type GrowthListener, ValueBlock } from '../segments/value-block.js';
import type { BlockRef } from './block-ref.js';
import type { GroupInfo } from './group.js';

/** Returns the content of a record, of which the caller needs `length` bytes. */
export type RecordReader = (group: GroupInfo, record: number, length: number) => Buffer;

/** For going through all of one group. It keeps the records that several parts share. */
export function groupReader(source: RecordSource, group: GroupInfo): RecordReader {
  source.prefetch?.(Array.from({ length: group.records }, (_, record) => [group.blocks, record]));
  const shared = new Map<number, Buffer>();
  return ({ blocks }, record, length) => {
    const bytes = shared.get(record) ?? readRecord(source, blocks, record);
    if (length < bytes.length) shared.set(record, bytes);
    return bytes;
  };
}

export class BlockDecoder {
  readonly #read: RecordReader;
  readonly #nothing = Buffer.alloc(0);

  constructor(read: RecordReader) {
    this.#read = read;
  }

  ids(block: BlockRef, kind: number): IdBlock {
    return new IdBlock(this.part(block, block.idsRecord, block.idsOffset, block.idsLength), block, kind);
  }

  values(block: BlockRef, kind: number, onGrowth?: GrowthListener): ValueBlock {
    const reader = this.part(block, block.valuesRecord, block.valuesOffset, block.valuesLength);
    return new ValueBlock(reader, block.count, kind, onGrowth);
  }

  synopsis(block: BlockRef): Synopsis {
    return new Synopsis(this.part(block, block.synopsisRecord, block.synopsisOffset, block.synopsisLength));
  }

  part({ group }: BlockRef, record: number, offset: number, length: number): ByteReader {
    if (group === null) throw corrupt('both copies of the directory of a group are lost');
    return new ByteReader(length === 0 ? this.#nothing : this.#read(group, record, length), offset, offset + length);
  }
}
