/**
 * Lays out the records of a group: the pages of entries, all synopses, all IDs, all values, and the pages again. Each of
 * these runs path by path, and within a path in document order. ../directory.ts has the layout of entries and rows.
 */
import { encodeRecord } from '../../codec/codec.js';
import { CODED_LENGTH, COUNT, FIRST_PRE, IDS, LAST_END, LAST_PRE, LENGTH, PATH } from '../../segments/block-table.js';
import { type BlockSizes, ROW_FIELDS, START, SYNOPSIS, VALUES } from '../../segments/block-table.js';
import { viewOf } from '../../segments/bytes.js';
import { PAGE_BYTES, ROW_BYTES, type Span } from '../directory.js';
import type { OpenNode, PlacedSegment } from './placed-segment.js';

/** A group's directory before it is encoded. */
export interface GroupIndex {
  /** For each path: its key, its holders and the address of its entry. */
  readonly rows: Uint32Array;
  readonly pages: number;
  /** From the group's base. */
  readonly segments: readonly Span[];
}

export interface EncodedGroup {
  /** Coded. Some lie in the buffers of the segments. */
  readonly records: readonly Uint8Array[];
  readonly index: GroupIndex;
  /** Before compression. */
  readonly bytes: number;
  /** Those that end after it, outermost first. */
  readonly openNodes: readonly OpenNode[];
}

/** The blocks of all segments in their order in the group: for each its segment, and the start of its row there. */
interface BlockOrder {
  readonly segmentOf: Int32Array;
  readonly rowOf: Int32Array;
}

/** One of the three kinds of part, packed. For each block: the number of its record among `records`, and its offset. */
interface Section {
  readonly records: Uint8Array[];
  readonly recordOf: Int32Array;
  readonly offsetOf: Int32Array;
  readonly bytes: number;
}

/** The most that one block adds to an entry. */
const MAX_BLOCK_BYTES = 16 * 5;

export function encodeGroup(segments: readonly PlacedSegment[], sizes: BlockSizes, compress: boolean): EncodedGroup {
  const { base } = segments[0];
  const { end } = segments[segments.length - 1];
  const order = sortBlocks(segments);
  const sections = [SYNOPSIS, IDS, VALUES].map((part) => packSection(segments, order, part, sizes, compress));
  const openNodes = segments.flatMap((segment) => segment.openNodes.filter((node) => node.end > end));

  const { pages, rows } = writeEntries(segments, order, sections, openNodes);
  const coded = pages.map((page) => encodeRecord(page, compress));
  return {
    records: [coded, ...sections.map(({ records }) => records), coded].flat(),
    index: {
      rows,
      pages: pages.length,
      segments: segments.map((segment) => ({ base: segment.base - base, end: segment.end - base })),
    },
    bytes: sections.reduce((sum, { bytes }) => sum + bytes, 2 * rows.byteLength),
    openNodes,
  };
}

/** Its rows must be in order of key. */
export function encodeDirectory({ rows, pages, segments }: GroupIndex): Uint8Array {
  const bytes = new Uint8Array(8 + rows.byteLength + 8 * segments.length);
  const view = viewOf(bytes);
  let at = 0;
  const add = (value: number): void => view.setUint32(4 * at++, value, true);
  add(rows.byteLength / ROW_BYTES);
  rows.forEach(add);
  add(pages);
  for (const { base, end } of segments) [base, end].forEach(add);
  return bytes;
}

function sortBlocks(segments: readonly PlacedSegment[]): BlockOrder {
  const count = segments.reduce((sum, { blocks }) => sum + blocks.rows.length / ROW_FIELDS, 0);
  const firstBlocks: number[] = [];
  const segmentOfBlock = new Int32Array(count);
  // A key and a block's number in one, so that a typed array sorts them with no callback.
  const sorted = new Float64Array(count);
  let block = 0;
  segments.forEach(({ keys, blocks: { rows } }, segment) => {
    firstBlocks.push(block);
    for (let row = 0; row < rows.length; row += ROW_FIELDS, block++) {
      sorted[block] = keys[rows[row + PATH]] * count + block;
      segmentOfBlock[block] = segment;
    }
  });
  sorted.sort();

  const order = { segmentOf: new Int32Array(count), rowOf: new Int32Array(count) };
  for (let place = 0; place < count; place++) {
    block = sorted[place] - Math.floor(sorted[place] / count) * count;
    order.segmentOf[place] = segmentOfBlock[block];
    order.rowOf[place] = (block - firstBlocks[segmentOfBlock[block]]) * ROW_FIELDS;
  }
  return order;
}

/** A part that is a coded record already stays one. The others are packed into shared records. */
function packSection(
  segments: readonly PlacedSegment[],
  { segmentOf, rowOf }: BlockOrder,
  part: number,
  { recordBytes }: BlockSizes,
  compress: boolean,
): Section {
  const records: Uint8Array[] = [];
  const recordOf = new Int32Array(rowOf.length);
  const offsetOf = new Int32Array(rowOf.length);
  const shared = Buffer.allocUnsafe(2 * recordBytes);
  let sharedRecord = 0;
  let filled = 0;
  let bytes = 0;
  const closeShared = (): void => {
    if (filled > 0) records[sharedRecord] = encodeRecord(shared.subarray(0, filled), compress);
    filled = 0;
  };

  for (let block = 0; block < rowOf.length; block++) {
    const { rows, parts } = segments[segmentOf[block]].blocks;
    const fields = rowOf[block] + part;
    const start = rows[fields + START];
    const length = rows[fields + LENGTH];
    bytes += length;
    if (rows[fields + CODED_LENGTH] > 0) {
      recordOf[block] = records.push(parts.subarray(start, start + rows[fields + CODED_LENGTH])) - 1;
    } else if (length > 0) {
      if (filled === 0) sharedRecord = records.push(shared) - 1;
      recordOf[block] = sharedRecord;
      offsetOf[block] = filled;
      shared.set(parts.subarray(start, start + length), filled);
      if ((filled += length) >= recordBytes) closeShared();
    }
  }
  closeShared();
  return { records, recordOf, offsetOf, bytes };
}

function writeEntries(
  segments: readonly PlacedSegment[],
  { segmentOf, rowOf }: BlockOrder,
  [synopses, ids, values]: readonly Section[],
  openNodes: readonly OpenNode[],
): { pages: Uint8Array[]; rows: Uint32Array } {
  const { base } = segments[0];
  const openIndexes = new Map(openNodes.map((node, index) => [node, index]));
  const out = Buffer.allocUnsafe(rowOf.length * MAX_BLOCK_BYTES);
  const pages: Uint8Array[] = [];
  const paths: number[] = [];
  let pageStart = 0;
  let at = 0;
  const varint = (value: number): void => {
    for (; value > 127; value >>>= 7) out[at++] = value | 128;
    out[at++] = value;
  };
  const address = (length: number, { recordOf, offsetOf }: Section, block: number, firstRecord: number): void => {
    varint(length);
    if (length === 0) return;
    varint(firstRecord + recordOf[block]);
    varint(offsetOf[block]);
  };

  for (let block = 0; block < rowOf.length; block++) {
    const segment = segments[segmentOf[block]];
    const { rows } = segment.blocks;
    const row = rowOf[block];
    const path = rows[row + PATH];
    if (segment.keys[path] !== paths.at(-3)) {
      if (block > 0) varint(0);
      if (at - pageStart >= PAGE_BYTES) pages.push(out.subarray(pageStart, (pageStart = at)));
      paths.push(segment.keys[path], 0, pages.length * PAGE_BYTES + at - pageStart);
    }
    const holders = row === 0 || rows[row - ROW_FIELDS + PATH] !== path ? segment.holders[path] : 0;
    paths[paths.length - 2] += holders;

    varint(rows[row + COUNT]);
    varint(holders);
    varint(segment.base - base + rows[row + FIRST_PRE]);
    varint(rows[row + LAST_PRE] - rows[row + FIRST_PRE]);
    const open = rows[row + LAST_END] < 0 ? segment.openNodes[-1 - rows[row + LAST_END]] : null;
    const openIndex = open && openIndexes.get(open);
    if (typeof openIndex === 'number') [0, openIndex].forEach(varint);
    else varint((open ? open.end - segment.base : rows[row + LAST_END]) - rows[row + LAST_PRE]);
    address(rows[row + IDS + LENGTH], ids, block, synopses.records.length);
    address(rows[row + VALUES + LENGTH], values, block, synopses.records.length + ids.records.length);
    address(rows[row + SYNOPSIS + LENGTH], synopses, block, 0);
  }
  varint(0);
  pages.push(out.subarray(pageStart, at));
  return { pages, rows: Uint32Array.from(paths) };
}
