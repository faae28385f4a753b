/**
 * A segment's directory says where the blocks of each of its paths are. It is searched without being decoded.
 *
 *     u32 paths
 *     paths × (u32 key, u32 holders, u32 offset of the entry)       in order of key
 *     entries: for each block of the path, until a count of 0
 *       varint count, first pre, last pre − first pre               from the segment's base
 *       varint size of the last node, or 0 and its index in `openEnds`
 *       3 × (varint length, and unless it is 0: record, offset)     IDs, values, synopsis
 *
 * Entries do not mention keys, so a worker thread encodes them before the summary has given the paths their keys.
 */

import { partitionPoint } from '../../basics/search.js';
import { corrupt, isDamage } from '../damage.js';
import { ByteReader, viewOf } from './bytes.js';
import type { IdBlock } from './id-block.js';
import { MAX_SPAN, type RecordSource, type SegmentInfo } from './segment.js';
import type { Synopsis } from './synopsis.js';
import type { ValueBlock } from './value-block.js';

const ROW_BYTES = 12;
const MAX_BLOCK_NODES = 65_536;

/** One block of one path: what the directory says about it, and its parts while they are cached. */
export class BlockRef {
  /** The ordinal of its first node. */
  start = 0;
  count = 0;
  firstPre = 0;
  lastPre = 0;
  lastEnd = 0;
  idsRecord = 0;
  idsOffset = 0;
  idsLength = 0;
  valuesRecord = 0;
  valuesOffset = 0;
  valuesLength = 0;
  synopsisRecord = 0;
  synopsisOffset = 0;
  synopsisLength = 0;

  ids: IdBlock | null = null;
  values: ValueBlock | null = null;
  synopsis: Synopsis | null = null;
  /** What the cache has counted for the three. */
  cachedBytes = 0;
  recentlyUsed = false;
  /** The snapshots that last counted its IDs and its values as read. */
  idsReader = 0;
  valuesReader = 0;

  /** A null `segment` stands for nodes whose directory is lost. */
  constructor(readonly segment: SegmentInfo | null) {}

  evict(): void {
    this.ids = this.values = this.synopsis = null;
  }
}

/** Rows are given by local path. Those whose `entryOffsets` is -1 have no nodes, and are left out. */
export function encodeDirectory(
  keys: Int32Array,
  holders: Int32Array,
  entryOffsets: Int32Array,
  entries: Uint8Array,
): Uint8Array {
  // A key and a local path in one number, so that a typed array sorts them with no callback.
  const sorted = new Float64Array(keys.length);
  let rows = 0;
  for (let path = 0; path < keys.length; path++) {
    if (entryOffsets[path] >= 0) sorted[rows++] = keys[path] * keys.length + path;
  }
  sorted.subarray(0, rows).sort();
  const bytes = new Uint8Array(4 + rows * ROW_BYTES + entries.length);
  const view = viewOf(bytes);
  view.setUint32(0, rows, true);
  let at = 4;
  for (let row = 0; row < rows; row++) {
    const path = sorted[row] - Math.floor(sorted[row] / keys.length) * keys.length;
    view.setUint32(at, keys[path], true);
    view.setUint32(at + 4, holders[path], true);
    view.setUint32(at + 8, entryOffsets[path], true);
    at += ROW_BYTES;
  }
  bytes.set(entries, at);
  return bytes;
}

export class Directory {
  readonly rows: number;
  readonly #view: DataView;

  constructor(
    readonly segment: SegmentInfo,
    readonly bytes: Buffer,
  ) {
    this.#view = viewOf(bytes);
    this.rows = bytes.length < 4 ? 0 : this.#view.getUint32(0, true);
    if (4 + this.rows * ROW_BYTES > bytes.length) throw corrupt(`the directory of segment ${segment.id} is cut short`);
  }

  /** Reads the first copy, or the spare one if that is damaged. */
  static read(source: RecordSource, segment: SegmentInfo): Directory {
    try {
      return new Directory(segment, source.read(segment.id, 0));
    } catch (error) {
      if (!isDamage(error)) throw error;
      return new Directory(segment, source.read(segment.id, segment.records - 1));
    }
  }

  key(row: number): number {
    return this.#view.getUint32(4 + row * ROW_BYTES, true);
  }

  /** The parents that have their first child on this path in this segment. */
  holders(row: number): number {
    return this.#view.getUint32(8 + row * ROW_BYTES, true);
  }

  /** The row of a path, or -1. */
  find(key: number): number {
    const row = partitionPoint(0, this.rows, (row) => this.key(row) < key);
    return row < this.rows && this.key(row) === key ? row : -1;
  }

  /** At least one block, with ordinals counted from `start`. */
  blocks(row: number, start = 0): BlockRef[] {
    const entry = 4 + this.rows * ROW_BYTES + this.#view.getUint32(12 + row * ROW_BYTES, true);
    const reader = new ByteReader(this.bytes, entry, this.bytes.length);
    const blocks = [this.#block(reader, reader.varint(), start)];
    for (let count = reader.varint(); count > 0; count = reader.varint()) {
      const previous = blocks[blocks.length - 1];
      const block = this.#block(reader, count, previous.start + previous.count);
      if (block.firstPre < previous.lastEnd) throw this.#malformed();
      blocks.push(block);
    }
    return blocks;
  }

  #block(reader: ByteReader, count: number, start: number): BlockRef {
    const { base, end, openEnds } = this.segment;
    const block = new BlockRef(this.segment);
    block.start = start;
    block.count = count;
    block.firstPre = base + reader.varint();
    block.lastPre = block.firstPre + reader.varint();
    const size = reader.varint();
    block.lastEnd = size > 0 ? block.lastPre + size : (openEnds[reader.varint()] ?? 0);
    const sound =
      block.count > 0 &&
      block.count <= Math.min(MAX_BLOCK_NODES, block.lastPre - block.firstPre + 1) &&
      block.lastPre < Math.min(end, block.lastEnd) &&
      block.lastEnd <= (size > 0 ? end : base + MAX_SPAN);
    if (!sound) throw this.#malformed();
    if ((block.idsLength = reader.varint()) > 0) {
      block.idsRecord = reader.varint();
      block.idsOffset = reader.varint();
    }
    if ((block.valuesLength = reader.varint()) > 0) {
      block.valuesRecord = reader.varint();
      block.valuesOffset = reader.varint();
    }
    if ((block.synopsisLength = reader.varint()) > 0) {
      block.synopsisRecord = reader.varint();
      block.synopsisOffset = reader.varint();
    }
    if (Math.max(block.idsRecord, block.valuesRecord, block.synopsisRecord) >= this.segment.records - 1) {
      throw this.#malformed();
    }
    return block;
  }

  #malformed(): Error {
    return corrupt(`the directory of segment ${this.segment.id} is malformed`);
  }
}
