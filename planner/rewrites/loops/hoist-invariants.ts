/** `for $x in a return $x div sum(b)` → the same, with `sum(b)` computed once, when first needed. Never a constructor. */
import { isExpression, operator, type Plan } from '../../algebra/plan.js';
import { mapInputs } from '../../algebra/traverse.js';
import { LoopDepths } from './loop-depth.js';
import type { Scope } from '../optimize.js';

export function hoistInvariants(root: Plan, { facts, parameters }: Scope): Plan {
  const depths = new LoopDepths(parameters);
  const visit = (plan: Plan, depth: number): Plan => {
    if (plan.inputs.length === 0) return plan;
    const own = depth > 0 && isExpression(plan) ? depths.of(plan) : depth;
    if (own < depth && !facts.isVolatile(plan)) return operator('invariant', plan.at, [visit(plan, own)]);
    if (plan.kind !== 'join') return depths.mapInputs(plan, depth, visit);
    // A join's key is part of its index, and runs where that is built.
    return mapInputs(plan, (input, i) =>
      i === 1
        ? depths.mapInputs(input, Math.max(depths.of(plan.inputs[0]), depths.of(input)), visit)
        : visit(input, depth),
    );
  };
  return visit(root, depths.start);
}
