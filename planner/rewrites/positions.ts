/** Rewrites of positional predicates. */
import { Atomic, xsInteger } from '../../xquery/model/item.js';
import type { Comparison } from '../../xquery/operators/compare.js';
import { XS_INTEGER } from '../../xquery/types/atomic-type.js';
import { constant, isVariable, NO_VARIABLE, operator, type Plan, type PlanOf } from '../algebra/plan.js';
import { bottomUp, freeVariables, mapInputs } from '../algebra/traverse.js';
import { mirrored } from '../operators/values/compare.js';
import { rangeEnd, rangeStart, type PositionRange } from '../structure/position-range.js';

/** The value of a constant that is a whole number, held as one. */
export function wholeNumber(plan: Plan | undefined): number | null {
  const item = plan?.kind === 'constant' && plan.value.length === 1 ? plan.value[0] : null;
  return item instanceof Atomic && item.type.numeric && Number.isSafeInteger(item.value)
    ? (item.value as number)
    : null;
}

function between(first: number, last: number, fromEnd: boolean): PositionRange {
  return last < Math.max(first, 1) ? { first: 1, last: 0, fromEnd } : { first: Math.max(first, 1), last, fromEnd };
}

/** The range where `position() comparison bound` holds, for a bound `3`, `last()` or `last() - 3`. */
function comparedWith(comparison: Comparison, bound: Plan, { size }: PlanOf<'focus'>): PositionRange | null {
  const subtracted =
    bound.kind === 'arithmetic' && bound.operator === '-' && isVariable(bound.inputs[0], size)
      ? wholeNumber(bound.inputs[1])
      : null;
  const fromEnd = subtracted !== null || isVariable(bound, size);
  const position = fromEnd ? (subtracted ?? 0) + 1 : wholeNumber(bound);
  const effective = fromEnd ? mirrored(comparison) : comparison;
  if (position === null || effective === 'ne') return null;
  if (effective === 'eq') return between(position, position, fromEnd);
  if (effective === 'lt' || effective === 'le')
    return between(1, effective === 'lt' ? position - 1 : position, fromEnd);
  return between(effective === 'gt' ? position + 1 : position, Infinity, fromEnd);
}

function rangeOf(condition: Plan, focus: PlanOf<'focus'>): PositionRange | null {
  const [left, right] = condition.inputs;
  if (condition.kind === 'truth') return comparedWith('eq', left, focus);
  if (condition.kind === 'compare' && isVariable(left, focus.position))
    return comparedWith(condition.operator, right, focus);
  if (condition.kind === 'compare' && isVariable(right, focus.position))
    return comparedWith(mirrored(condition.operator), left, focus);
  const [a, b] =
    condition.kind === 'and' && condition.inputs.length === 2 ? [rangeOf(left, focus), rangeOf(right, focus)] : [];
  return a && b && a.fromEnd === b.fromEnd
    ? between(Math.max(a.first, b.first), Math.min(a.last, b.last), a.fromEnd)
    : null;
}

function positions(range: PositionRange, at: number): Plan {
  return { kind: 'positions', at, inputs: [], range };
}

function rangeOfCall({ definition: { name }, inputs }: PlanOf<'call'>): PositionRange | null {
  if (name === 'fn:head') return between(1, 1, false);
  const first = name === 'fn:subsequence' ? wholeNumber(inputs[1]) : null;
  const length = inputs.length === 2 ? Infinity : wholeNumber(inputs[2]);
  return first === null || length === null ? null : between(first, first + length - 1, false);
}

/** `(1 to 100)[position() > 90]` → `91 to 100`, so that the integers before are never made. */
function sliceIntegers(plan: Plan): Plan {
  const [source, predicate] = plan.inputs;
  if (plan.kind !== 'filter' || source.kind !== 'range' || predicate.kind !== 'positions') return plan;
  const isInteger = (bound: Plan): boolean =>
    bound.kind === 'constant' && (bound.value[0] as Atomic | undefined)?.type === XS_INTEGER;
  const [first, last] = source.inputs.map((bound) => (isInteger(bound) ? wholeNumber(bound) : null));
  if (first === null || last === null || last < first || !Number.isSafeInteger(last - first + 1)) return plan;
  const [from, to] = [rangeStart, rangeEnd].map((edge) => edge(predicate.range, 0, last - first + 1));
  if (from >= to) return constant([], plan.at);
  const bounds = [first + from, first + (to - 1)].map((bound) => constant([xsInteger(bound)], source.at));
  return operator('range', source.at, bounds);
}

/** `a[3]`, `a[last()]`, `a[position() < 3]`, `head(a)`, `subsequence(a, 1, 3)` → a range, which needs no counter. */
export function positionRanges(root: Plan): Plan {
  return bottomUp(root, (plan) => {
    const called = plan.kind === 'call' ? rangeOfCall(plan) : null;
    if (called) return sliceIntegers(operator('filter', plan.at, [plan.inputs[0], positions(called, plan.at)]));
    if (plan.kind !== 'step' && plan.kind !== 'filter') return plan;
    const ranged = mapInputs(plan, (input) => {
      const range = input.kind === 'focus' ? rangeOf(input.inputs[0], input) : null;
      return range ? positions(range, input.at) : input;
    });
    return sliceIntegers(ranged);
  });
}

/** The context-size operator stays only under a predicate that calls `last()`, and the counter under `position()`. */
export function dropUnusedFocus(root: Plan): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind !== 'focus') return plan;
    const used = freeVariables(plan.inputs[0]);
    const [position, size] = [plan.position, plan.size].map((id) => (used.includes(id) ? id : NO_VARIABLE));
    return position === plan.position && size === plan.size ? plan : { ...plan, position, size };
  });
}
