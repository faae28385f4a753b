/** All axes from a whole set at once, in time that is linear in the sets whatever their nesting. */
import { finished, type Task } from '../../vectors/task.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import { includesSelf } from '../algebra/axes.js';
import { PathSet } from '../algebra/summary-axes.js';
import type { SetAxis, SetMethod, StoredAxis } from '../physical/plan.js';
import { intersectSets, NO_NODES, uniteSets, type NodeSet } from './node-set.js';
import { planeScan } from './plane-scan.js';
import { NO_RUNS } from './runs.js';
import { parentJoin, stackTreeAnc } from './stack-tree-anc.js';
import { childJoin, stackTreeDesc } from './stack-tree-desc.js';
import type { StoreView, Targets } from './view.js';

type SetJoin = (view: StoreView, set: NodeSet, targets: PathSet, axis: StoredAxis) => Task<NodeSet>;

const JOINS: Record<SetMethod, SetJoin> = {
  Self: () => finished(NO_NODES),
  ChildJoin: (view, set, targets) => childJoin(view, set, targets),
  ParentJoin: (view, set, targets) => parentJoin(view, set, targets),
  StackTreeDesc: (view, set, targets) => stackTreeDesc(view, set, targets),
  StackTreeAnc: (view, set, targets) => stackTreeAnc(view, set, targets),
  PlaneScan: (view, set, targets, axis) => planeScan(view, set, targets, axis),
};

export function* stepSet(view: StoreView, set: NodeSet, { axis, method }: SetAxis, targets: Targets): Task<NodeSet> {
  if (set.isEmpty) return set;
  const others = yield* JOINS[method](view, set, targets.others, axis);
  return includesSelf(axis) ? uniteSets(others, set.onPaths(targets.own)) : others;
}

/**
 * The contexts from which an axis leads to one of `reached`, given the inverse of that axis. Each of `reached` must be
 * on the axis of some context.
 */
export function* semiJoin(view: StoreView, contexts: NodeSet, inverse: SetAxis, reached: NodeSet): Task<NodeSet> {
  if (reached.isEmpty) return reached;
  const { summary } = view;
  const paths = new PathSet(summary, new Int32Array(contexts.paths));
  const targets = { others: paths, own: paths };
  if (inverse.axis !== 'ancestor-or-self')
    return intersectSets(contexts, yield* stepSet(view, reached, inverse, targets));
  // An attribute is a descendant-or-self of itself only.
  const content = reached.map((path, runs) => (summary.kind[path] === ATTRIBUTE ? NO_RUNS : runs));
  return intersectSets(contexts, uniteSets(yield* stepSet(view, content, inverse, targets), reached));
}
