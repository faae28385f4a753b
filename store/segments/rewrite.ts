/**
 * Segments never change, so removing a document from a shared one, or merging small ones, makes a new segment from the
 * nodes that stay. Each keeps its `pre`.
 */
import type { Summary } from '../../summary/summary.js';
import { corrupt } from '../damage.js';
import { DecodedSegment, type DecodedBlock } from './decoded-segment.js';
import { completeSegment } from './encoding/encoded-segment.js';
import { SegmentEncoder } from './encoding/segment-encoder.js';
import {
  BLOCK_SIZES,
  holdsWholeDocuments,
  MAX_SPAN,
  type NewSegment,
  type RecordSource,
  type SegmentInfo,
} from './segment.js';

/** A merged segment is about as large as one that a load writes, and only those of under half of that are merged. */
const MERGED_BYTES = 2 * 2 ** 20;

/**
 * One segment with the documents of these neighbours, but for those whose `pre` is in `removed`. Null if none is left.
 * The segments must hold whole documents, and `summary` must be one that covers them.
 */
export function rewriteSegments(
  source: RecordSource,
  summary: Summary,
  segments: readonly SegmentInfo[],
  id: number,
  removed: ReadonlySet<number> = new Set(),
): NewSegment | null {
  const encoder = new SegmentEncoder(BLOCK_SIZES);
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
    new DecodedSegment(source, summary, segment).forEachNode((block, index) => {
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
  return completeSegment(encoder.finish().blocks, keys, { id, base, end, openEnds: [] });
}

function valueOf({ values }: DecodedBlock, index: number): Uint8Array | null {
  if (values === null) return null;
  const entry = values.codes === null ? index : values.codes[index];
  return values.bytes.subarray(values.offsets[entry], values.offsets[entry + 1]);
}

/** The runs of two or more small neighbours that would each make one segment. */
export function planMerges(segments: readonly SegmentInfo[]): SegmentInfo[][] {
  const runs: SegmentInfo[][] = [[]];
  let bytes = 0;
  for (const segment of segments) {
    const small = holdsWholeDocuments(segment) && segment.bytes * 2 < MERGED_BYTES;
    const start = runs[runs.length - 1][0]?.base ?? segment.base;
    if (!small || bytes + segment.bytes > MERGED_BYTES || segment.end - start > MAX_SPAN) {
      runs.push([]);
      bytes = 0;
    }
    if (!small) continue;
    runs[runs.length - 1].push(segment);
    bytes += segment.bytes;
  }
  return runs.filter((run) => run.length > 1);
}
