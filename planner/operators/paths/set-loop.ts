import type { Task } from '../../../reconstruct/sink.js';
import type { NodeVector } from '../../../reconstruct/vector.js';
import { constantColumn } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { Loop } from '../../batches/loop.js';
import { SetReader } from '../../structure/merge.js';
import type { NodeSet } from '../../structure/node-set.js';
import { thresholds } from '../../thresholds.js';

/**
 * Runs the body on batches of a set's nodes, each a row of a frame below the given one. Batches go path by path, which
 * reads no ID, unless they are `ordered`: a sideways step wants contexts that lie close together.
 */
export function* overSet(
  frame: Frame,
  set: NodeSet,
  ordered: boolean,
  body: (inner: Frame, nodes: NodeVector) => Task<boolean>,
): Task<boolean> {
  const reader = new SetReader(frame.run.snapshot, set, ordered);
  const loop = new Loop();
  while (reader.remaining > 0) {
    const batch = constantColumn(reader.next(thresholds.batchRows), 1);
    if (yield* loop.overItems(frame, batch, ({ frame: inner, items }) => body(inner, items as NodeVector))) return true;
  }
  return false;
}
