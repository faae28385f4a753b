/** The forms of condition that can be answered for a whole node set at once. */
import { isVariable, type Plan, type PlanOf } from '../../algebra/plan.js';
import { isPositional, uses, withInputs } from '../../algebra/traverse.js';
import { isSideways } from '../../structure/sideways-join.js';
import { SEARCHES } from '../values/kernels.js';
import { runsOnIds } from './step.js';

/** A condition of the form: some node at the end of `path` has a value that passes a test against `operand`. */
interface ValueCondition {
  readonly path: Plan;
  readonly operand: Plan;
  readonly swapped: boolean;
}

export function withoutMemo(plan: Plan): Plan {
  return plan.kind === 'memox' && plan.inputs[0].kind === 'variable' ? plan.inputs[1] : plan;
}

/** Whether the plan leads from the item by steps, unions and conditions that need no position. */
function isChain(plan: Plan, item: number): boolean {
  if (plan.kind === 'union') return plan.inputs.every((input) => isChain(input, item));
  if (plan.kind !== 'filter' && plan.kind !== 'step') return isVariable(plan, item);
  if (plan.kind === 'step' && !runsOnIds(plan)) return false;
  return plan.inputs.every((input, i) => (i === 0 ? isChain(input, item) : !isPositional(input) && !uses(input, item)));
}

function isAtMostOne(path: Plan): boolean {
  const { kind, inputs } = path;
  return (
    kind === 'variable' ||
    (kind === 'step' &&
      path.axis === 'attribute' &&
      path.test.uri !== null &&
      path.test.local !== null &&
      inputs[0].kind === 'variable')
  );
}

export function valueCondition(plan: Plan, item: number): ValueCondition | null {
  const [left, right] = plan.inputs;
  if (plan.kind === 'call' && plan.definition.name in SEARCHES && plan.inputs.length === 2) {
    return isAtMostOne(left) && isChain(left, item) && !uses(right, item)
      ? { path: left, operand: right, swapped: false }
      : null;
  }
  if (plan.kind !== 'compare') return null;
  const swapped = !uses(left, item);
  const [path, operand] = swapped ? [right, left] : [left, right];
  return isChain(path, item) && !uses(operand, item) && (plan.rules !== 'value' || isAtMostOne(path))
    ? { path, operand, swapped }
    : null;
}

/** A condition such as `@k = preceding-sibling::a[b]/@k`, in its parts. */
export interface SidewaysEquality {
  /** `@k`, on the left. */
  readonly probe: Plan;
  readonly axis: PlanOf<'step'>['axis'];
  /** `preceding-sibling::a[b]`. */
  readonly candidates: Plan;
  /** The rest of the path, made to start at the item. */
  readonly key: Plan;
}

export function sidewaysEquality(plan: Plan, item: number): SidewaysEquality | null {
  if (plan.kind !== 'compare' || plan.operator !== 'eq' || plan.rules === 'value') return null;
  for (const [index, side] of plan.inputs.entries()) {
    let candidates = side;
    let step = side;
    for (
      ;
      step.kind === 'filter' || (step.kind === 'step' && step.inputs[0].kind !== 'variable');
      step = step.inputs[0]
    ) {
      if (step.kind === 'step') candidates = step.inputs[0];
    }
    if (step.kind !== 'step' || !isSideways(step.axis) || !isChain(side, item)) continue;
    const [start] = step.inputs;
    const rest = (path: Plan): Plan =>
      path === candidates ? start : withInputs(path, path.inputs.with(0, rest(path.inputs[0])));
    return { probe: plan.inputs[1 - index], axis: step.axis, candidates, key: rest(side) };
  }
  return null;
}

const NAME_FUNCTIONS = new Set(['fn:name', 'fn:local-name', 'fn:namespace-uri']);

/** Whether the condition looks at nothing of the item but its name, as `local-name() = "a"` does. */
export function readsOnlyName(condition: Plan, item: number): boolean {
  const isBlind = (plan: Plan): boolean => {
    if (plan.kind === 'user-call' || (plan.kind === 'call' && plan.definition.volatile)) return false;
    if (plan.kind === 'call' && NAME_FUNCTIONS.has(plan.definition.name) && isVariable(plan.inputs[0], item))
      return true;
    return !isVariable(plan, item) && plan.inputs.every(isBlind);
  };
  return isBlind(condition);
}

export function joins(condition: Plan, item: number): boolean {
  const plan = withoutMemo(condition);
  if (plan.kind === 'and' || plan.kind === 'or' || plan.kind === 'not')
    return plan.inputs.some((input) => joins(input, item));
  if (plan.kind === 'exists' && isChain(plan.inputs[0], item)) return true;
  return valueCondition(plan, item) !== null || sidewaysEquality(plan, item) !== null || readsOnlyName(plan, item);
}

/** Whether some part of the predicate runs as a join on sets. */
export function isStructural(predicate: Plan): boolean {
  return predicate.kind === 'focus' && !isPositional(predicate) && joins(predicate.inputs[0], predicate.item);
}
