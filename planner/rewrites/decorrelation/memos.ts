/** Rewrites that keep a part of a plan from being computed twice for the same values. */
import { isUpward } from '../../algebra/axes.js';
import { variable } from '../../algebra/build.js';
import type { Facts } from '../../algebra/facts.js';
import type { Plan } from '../../algebra/plan.js';
import { withoutMemo } from '../../algebra/shapes.js';
import { contains, hasCondition, mapCondition, mapOperands, mapPredicates } from '../../algebra/traverse.js';
import type { Scope } from '../scope.js';
import { Levels } from './levels.js';

/** Whether the plan goes through many items, so that looking its result up is cheaper than computing it. Ancestors are few. */
function isCostly(plan: Plan, facts: Facts): boolean {
  return contains(plan, (part) => {
    if (part.kind === 'user-call') return true;
    const passesOn = part.kind !== 'variable' && part.kind !== 'global' && facts.origins(part) !== null;
    if (passesOn || part.kind === 'constant' || (part.kind === 'step' && isUpward(part.axis))) return false;
    return !facts.isAtMostOne(part);
  });
}

/** Whether the plan only looks at the length of a variable. */
function isFree(plan: Plan): boolean {
  if (plan.kind === 'not') return isFree(plan.operand);
  return (plan.kind === 'exists' || plan.kind === 'count') && plan.input.kind === 'variable';
}

/**
 * `for $x in a return $x div sum(b)` → the same, with `sum(b)` computed once, when first needed. `sum(../b)` is
 * computed once for each parent, and `sum(//b)` in a predicate once for each document. Never a constructor.
 */
export function hoistInvariants(root: Plan, scope: Scope, owner: number): Plan {
  const { facts, effects } = scope;
  const levels = new Levels(scope, owner);
  const visit = (plan: Plan, level: number): Plan => {
    if (plan.kind === 'variable' || plan.kind === 'constant' || plan.kind === 'global') return plan;
    const own = level > 0 ? levels.of(plan) : level;
    if (own >= level || effects.isVolatile(plan) || (own > 0 && (levels.isAnchor(plan) || isFree(plan)))) {
      return levels.mapOperands(plan, level, visit);
    }
    const sharing = levels.sharingOf([plan]);
    if (sharing.recurs && !isCostly(plan, facts)) return levels.mapOperands(plan, level, visit);
    return { kind: 'memo', at: plan.at, sharing, body: levels.mapOperands(withoutMemo(plan), own, visit) };
  };
  return visit(root, levels.start);
}

/**
 * Natix's MemoX. In `a[count(b[count(following::c[d]) > 1]) > 1]` the middle predicate remembers its result for each
 * node. A predicate in a predicate meets the same nodes again and again, and each further level would multiply the work.
 */
export function memoizeInnerPaths(root: Plan, { facts, effects }: Scope): Plan {
  const memoized = (plan: Plan, item: number): Plan => {
    if (plan.kind === 'memo' || !facts.free.uses(plan, item) || !hasCondition(plan)) return plan;
    const isWhole = plan.kind !== 'connective' && plan.kind !== 'not' && facts.free.of(plan).length === 1;
    if (!isWhole || effects.isVolatile(plan)) return mapOperands(plan, (operand) => memoized(operand, item));
    return { kind: 'memo', at: plan.at, sharing: { keys: [variable(item, plan.at)], recurs: true }, body: plan };
  };
  const visit = (plan: Plan, nested: boolean): Plan => {
    if (plan.kind !== 'step' && plan.kind !== 'filter') return mapOperands(plan, (operand) => visit(operand, nested));
    const mapped = mapOperands(plan, (operand) => visit(operand, nested || operand !== plan.input));
    if (!nested) return mapped;
    return mapPredicates(mapped, (predicate) =>
      predicate.kind === 'condition'
        ? mapCondition(predicate, (body) => memoized(body, predicate.focus.item))
        : predicate,
    );
  };
  return visit(root, false);
}
