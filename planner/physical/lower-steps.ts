/** Chooses the algorithm of a step that gives each context its own nodes. */
import { ALL_POSITIONS, inDocumentOrder, type PositionRange } from '../../vectors/position-range.js';
import {
  includesSelf,
  isDownward,
  isReverseAxis,
  isSiblingAxis,
  isSideways,
  isUpward,
  isWorthSearching,
} from '../algebra/axes.js';
import type { Condition, PlanOf, Predicate } from '../algebra/plan.js';
import { pathsOfStep } from '../algebra/summary-axes.js';
import { isConstructed } from './estimates.js';
import { lowerPredicate, lowerSearch, rangeOfNeed } from './lower-predicates.js';
import { runsOnIds, takesPlane } from './lower-set-steps.js';
import { operandPlace, type Lowering, type Place } from './place.js';
import type { AxisStep, PhysicalPredicate, StepMethod } from './plan.js';

type Step = PlanOf<'step'>;

export function lowerAxisStep(step: Step, place: Place, lowering: Lowering): AxisStep {
  const { free } = lowering.facts;
  const { axis, test } = step;
  const reverse = isReverseAxis(axis);
  const rest = step.predicates.slice();
  const counted = rest.findIndex((predicate) => free.isPositional(predicate));
  const [first] = rest;
  let range = ALL_POSITIONS;
  if (first?.kind === 'positions') {
    range = inDocumentOrder(first.range, reverse);
    rest.shift();
  }
  const inner = operandPlace(place, false);
  const predicates: PhysicalPredicate[] = [];
  const wanted = counted < 0 ? rangeOfNeed(place.need, reverse) : rangeOfPredicate(step.predicates[counted], reverse);
  if (wanted && step.predicates.length === 0) range = wanted;
  else if (wanted && counted !== 0 && isWorthSearching(axis)) {
    const conditions = rest.splice(0, counted < 0 ? rest.length : counted) as Condition[];
    predicates.push(lowerSearch(conditions, step, wanted, inner, lowering));
  }
  for (const predicate of rest) predicates.push(lowerPredicate(predicate, step, inner, lowering));
  const method = methodOf(step, range.last < Infinity || predicates[0]?.kind === 'search', place, lowering);
  return {
    axis,
    test,
    method,
    paths: method === 'UnnestMap' ? null : pathsFor(method, step, lowering),
    range,
    predicates,
  };
}

function rangeOfPredicate(predicate: Predicate, reverse: boolean): PositionRange | null {
  return predicate.kind === 'positions' && predicate.range.last < Infinity
    ? inDocumentOrder(predicate.range, reverse)
    : null;
}

function pathsFor(method: StepMethod, step: Step, { facts, snapshot }: Lowering): Int32Array {
  return method === 'TagScan' ? pathsOfStep(snapshot.summary, null, step.axis, step.test) : facts.targets(step);
}

function methodOf(step: Step, stopsEarly: boolean, place: Place, lowering: Lowering): StepMethod {
  const { facts, switches } = lowering;
  const { axis } = step;
  if (!runsOnIds(step, switches) || isConstructed(step.input, facts)) return 'UnnestMap';
  if (!switches.has('path-partitions') && isDownward(axis) && !includesSelf(axis)) return 'TagScan';
  if (place.rowByRow && step.paths === null && isShortWalk(step, stopsEarly)) return 'UnnestMap';
  const isWide = takesPlane(facts.targets(step).length + (facts.paths(step.input)?.length ?? 0), lowering);
  // Without a limit, the rows of `following` and `preceding` must share their nodes, which a walk does not do.
  if (isWide && (stopsEarly || !isSideways(axis) || isSiblingAxis(axis))) return 'PlaneWalk';
  return isSideways(axis) ? 'SidewaysJoin' : 'NestedJoin';
}

/** Whether going from node to node passes few that the step does not want. */
function isShortWalk({ axis, test }: Step, stopsEarly: boolean): boolean {
  if (axis === 'child') return test.local === null;
  return isSiblingAxis(axis)
    ? stopsEarly && test.local === null
    : axis === 'attribute' || axis === 'self' || isUpward(axis);
}
