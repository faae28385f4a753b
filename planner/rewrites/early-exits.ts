/** Rewrites that let an operator stop before it has seen all its input. */
import { exists, operator, type Plan } from '../algebra/plan.js';
import { bottomUp, mapInputs, withInputs } from '../algebra/traverse.js';
import type { Scope } from './optimize.js';
import { wholeNumber } from './positions.js';

/** `count(a) > 0` → `exists(a)`, `count(a) = 0` → `empty(a)`, and `exists(for $x in a return 1)` → `exists(a)`. */
export function earlyAggregates(root: Plan): Plan {
  return bottomUp(root, (plan) => {
    const [first, second] = plan.inputs;
    if (plan.kind === 'compare' && first.kind === 'count') {
      const bound = `${plan.operator} ${wholeNumber(second)}`;
      const found = exists(first.inputs[0], plan.at);
      if (bound === 'gt 0' || bound === 'ne 0' || bound === 'ge 1') return found;
      return bound === 'eq 0' || bound === 'lt 1' ? operator('not', plan.at, [found]) : plan;
    }
    if (plan.kind !== 'exists' || first.kind !== 'flwor' || first.inputs.length !== 2) return plan;
    const [clause, result] = first.inputs;
    return clause.kind === 'for' && !clause.allowingEmpty && result.kind === 'constant' && result.value.length > 0
      ? withInputs(plan, clause.inputs)
      : plan;
  });
}

/**
 * `(for … order by … return e)[position() <= 10]` → a sort that keeps ten tuples. If those give fewer than ten items,
 * the sort goes on with the rest, so the limit is only a hint.
 */
export function topK(root: Plan, { limit, program }: Scope): Plan {
  const limited = (plan: Plan, most: number): Plan => {
    const sort =
      plan.kind === 'flwor' && most < Infinity
        ? plan.inputs.findLastIndex(({ kind }) => kind === 'order-by' || kind === 'group-by')
        : -1;
    return mapInputs(plan, (input, i) =>
      i === sort && input.kind === 'order-by' ? { ...input, limit: Math.min(input.limit, most) } : input,
    );
  };
  return bottomUp(root === program.body ? limited(root, limit) : root, (plan) => {
    const predicate = plan.kind === 'filter' ? plan.inputs[1] : null;
    if (predicate?.kind !== 'positions' || predicate.range.fromEnd) return plan;
    return mapInputs(plan, (input, i) => (i === 0 ? limited(input, predicate.range.last) : input));
  });
}
