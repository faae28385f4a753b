/** Rewrites of axis steps. */
import { StoredNode } from '../../store/read/stored-node.js';
import { isAttributeAxis, isDownward } from '../algebra/axes.js';
import { constant } from '../algebra/build.js';
import type { Plan, PlanOf } from '../algebra/plan.js';
import { isDoubleSlash } from '../algebra/shapes.js';
import { areDisjoint } from '../algebra/summary-axes.js';
import { bottomUp } from '../algebra/traverse.js';
import { STORED_NODES } from '../algebra/yields.js';
import { argumentOf } from './normal-form/comparisons.js';
import type { Scope } from './scope.js';

/** `sort(a/../b)` → `sort(sort(a/..)/b)`: no step passes duplicates on, so they cannot multiply. */
export function pushDuplicateElimination(root: Plan): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind === 'step') return { ...plan, order: 'sort' };
    return plan.kind === 'document-order' && plan.input.kind === 'step' ? plan.input : plan;
  });
}

/** `descendant-or-self::node()/a` → `descendant::a`. Not for `//a[1]`, which counts among siblings. */
export function mergeDescendantSteps(root: Plan, { facts }: Scope): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind !== 'step' || !isDoubleSlash(plan.input)) return plan;
    if (plan.axis !== 'child' && plan.axis !== 'attribute' && plan.axis !== 'descendant') return plan;
    if (plan.predicates.some((predicate) => facts.free.isPositional(predicate))) return plan;
    const axis = plan.axis === 'attribute' ? 'descendant-attribute' : 'descendant';
    return { ...plan, axis, implicit: plan.input.implicit, input: plan.input.input };
  });
}

/** `a[@k = //b/@k]`: in a store of one document, the root of a stored node is that document, and depends on nothing. */
export function shareRoots(root: Plan, { facts, snapshot }: Scope): Plan {
  return bottomUp(root, (plan) => {
    const input = plan.kind === 'root' ? plan.input : argumentOf(plan, 'fn:root');
    if (!input) return plan;
    if (input.kind === 'constant' && input.value.length === 1 && input.value[0] instanceof StoredNode) {
      return constant([input.value[0].root()], plan.at);
    }
    const isStoredNode =
      input.kind === 'variable' && facts.yieldsOnly(input, STORED_NODES) && facts.isExactlyOne(input);
    return isStoredNode && snapshot.summary.count[0] === 1 ? { kind: 'documents', at: plan.at } : plan;
  });
}

/**
 * Section 4.2: a step down from sorted contexts, none of which contains another, is sorted and distinct as it is.
 * `//item/name` needs no sort if no path of `item` lies under another, and `//parlist/listitem` keeps it.
 */
export function dropSorts(root: Plan, { facts, snapshot }: Scope): Plan {
  const isDisjoint = (plan: Plan): boolean => {
    if (facts.isAtMostOne(plan)) return true;
    const paths = facts.paths(plan);
    if (paths) return areDisjoint(snapshot.summary, paths);
    if (plan.kind !== 'step') return plan.kind === 'filter' && isDisjoint(plan.input);
    return isAttributeAxis(plan.axis) || ((plan.axis === 'child' || plan.axis === 'self') && isDisjoint(plan.input));
  };
  const isSortedAsItIs = ({ input, axis }: PlanOf<'step'>): boolean => {
    if (facts.isAtMostOne(input)) return true;
    return (
      facts.isSorted(input) && (axis === 'attribute' || axis === 'self' || (isDownward(axis) && isDisjoint(input)))
    );
  };
  return bottomUp(root, (plan) => {
    if (plan.kind === 'document-order') return facts.isSorted(plan.input) ? plan.input : plan;
    return plan.kind === 'step' && plan.order === 'sort' && isSortedAsItIs(plan) ? { ...plan, order: 'sorted' } : plan;
  });
}
