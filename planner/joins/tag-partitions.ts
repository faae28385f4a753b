/**
 * The baseline of the paper's section 5.3: all IDs with one tag in a single sequence, whatever their path. A step must
 * scan all of it, and knows only each node's ID and depth.
 */
import { lowerBound } from '../../basics/search.js';
import { ints } from '../../basics/typed-arrays.js';
import { denseColumn, keepPositions, type Budget } from '../../vectors/column.js';
import { positionsOf } from '../../vectors/items.js';
import { NodeVectorBuilder } from '../../vectors/node-vector-builder.js';
import type { PositionRange } from '../../vectors/position-range.js';
import type { Column, NodeVector } from '../../vectors/vector.js';
import { reachesAnyDepth } from '../algebra/axes.js';
import type { StepAxis } from '../algebra/plan.js';
import { NodeSet } from './node-set.js';
import { oneRun } from './runs.js';
import { SetReader } from './set-reader.js';
import type { RowJoin, StoreView } from './view.js';

export class TagScan implements RowJoin {
  readonly #nodes: NodeVector;
  readonly #pres: Float64Array;

  constructor(
    private readonly view: StoreView,
    private readonly axis: StepAxis,
    paths: Int32Array,
    private readonly range: PositionRange,
  ) {
    const whole = new NodeSet();
    for (const path of paths) whole.add(path, oneRun(0, view.summary.count[path]));
    this.#nodes = new SetReader(view.snapshot, whole).next();
    this.#pres = positionsOf(view.snapshot, this.#nodes);
  }

  join(contexts: NodeVector, budget: Budget): Column {
    const { snapshot, summary } = this.view;
    const { paths, ordinals } = this.#nodes;
    const anyDepth = reachesAnyDepth(this.axis);
    const out = new NodeVectorBuilder(contexts.length, budget);
    const offsets = ints(contexts.length + 1);
    for (let row = 0; row < contexts.length; row++) {
      const cursor = snapshot.ids(contexts.paths[row]);
      const depth = summary.depth[contexts.paths[row]] + 1;
      const end = cursor.end(contexts.ordinals[row]);
      const first = lowerBound(this.#pres, cursor.pre(contexts.ordinals[row]) + 1);
      for (let i = first; i < paths.length && this.#pres[i] < end; i++) {
        if (anyDepth || summary.depth[paths[i]] === depth) out.push(paths[i], ordinals[i]);
      }
      offsets[row + 1] = out.length;
    }
    return keepPositions(denseColumn(out.build(), offsets), this.range);
  }
}
