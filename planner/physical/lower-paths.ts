/**
 * Paths run in one of two ways. For a single tuple the operators are stacked on node sets, which stay apart by path
 * until the result is needed in document order. For a batch of tuples each operator gives a row of nodes to each.
 */
import { inDocumentOrder } from '../../vectors/position-range.js';
import { thresholds } from '../../vectors/thresholds.js';
import { isWorthSearching } from '../algebra/axes.js';
import type { Condition, Plan, PlanOf } from '../algebra/plan.js';
import { isDoubleSlash } from '../algebra/shapes.js';
import { parentPaths } from '../algebra/summary-axes.js';
import { mapCommonOperands } from '../algebra/traverse.js';
import { STORED_NODES } from '../algebra/yields.js';
import { estimateWork } from './estimates.js';
import { hasCount, lowerConditions, lowerPredicate } from './lower-predicates.js';
import { selectorOfAll } from './lower-selectors.js';
import { lowerSetStep, runsOnSets } from './lower-set-steps.js';
import { lowerAxisStep } from './lower-steps.js';
import { operandPlace, type Lowering, type Need, type Place } from './place.js';
import type { Physical, SetPlan } from './plan.js';

type Path = PlanOf<'documents' | 'step' | 'filter' | 'combine'>;

export function lowerPath(plan: Path, place: Place, lowering: Lowering): Physical {
  const { at } = plan;
  if (plan.kind === 'documents' || (isSetShaped(plan, lowering) && isWorthASet(plan, place, lowering))) {
    return { kind: 'merge', at, set: lowerSet(plan, place, lowering) };
  }
  if (plan.kind === 'combine')
    return mapCommonOperands(plan, (operand) => lowering.lower(operand, operandPlace(place)));
  if (plan.kind === 'step') return lowerStep(plan, place, lowering);
  const { base, conditions } = lowering.facts.free.filterChain(plan);
  if (conditions.length > 0) {
    // A step can stop at the first nodes that pass only if it tests them itself.
    const fuses = base.kind === 'step' && hasCount(place.need) && !place.once && isWorthSearching(base.axis);
    if (fuses) return lowerStep({ ...base, predicates: [...base.predicates, ...conditions] }, place, lowering);
    const need: Need | null = place.once && place.need ? { count: Infinity, end: 'front' } : null;
    return lowerConditions(lowering.lower(base, { ...operandPlace(place), need }), base, conditions, place, lowering);
  }
  const { predicate, counting } = plan;
  const range =
    predicate.kind === 'positions' && counting !== 'siblings'
      ? inDocumentOrder(predicate.range, counting === 'backwards')
      : null;
  const need: Need | null =
    range && range.last < Infinity ? { count: Math.max(1, range.last), end: range.fromEnd ? 'back' : 'front' } : null;
  const input = lowering.lower(plan.input, { ...operandPlace(place), need });
  const cutsOnce = place.once && counting !== 'siblings';
  return {
    kind: 'filter',
    at,
    input,
    predicate: lowerPredicate(predicate, plan.input, operandPlace(place, cutsOnce), lowering),
    counting,
  };
}

function lowerStep(plan: PlanOf<'step'>, place: Place, lowering: Lowering): Physical {
  const input = lowering.lower(narrowedInput(plan, lowering), operandPlace(place));
  const step = lowerAxisStep(plan, place, lowering);
  const sorts = plan.order === 'sort' && place.need?.end !== 'either';
  return { kind: 'step', at: plan.at, input, step, sorts, implicit: plan.implicit };
}

/** In `//a[1]`, only the nodes that can have an `a` are worth stepping from. */
function narrowedInput(step: PlanOf<'step'>, { facts, switches, snapshot }: Lowering): Plan {
  const { input, axis } = step;
  const narrows = isDoubleSlash(input) && (axis === 'child' || axis === 'attribute') && switches.has('tree-patterns');
  if (!narrows || !facts.yieldsOnly(input, STORED_NODES)) return input;
  return { ...input, paths: parentPaths(snapshot.summary, facts.targets(step)).list };
}

function isSetShaped(plan: Plan, lowering: Lowering): boolean {
  const { facts, switches } = lowering;
  if (!switches.has('stack-outer-paths')) return false;
  switch (plan.kind) {
    case 'documents':
      return true;
    case 'step':
      return plan.order !== 'any' && runsOnSets(plan, switches) && facts.yieldsOnly(plan.input, STORED_NODES);
    case 'filter':
      return (
        !facts.free.isPositional(plan.predicate) &&
        facts.yieldsOnly(plan.input, STORED_NODES) &&
        facts.isSorted(plan.input)
      );
    case 'combine':
      return plan.operands.every((operand) => facts.yieldsOnly(operand, STORED_NODES));
    default:
      return false;
  }
}

/** In a loop, sets are made one tuple after the other. That pays if each is large. */
function isWorthASet(plan: Plan, place: Place, { facts, snapshot }: Lowering): boolean {
  return place.once || estimateWork(plan, facts, snapshot.summary) >= thresholds.nodesWorthASet;
}

function lowerSet(plan: Plan, place: Place, lowering: Lowering): SetPlan {
  const { at } = plan;
  if (plan.kind === 'documents') return plan;
  const whole = operandPlace(place);
  if (!isSetShaped(plan, lowering)) return { kind: 'to-set', at, input: lowering.lower(plan, whole) };
  if (plan.kind === 'combine') {
    const operands = plan.operands.map((operand) => lowerSet(operand, whole, lowering));
    return { kind: 'set-combine', at, operator: plan.operator, operands };
  }
  const selected = (input: SetPlan, conditions: readonly Condition[]): SetPlan => {
    if (conditions.length === 0) return input;
    return {
      kind: 'select',
      at,
      input,
      selector: selectorOfAll(conditions, whole, lowering),
      early: place.need !== null,
    };
  };
  if (plan.kind !== 'step') {
    const { base, conditions } = lowering.facts.free.filterChain(plan);
    return selected(lowerSet(base, place, lowering), conditions);
  }
  const keepsOrder = plan.order === 'sorted';
  const input = lowerSet(narrowedInput(plan, lowering), keepsOrder ? place : whole, lowering);
  if (plan.predicates.some((predicate) => lowering.facts.free.isPositional(predicate))) {
    return {
      kind: 'step-from-each',
      at,
      input,
      step: lowerAxisStep(plan, { ...whole, rowByRow: false }, lowering),
      keepsOrder,
    };
  }
  return selected(
    { kind: 'set-step', at, input, step: lowerSetStep(plan, lowering), keepsOrder },
    plan.predicates as Condition[],
  );
}
