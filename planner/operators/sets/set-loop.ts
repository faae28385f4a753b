import { ints } from '../../../basics/typed-arrays.js';
import type { Frame } from '../../../vectors/frame.js';
import { Loop } from '../../../vectors/loop.js';
import { slice } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { NodeVector } from '../../../vectors/vector.js';
import type { NodeSet } from '../../joins/node-set.js';
import { SetReader } from '../../joins/set-reader.js';
import { assertOneRow } from '../operator.js';

/**
 * Runs the body on batches of a set's nodes, each a row of a frame below the given one. Batches go path by path, which
 * reads no ID, unless they are `ordered`.
 */
export function* overSet(
  frame: Frame,
  set: NodeSet,
  ordered: boolean,
  body: (inner: Frame, nodes: NodeVector) => Task,
): Task {
  assertOneRow(frame);
  const { snapshot, clock } = frame.workspace;
  const reader = new SetReader(snapshot, set, ordered);
  const loop = new Loop(clock);
  while (reader.remaining > 0) {
    const nodes = reader.next(thresholds.batchRows);
    yield* loop.batches(nodes.length, function* (from, to, batch) {
      yield* body(frame.extend(ints(to - from), batch), slice(nodes, from, to) as NodeVector);
      return false;
    });
  }
}
