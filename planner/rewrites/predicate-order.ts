/** `a[contains(., "x")][@id = "1"]` → `a[@id = "1"][contains(., "x")]`. Only a condition that cannot fail moves forward. */
import { filtered } from '../algebra/build.js';
import type { Condition, Plan } from '../algebra/plan.js';
import { bottomUp, contains } from '../algebra/traverse.js';
import { boundBy, type FreeVariables } from '../algebra/variables.js';
import type { Scope } from './scope.js';

/** An equality is taken to be the most selective. What depends on a variable comes last, so the rest can be hoisted. */
function costOf(condition: Condition, free: FreeVariables): number {
  const { body } = condition;
  let cost = 3;
  if (body.kind === 'compare' && body.operator === 'eq') cost = 1;
  else if (body.kind === 'exists' || body.kind === 'not') cost = 2;
  if (contains(body, (plan) => plan.kind === 'call' || boundBy(plan).length > 0)) cost += 4;
  return free.ofPredicate(condition).length > 0 ? cost + 8 : cost;
}

export function cheapPredicatesFirst(root: Plan, { facts: { free }, effects }: Scope): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind !== 'filter' || plan.input.kind !== 'filter') return plan;
    const { base, conditions } = free.filterChain(plan);
    const last = conditions.pop();
    if (!last || effects.isVolatile(plan) || !effects.cannotFailAsCondition(last.body)) return plan;
    const place = conditions.findLastIndex((earlier) => costOf(earlier, free) <= costOf(last, free)) + 1;
    return place === conditions.length ? plan : filtered(base, conditions.toSpliced(place, 0, last));
  });
}
