/**
 * A segment is a run of consecutive nodes, stored as numbered records that never change. The first and the last record
 * are two copies of its directory, and those between pack its blocks. Small documents share a segment. A large
 * document has several, and shares none of them.
 */
import { partitionPoint } from '../../basics/search.js';

/** What the catalog keeps about a segment. */
export interface SegmentInfo {
  readonly id: number;
  /** The `pre` of its first node. */
  readonly base: number;
  /** The position after its last node. Removed documents leave gaps between `base` and `end`. */
  readonly end: number;
  readonly records: number;
  /** The size of its records before compression. */
  readonly bytes: number;
  /** How many document nodes it holds. */
  readonly documents: number;
  /**
   * The `end` of each node that starts here and ends in a later segment, outermost first. They are unknown when the
   * segment is written, and keeping them here lets a load write all records once, in key order.
   */
  readonly openEnds: readonly number[];
}

export type RecordAddress = readonly [segment: number, record: number];

export interface Prefetch {
  /** Frees the records that have not been read, whether or not they have arrived. */
  drop(): void;
}

export interface RecordSource {
  /** Fetches records on other threads, for `read` to find. It never fails: `read` meets any fault again. */
  prefetch?(records: readonly RecordAddress[]): Prefetch;
  /** The record's checked content, which the caller may keep but not change. Throws `STORE_CORRUPT` if it is damaged or missing. */
  read(segment: number, record: number): Buffer;
}

export interface SegmentSink {
  /**
   * Takes all records of a new segment. Segments come in ascending order, each after the last write has settled.
   * The records' memory is used again once the write has settled.
   */
  write(segment: number, records: readonly Uint8Array[]): Promise<void>;
}

/** A segment that is not written yet. */
export interface NewSegment {
  readonly info: SegmentInfo;
  readonly records: readonly Uint8Array[];
}

/** How a path's nodes are cut into blocks, and how blocks are packed into records. */
export interface BlockSizes {
  /** At most 65,536. */
  readonly blockNodes: number;
  /** The values of a block, unless it holds only one. */
  readonly blockBytes: number;
  /** Blocks of under half this size share a record. */
  readonly recordBytes: number;
}

export const BLOCK_SIZES: BlockSizes = { blockNodes: 8192, blockBytes: 64 * 1024, recordBytes: 32 * 1024 };

/** Blocks hold positions as 32-bit offsets, so no segment or document spans more nodes than this. */
export const MAX_SPAN = 2 ** 31 - 1;

export function holdsWholeDocuments(segment: SegmentInfo): boolean {
  return segment.documents > 0 && segment.openEnds.length === 0;
}

/** The index of the first of the ordered `segments` that ends after `pre`, or their number. */
export function segmentIndexAt(segments: readonly SegmentInfo[], pre: number): number {
  return partitionPoint(0, segments.length, (index) => segments[index].end <= pre);
}
