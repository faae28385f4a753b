/** Rewrites of axis steps. */
import type { Plan, PlanOf } from '../algebra/plan.js';
import { bottomUp, isPositional } from '../algebra/traverse.js';
import { areDisjoint } from '../structure/axis-paths.js';
import type { Scope } from './optimize.js';

/** `sort(a/../b)` → `sort(sort(a/..)/b)`: no step passes duplicates on, so they cannot multiply. */
export function pushDuplicateElimination(root: Plan): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind === 'step') return { ...plan, order: 'sort' };
    return plan.kind === 'document-order' && plan.inputs[0].kind === 'step' ? plan.inputs[0] : plan;
  });
}

function isDoubleSlash(plan: Plan): plan is PlanOf<'step'> {
  return (
    plan.kind === 'step' && plan.axis === 'descendant-or-self' && plan.test.kind === null && plan.inputs.length === 1
  );
}

/** `descendant-or-self::node()/a` → `descendant::a`. Not for `//a[1]`, which counts among siblings. */
export function mergeDescendantSteps(root: Plan): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind !== 'step' || (plan.axis !== 'child' && plan.axis !== 'attribute' && plan.axis !== 'descendant'))
      return plan;
    const [slash, ...predicates] = plan.inputs;
    if (!isDoubleSlash(slash) || predicates.some(isPositional)) return plan;
    const axis = plan.axis === 'attribute' ? 'descendant-attribute' : 'descendant';
    return { ...plan, axis, implicit: slash.implicit, inputs: [slash.inputs[0], ...predicates] };
  });
}

/**
 * Section 4.2: a step down from sorted contexts, none of which contains another, is sorted and distinct as it is.
 * `//item/name` needs no sort if no path of `item` lies under another, and `//parlist/listitem` keeps it.
 */
export function dropSorts(root: Plan, { facts, snapshot }: Scope): Plan {
  const isSorted = (plan: Plan): boolean => {
    if (plan.kind === 'filter') return isSorted(plan.inputs[0]);
    return plan.kind === 'step'
      ? plan.order !== 'any'
      : plan.kind === 'documents' || plan.kind === 'union' || facts.isSingle(plan);
  };
  const isDisjoint = (plan: Plan): boolean => {
    if (plan.kind === 'documents' || facts.isSingle(plan)) return true;
    if (plan.kind !== 'step') return plan.kind === 'filter' && isDisjoint(plan.inputs[0]);
    if (plan.paths) return areDisjoint(snapshot.summary, plan.paths);
    return (
      plan.axis.endsWith('attribute') || ((plan.axis === 'child' || plan.axis === 'self') && isDisjoint(plan.inputs[0]))
    );
  };
  return bottomUp(root, (plan) => {
    if (plan.kind !== 'step' || plan.order !== 'sort') return plan;
    const [input] = plan.inputs;
    const local = plan.axis === 'attribute' || plan.axis === 'self';
    const downward = plan.axis === 'child' || plan.axis.startsWith('descendant');
    const sorted = facts.isSingle(input) || (isSorted(input) && (local || (downward && isDisjoint(input))));
    return sorted ? { ...plan, order: 'sorted' } : plan;
  });
}
