/**
 * Groups never change, so a removal or a merge makes new ones from the segments of the old. A segment that stays whole is
 * copied block by block. One that loses documents, or is merged with others, is encoded again. Each node keeps its `pre`.
 */
import type { Summary } from '../../../summary/summary.js';
import { contentLength, encodeRecord } from '../../codec/codec.js';
import { corrupt, unlessDamaged } from '../../damage.js';
import type { RecordSource } from '../../records.js';
import { BLOCK_SIZES, ownRecordBytes } from '../../segments/block-table.js';
import { SegmentEncoder } from '../../segments/encoding/segment-encoder.js';
import { BlockDecoder, groupReader } from '../block-decoder.js';
import type { BlockRef } from '../block-ref.js';
import { type DecodedBlock, DecodedSegment } from '../decoded-segment.js';
import { Directory } from '../directory.js';
import { hasFormat1, type GroupInfo } from '../group.js';
import { documentsIn, segmentsOf, type StoredSegment } from '../stored-segment.js';
import type { OpenNode, PlacedSegment } from './placed-segment.js';

/** A stored segment, with the means to read it. */
export interface OldSegment extends StoredSegment {
  readonly source: RecordSource;
  readonly decoder: BlockDecoder;
}

export function oldSegmentsOf(source: RecordSource, group: GroupInfo): OldSegment[] {
  const decoder = new BlockDecoder(groupReader(source, group));
  return segmentsOf(new Directory(source, group)).map((segment) => ({ ...segment, source, decoder }));
}

export function copySegment(segment: OldSegment, compress: boolean): PlacedSegment {
  const { base, end, paths } = segment;
  const rows: number[] = [];
  const parts: Uint8Array[] = [];
  let bytes = 0;
  const addPart = (block: BlockRef, record: number, offset: number, length: number): void => {
    const part = readPart(segment, block, record, offset, length, compress);
    rows.push(bytes, length, length >= ownRecordBytes(BLOCK_SIZES) ? part.length : 0);
    parts.push(part);
    bytes += part.length;
  };
  const isOpen = ({ lastEnd }: BlockRef): boolean => lastEnd > end;
  const open = paths.flatMap(({ blocks }) => blocks.filter(isOpen)).sort((a, b) => a.lastPre - b.lastPre);
  const openIndexes = new Map(open.map((block, index) => [block, index]));

  paths.forEach(({ blocks }, path) => {
    for (const block of blocks) {
      const lastEnd = isOpen(block) ? -1 - openIndexes.get(block)! : block.lastEnd - base;
      rows.push(path, block.count, block.firstPre - base, block.lastPre - base, lastEnd);
      addPart(block, block.idsRecord, block.idsOffset, block.idsLength);
      addPart(block, block.valuesRecord, block.valuesOffset, block.valuesLength);
      // A block does without a synopsis that is damaged.
      const { synopsisRecord, synopsisOffset, synopsisLength } = block;
      const added = unlessDamaged(() => (addPart(block, synopsisRecord, synopsisOffset, synopsisLength), true));
      if (!added) addPart(block, 0, 0, 0);
    }
  });
  return {
    base,
    end,
    documents: documentsIn(segment),
    keys: Int32Array.from(paths, ({ key }) => key),
    holders: Int32Array.from(paths, ({ holders }) => holders),
    blocks: { rows: Int32Array.from(rows), parts: Buffer.concat(parts) },
    openNodes: open.map(({ lastEnd }): OpenNode => ({ end: lastEnd })),
  };
}

/** As a block table holds it: a large one as a coded record, which need not be unpacked if it is one already. */
function readPart(
  { source, decoder }: OldSegment,
  block: BlockRef,
  record: number,
  offset: number,
  length: number,
  compress: boolean,
): Uint8Array {
  const isLarge = length >= ownRecordBytes(BLOCK_SIZES);
  if (isLarge && !hasFormat1(block.group!)) {
    const coded = source.read(block.group!.blocks, record);
    // A record from a store in memory is not compressed yet.
    if (contentLength(coded) === length && (coded.length <= length || !compress)) return coded;
  }
  const { bytes, at, end } = decoder.part(block, record, offset, length);
  return isLarge ? encodeRecord(bytes.subarray(at, end), compress) : bytes.subarray(at, end);
}

/**
 * One segment with the documents of these neighbours, but for those whose `pre` is in `removed`. Null if none is left.
 * Together the segments must hold whole documents, and `summary` must be one that covers them.
 */
export function encodeAgain(
  segments: readonly OldSegment[],
  summary: Summary,
  compress: boolean,
  removed: ReadonlySet<number> = new Set(),
): PlacedSegment | null {
  const encoder = new SegmentEncoder(BLOCK_SIZES, compress);
  const localOfPath = new Map([[0, 0]]);
  const localPath = (path: number): number => {
    const parent = localOfPath.get(summary.parent[path]);
    if (parent === undefined) throw corrupt('a node has no parent');
    const local = encoder.childPath(parent, summary.kind[path], summary.nameOf(path));
    localOfPath.set(path, local);
    return local;
  };

  let base = -1;
  let end = 0;
  let dropping = false;
  for (const segment of segments) {
    new DecodedSegment(segment.decoder, summary, segment).forEachNode((block, index) => {
      const { path, ids } = block;
      const pre = ids.pre(index);
      if (path === 0) dropping = removed.has(pre);
      if (dropping) return;
      if (base < 0) base = pre;
      end = pre + 1;
      const local = localOfPath.get(path) ?? localPath(path);
      encoder.placeNode(local, pre - base, ids.end(index) - base, ids.label(index), valueOf(block, index));
    });
  }
  if (base < 0) return null;
  const keys = Int32Array.from(localOfPath.keys(), (path) => summary.key[path]);
  const { blocks, counts } = encoder.finish();
  return { base, end, documents: counts.count[0], keys, holders: counts.holders, blocks, openNodes: [] };
}

function valueOf({ values }: DecodedBlock, index: number): Uint8Array | null {
  if (values === null) return null;
  const entry = values.codes === null ? index : values.codes[index];
  return values.bytes.subarray(values.offsets[entry], values.offsets[entry + 1]);
}
