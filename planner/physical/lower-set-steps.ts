/** Chooses the join that takes a whole node set along an axis, and whether IDs come from the plane. */
import { thresholds } from '../../vectors/thresholds.js';
import type { PlanOf } from '../algebra/plan.js';
import type { Switches } from '../algebra/switches.js';
import type { Lowering } from './place.js';
import type { SetAxis, SetMethod, SetStep, StoredAxis } from './plan.js';

type Step = PlanOf<'step'>;

const SET_METHODS: Record<StoredAxis, SetMethod> = {
  self: 'Self',
  child: 'ChildJoin',
  attribute: 'ChildJoin',
  parent: 'ParentJoin',
  descendant: 'StackTreeDesc',
  'descendant-attribute': 'StackTreeDesc',
  'descendant-or-self': 'StackTreeDesc',
  ancestor: 'StackTreeAnc',
  'ancestor-or-self': 'StackTreeAnc',
  following: 'PlaneScan',
  preceding: 'PlaneScan',
  'following-sibling': 'PlaneScan',
  'preceding-sibling': 'PlaneScan',
};

const INVERSE_AXES: Record<StoredAxis, StoredAxis> = {
  self: 'self',
  child: 'parent',
  attribute: 'parent',
  parent: 'child',
  descendant: 'ancestor',
  'descendant-attribute': 'ancestor',
  'descendant-or-self': 'ancestor-or-self',
  ancestor: 'descendant',
  'ancestor-or-self': 'descendant-or-self',
  following: 'preceding',
  preceding: 'following',
  'following-sibling': 'preceding-sibling',
  'preceding-sibling': 'following-sibling',
};

/** Whether the store has the axis, and the summary alone decides the node test. */
export function runsOnIds({ axis, test }: Step, switches: Switches): boolean {
  return axis !== 'namespace' && !test.documentElement && switches.has('structural-joins');
}

export function runsOnSets(step: Step, switches: Switches): boolean {
  return runsOnIds(step, switches) && switches.has('path-partitions');
}

export function lowerSetStep(step: Step, lowering: Lowering): SetStep {
  const axis = step.axis as StoredAxis;
  const paths = lowering.facts.targets(step);
  takesPlane(paths.length, lowering);
  return { axis, method: SET_METHODS[axis], test: step.test, paths };
}

export function inverseOf({ axis }: SetAxis): SetAxis {
  return { axis: INVERSE_AXES[axis], method: SET_METHODS[INVERSE_AXES[axis]] };
}

/** Whether a step on so many paths takes its IDs from the plane: opening them all would cost about as much as making it. */
export function takesPlane(paths: number, lowering: Lowering): boolean {
  const { switches, snapshot } = lowering;
  const isWide = paths >= thresholds.widePaths && paths * thresholds.planeNodesPerPath >= snapshot.planeSpan;
  lowering.usesPlane ||= isWide && switches.has('plane');
  return isWide && switches.has('plane');
}
