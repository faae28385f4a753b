/** What the joins see of the store, and of the step that they run. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Summary } from '../../summary/summary.js';
import type { Clock } from '../../vectors/clock.js';
import type { Budget } from '../../vectors/column.js';
import type { Column, NodeVector } from '../../vectors/vector.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import { includesSelf } from '../algebra/axes.js';
import type { StepAxis } from '../algebra/plan.js';
import { keepPathsWhere, PathSet } from '../algebra/summary-axes.js';

export interface StoreView {
  readonly snapshot: Snapshot;
  readonly summary: Summary;
  readonly clock: Clock;
  /** Whether the summary's annotations may stand in for a join. */
  readonly minimize: boolean;
}

/** The paths on which a step may end. */
export interface Targets {
  /** Those that it may reach from another node. */
  readonly others: PathSet;
  /** For the axes that include the context node itself. */
  readonly own: PathSet;
}

export function targetsOf(summary: Summary, axis: StepAxis, paths: Int32Array): Targets {
  const own = new PathSet(summary, paths);
  if (!includesSelf(axis)) return { others: own, own };
  // An attribute is on this axis of itself only, not of the elements above it.
  return {
    others: new PathSet(
      summary,
      keepPathsWhere(paths, (path) => summary.kind[path] !== ATTRIBUTE),
    ),
    own,
  };
}

/** Given that one path is above the other: their nodes pair off, so that equal ordinals belong together. */
export function pairsOff(view: StoreView, above: number, below: number): boolean {
  return above === below || (view.minimize && view.summary.n1[above] === view.summary.n1[below]);
}

/** Gives each context its own row of nodes, in document order. */
export interface RowJoin {
  /** `budget` is told the size of the result as it grows, and throws if that is too much. */
  join(contexts: NodeVector, budget: Budget): Column;
  /** The length of each row, if the join has a quicker way to that than to the rows. */
  count?(contexts: NodeVector): Float64Array | null;
  /** The row of one context, if it is a run of one path. */
  runBelow?(path: number, ordinal: number): NodeRun | null;
}

export interface NodeRun {
  readonly path: number;
  readonly from: number;
  readonly to: number;
}
