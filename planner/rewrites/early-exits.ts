/** Rewrites that let an operator stop before it has seen all its input. */
import { builtIn, constant, countOf, exists, flwor, not } from '../algebra/build.js';
import type { Plan } from '../algebra/plan.js';
import { bottomUp } from '../algebra/traverse.js';
import { isPlainFor } from './normal-form/inline-variables.js';
import { wholeNumber } from './normal-form/positions.js';
import type { Scope } from './scope.js';

/** `count(a) > 0` → `exists(a)`, `count(a) = 0` → `empty(a)`, and `exists(for $x in a return 1)` → `exists(a)`. */
export function earlyAggregates(root: Plan): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind === 'compare' && plan.left.kind === 'count' && plan.rules !== 'node') {
      const { operator } = plan;
      const bound = wholeNumber(plan.right);
      const found = exists(plan.left.input);
      if (bound === 0 ? operator === 'gt' || operator === 'ne' : bound === 1 && operator === 'ge') return found;
      return (bound === 0 && operator === 'eq') || (bound === 1 && operator === 'lt') ? not(found) : plan;
    }
    if (plan.kind !== 'exists' || plan.input.kind !== 'flwor') return plan;
    const { clauses, result } = plan.input;
    const last = clauses.at(-1);
    if (last?.kind !== 'for' || last.allowingEmpty || result.kind !== 'constant' || result.value.length === 0)
      return plan;
    return exists(flwor(clauses.slice(0, -1), last.source));
  });
}

/**
 * `(for … order by … return e)[position() <= 10]` → a sort that keeps ten tuples. If those give fewer than ten items,
 * the clauses before the sort run again for the rest, so the limit is only a hint.
 */
export function topK(root: Plan, { limit, program, effects }: Scope): Plan {
  const limited = (plan: Plan, most: number): Plan => {
    if (plan.kind !== 'flwor' || most === Infinity) return plan;
    const index = plan.clauses.findLastIndex(({ kind }) => kind === 'order-by' || kind === 'group-by');
    const sort = plan.clauses[index];
    if (sort?.kind !== 'order-by' || sort.limit <= most) return plan;
    if (effects.isVolatile(flwor(plan.clauses.slice(0, index), constant([], plan.at)))) return plan;
    return { ...plan, clauses: plan.clauses.with(index, { ...sort, limit: most }) };
  };
  return bottomUp(root === program.body ? limited(root, limit) : root, (plan) => {
    if (plan.kind !== 'filter' || plan.predicate.kind !== 'positions' || plan.predicate.range.fromEnd) return plan;
    const input = limited(plan.input, plan.predicate.range.last);
    return input === plan.input ? plan : { ...plan, input };
  });
}

/**
 * `count(for $x in a return e)` → `sum(for $x in a return count(e))`, which lists no items, and lets a join or a hoisted
 * path give its count. A last `for` whose variable is not used becomes a factor: `count(b) * count(e)`.
 */
export function countTuples(root: Plan, { facts, effects, module }: Scope): Plan {
  // In XPath 1.0 the sum of nothing is a double, and a count is an integer.
  if (module.xpath1) return root;
  return bottomUp(root, (plan) => {
    if (plan.kind !== 'count' || plan.input.kind !== 'flwor') return plan;
    const { at } = plan;
    const { result } = plan.input;
    const clauses = plan.input.clauses.slice();
    const last = clauses.at(-1);
    let count = countOf(result);
    if (isPlainFor(last) && !facts.free.uses(result, last.variable) && effects.cannotFail(result)) {
      count = { kind: 'arithmetic', at, operator: '*', left: countOf(last.source), right: count };
      clauses.pop();
    }
    return clauses.length === 0 ? count : builtIn('sum', [flwor(clauses, count)], at);
  });
}
