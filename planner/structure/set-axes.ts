/** All axes from a whole set at once, in time that is linear in the sets whatever their nesting. */
import type { Task } from '../../reconstruct/sink.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import type { Clock } from '../clock.js';
import { targetsOfPaths, type StoredAxis, type StoreView, type Targets } from './axis-paths.js';
import { intersectSets, keepPaths, NO_NODES, pathsOf, uniteSets, type NodeSet } from './node-set.js';
import { followingOrPreceding, siblingsOfSet } from './plane.js';
import { parentsOfSet, stackTreeAnc } from './stack-tree-anc.js';
import { childrenOfSet, stackTreeDesc } from './stack-tree-desc.js';

export function* stepSet(
  view: StoreView,
  set: NodeSet,
  axis: StoredAxis,
  targets: Targets,
  clock: Clock,
): Task<NodeSet> {
  if (set.size === 0) return NO_NODES;
  const { paths, includesSelf } = targets;
  switch (axis) {
    case 'self':
      return keepPaths(set, includesSelf);
    case 'child':
    case 'attribute':
      return yield* childrenOfSet(view, set, paths, clock);
    case 'descendant':
    case 'descendant-attribute':
      return yield* stackTreeDesc(view, set, paths, clock);
    case 'descendant-or-self':
      return uniteSets(yield* stackTreeDesc(view, set, paths, clock), keepPaths(set, includesSelf));
    case 'parent':
      return yield* parentsOfSet(view, set, paths, clock);
    case 'ancestor':
      return yield* stackTreeAnc(view, set, paths, clock);
    case 'ancestor-or-self':
      return uniteSets(yield* stackTreeAnc(view, set, paths, clock), keepPaths(set, includesSelf));
    case 'following':
    case 'preceding':
      return yield* followingOrPreceding(view, set, paths, axis === 'following', clock);
    case 'following-sibling':
    case 'preceding-sibling':
      return yield* siblingsOfSet(view, set, paths, axis === 'following-sibling', clock);
  }
}

const INVERSE: Record<StoredAxis, StoredAxis> = {
  self: 'self',
  child: 'parent',
  attribute: 'parent',
  parent: 'child',
  descendant: 'ancestor',
  'descendant-attribute': 'ancestor',
  'descendant-or-self': 'ancestor-or-self',
  ancestor: 'descendant',
  'ancestor-or-self': 'descendant-or-self',
  following: 'preceding',
  preceding: 'following',
  'following-sibling': 'preceding-sibling',
  'preceding-sibling': 'following-sibling',
};

/** The contexts from which the axis leads to one of `reached`. Each of those must be on the axis of some context. */
export function* semiJoin(
  view: StoreView,
  contexts: NodeSet,
  axis: StoredAxis,
  reached: NodeSet,
  clock: Clock,
): Task<NodeSet> {
  const targets = targetsOfPaths(pathsOf(contexts));
  if (axis === 'descendant-or-self') {
    // An attribute is on this axis of itself only, not of the elements above it.
    const content = keepPaths(reached, (path) => view.summary.kind[path] !== ATTRIBUTE);
    return intersectSets(contexts, uniteSets(yield* stackTreeAnc(view, content, targets.paths, clock), reached));
  }
  return intersectSets(contexts, yield* stepSet(view, reached, INVERSE[axis], targets, clock));
}
