/**
 * A segment is a run of consecutive nodes, about 2 MB of XML: what one job parses and encodes, and the most that a removal
 * encodes again. Each path's nodes in it are cut into blocks, and a block has up to three parts: IDs, values and a
 * synopsis. Until a group takes them, the blocks are rows of a table, and their parts lie in one buffer.
 */

/** How a path's nodes are cut into blocks, blocks are packed into records, and segments are gathered into groups. */
export interface BlockSizes {
  /** At most 65,536. */
  readonly blockNodes: number;
  /** The values of a block, unless it holds only one. */
  readonly blockBytes: number;
  /** Smaller parts than `ownRecordBytes` share records of about this size. */
  readonly recordBytes: number;
  /** As stored. */
  readonly groupBytes: number;
}

export const BLOCK_SIZES: BlockSizes = {
  blockNodes: 8192,
  blockBytes: 64 << 10,
  recordBytes: 32 << 10,
  groupBytes: 24 << 20,
};

/** A part of this size is a record by itself, so the thread that encodes it can compress it too. */
export function ownRecordBytes({ recordBytes }: BlockSizes): number {
  return Math.ceil(recordBytes / 4);
}

// The fields of a row, which encoding/assembly/blocks/parts.ts writes. Positions count from the segment's first.
export const PATH = 0;
export const COUNT = 1;
export const FIRST_PRE = 2;
export const LAST_PRE = 3;
/** For the segment's open node number `n`, it is -1 - n. */
export const LAST_END = 4;
// The three parts. Each has the three fields below.
export const IDS = 5;
export const VALUES = 8;
export const SYNOPSIS = 11;
export const ROW_FIELDS = 14;

/** Where a part lies in the buffer. */
export const START = 0;
/** Of its content; 0 if the block has no such part. */
export const LENGTH = 1;
/** If the buffer holds it as a coded record, the length of that. Otherwise 0. */
export const CODED_LENGTH = 2;

export interface BlockTable {
  /** The blocks of a path follow each other, in document order. */
  readonly rows: Int32Array;
  readonly parts: Uint8Array<ArrayBuffer>;
}
