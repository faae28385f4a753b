/** Lowers the predicates of steps and filters that run on rows of items. */
import type { PositionRange } from '../../vectors/position-range.js';
import { reachesAnyDepth, isSideways } from '../algebra/axes.js';
import type { Condition, Plan, Predicate } from '../algebra/plan.js';
import { contains, mapPositionPredicate } from '../algebra/traverse.js';
import { STORED_NODES } from '../algebra/yields.js';
import { isConstructed } from './estimates.js';
import { structuralSelector } from './lower-selectors.js';
import { takesPlane } from './lower-set-steps.js';
import { operandPlace, type Lowering, type Need, type Place } from './place.js';
import { Deferred, type ItemTest, type Physical, type PhysicalPredicate, type Search } from './plan.js';

export function hasCount(need: Need | null): need is Need {
  return need !== null && need.count < Infinity;
}

/** The positions that are needed, in document order. Where it does not matter, those nearest to the context. */
export function rangeOfNeed(need: Need | null, reverse: boolean): PositionRange | null {
  return hasCount(need)
    ? { first: 1, last: need.count, fromEnd: need.end === 'either' ? reverse : need.end === 'back' }
    : null;
}

/** `items` is a plan that gives what the predicate is applied to. */
export function lowerPredicate(predicate: Predicate, items: Plan, place: Place, lowering: Lowering): PhysicalPredicate {
  if (predicate.kind === 'condition') return lowerTest(predicate, items, place, lowering);
  return mapPositionPredicate(predicate, (operand) => lowering.lower(operand, place));
}

/** Items on hundreds of paths make a set of tiny runs. If the condition stays near its item, testing each costs less. */
function isCheaperInPlane({ body }: Condition, items: Plan, lowering: Lowering): boolean {
  const goesFar = contains(
    body,
    (plan) => plan.kind === 'step' && (reachesAnyDepth(plan.axis) || isSideways(plan.axis)),
  );
  return !goesFar && takesPlane(lowering.facts.paths(items)?.length ?? 0, lowering);
}

function lowerTest(condition: Condition, items: Plan, place: Place, lowering: Lowering): ItemTest {
  const { facts, effects, fixed } = lowering;
  const { at, focus } = condition;
  const inLoop = operandPlace(place, false);
  const closed =
    !facts.free.isPositional(condition) &&
    !effects.isVolatile(condition.body) &&
    facts.free.ofPredicate(condition).every((id) => fixed.has(id));
  const mayBeStored = (facts.yields(items) & STORED_NODES) !== 0 && !isConstructed(items, facts);
  const onSets = closed && mayBeStored && !place.rowByRow && !isCheaperInPlane(condition, items, lowering);
  const selector = onSets ? structuralSelector(condition, inLoop, lowering) : null;
  const body = new Deferred(() => lowering.lower(condition.body, inLoop));
  if (!selector) body.get();
  return { kind: 'condition', at, focus, closed, selector, body };
}

export function lowerSearch(
  conditions: readonly Condition[],
  items: Plan,
  range: PositionRange,
  place: Place,
  lowering: Lowering,
): Search {
  const tests = conditions.map((condition) => lowerTest(condition, items, place, lowering));
  return { kind: 'search', at: conditions[0].at, tests, count: Math.max(1, range.last), fromEnd: range.fromEnd };
}

/** Filters by conditions that need no position. For one tuple the filters stream, and so stop early by themselves. */
export function lowerConditions(
  input: Physical,
  items: Plan,
  conditions: readonly Condition[],
  place: Place,
  lowering: Lowering,
): Physical {
  const wanted = place.once || conditions.length === 0 ? null : rangeOfNeed(place.need, false);
  const inner = operandPlace(place);
  const predicates: PhysicalPredicate[] = wanted
    ? [lowerSearch(conditions, items, wanted, inner, lowering)]
    : conditions.map((condition) => lowerTest(condition, items, inner, lowering));
  for (const predicate of predicates)
    input = { kind: 'filter', at: predicate.at, input, predicate, counting: 'forwards' };
  return input;
}
