/**
 * Segments never change, so removing a document from a shared one, or merging small ones, makes a new segment from the
 * nodes that stay. Each keeps its `pre`.
 */
import type { Summary } from '../../summary/summary.js';
import { BlockEncoder, completeSegment, type LocalPaths } from './encoding/block-encoder.js';
import { DecodedSegment, type DecodedBlock } from './decoded-segment.js';
import { END, NodeTable } from './encoding/node-table.js';
import {
  BLOCK_SIZES,
  corrupt,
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
  const nodes = new NodeTable();
  const localOfPath = new Map([[0, 0]]);
  let base = 0;
  let end = 0;
  let dropping = false;
  for (const segment of segments) {
    new DecodedSegment(source, summary, segment).forEachNode((block, index) => {
      const { path, ids } = block;
      const pre = ids.pre(index);
      if (path === 0) dropping = removed.has(pre);
      if (dropping) return;
      if (nodes.count === 0) base = pre;
      end = pre + 1;
      let local = localOfPath.get(path);
      if (local === undefined) localOfPath.set(path, (local = localOfPath.size));
      copyValue(block, index, nodes);
      nodes.set(nodes.add(local, pre - base, nodes.labelId(ids.label(index))), END, ids.end(index) - base);
    });
  }
  if (nodes.count === 0) return null;
  const blocks = new BlockEncoder(nodes, BLOCK_SIZES).encode(localPaths(summary, localOfPath));
  const keys = Int32Array.from(localOfPath.keys(), (path) => summary.key[path]);
  return completeSegment(blocks, keys, { id, base, end, openEnds: [] });
}

function copyValue({ values }: DecodedBlock, index: number, nodes: NodeTable): void {
  if (values === null) return;
  const entry = values.codes === null ? index : values.codes[index];
  nodes.values.reserve(values.offsets[entry + 1] - values.offsets[entry]);
  nodes.values.copy(values, values.offsets[entry], values.offsets[entry + 1]);
}

function localPaths(summary: Summary, localOfPath: ReadonlyMap<number, number>): LocalPaths {
  const parent = Int32Array.from(localOfPath.keys(), (path) => {
    const local = path === 0 ? 0 : localOfPath.get(summary.parent[path]);
    if (local === undefined) throw corrupt('a node has no parent');
    return local;
  });
  return { size: parent.length, parent, kind: Uint8Array.from(localOfPath.keys(), (path) => summary.kind[path]) };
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
