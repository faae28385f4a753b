/**
 * `for $p in people return sales[@buyer = $p/@id]` → a join of the tuples with `sales`: by hashing for an equality, and by
 * sort and search for an inequality. `where`, quantifiers and nested `let`s have become such predicates by now.
 */
import { predicate, type Plan, type PlanOf } from '../../algebra/plan.js';
import { filterChain, uses } from '../../algebra/traverse.js';
import { mirrored } from '../../operators/values/compare.js';
import { LoopDepths } from './loop-depth.js';
import type { Scope } from '../optimize.js';
import { applyFilters } from '../selections.js';

export function planJoins(root: Plan, { facts, parameters }: Scope): Plan {
  const depths = new LoopDepths(parameters);

  const joinOn = (base: Plan, predicates: readonly PlanOf<'focus'>[], index: number): Plan | null => {
    const focus = predicates[index];
    const [condition] = focus.inputs;
    if (condition.kind !== 'compare' || condition.operator === 'ne') return null;
    const swapped = !uses(condition.inputs[0], focus.item);
    const [keyBody, probe] = swapped ? condition.inputs.toReversed() : condition.inputs;
    if (!uses(keyBody, focus.item) || uses(probe, focus.item)) return null;
    const key = predicate(focus.item, keyBody);
    const depth = Math.max(depths.of(base), depths.of(key));
    if (depths.of(probe) <= depth || facts.isVolatile(base) || facts.isVolatile(condition)) return null;
    let before = 0;
    while (before < index && depths.of(predicates[before]) <= depth && !facts.isVolatile(predicates[before])) before++;
    if (before < index && !facts.cannotFail(focus)) return null;
    const inputs = [applyFilters(base, predicates.slice(0, before)), key, probe];
    const join: Plan = {
      kind: 'join',
      at: condition.at,
      inputs,
      operator: swapped ? mirrored(condition.operator) : condition.operator,
      rules: condition.rules,
    };
    return applyFilters(
      join,
      predicates.filter((_, i) => i >= before && i !== index),
    );
  };

  const joined = (plan: Plan): Plan => {
    const { base, predicates } = filterChain(plan);
    const isEquality = (index: number): number =>
      Number((predicates[index].inputs[0] as PlanOf<'compare'>).operator === 'eq');
    for (const index of [...predicates.keys()].sort((a, b) => isEquality(b) - isEquality(a))) {
      const join = joinOn(base, predicates, index);
      if (join) return join;
    }
    return plan;
  };

  const visit = (plan: Plan, depth: number): Plan =>
    depths.mapInputs(plan.kind === 'filter' && depth > 0 ? joined(plan) : plan, depth, visit);
  return visit(root, depths.start);
}
