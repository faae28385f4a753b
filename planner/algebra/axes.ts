/** The families of axes. */
import type { SidewaysAxis, StepAxis } from './plan.js';

export function isSideways(axis: StepAxis): axis is SidewaysAxis {
  return axis === 'following' || axis === 'preceding' || isSiblingAxis(axis);
}

export function isSiblingAxis(axis: StepAxis): boolean {
  return axis === 'following-sibling' || axis === 'preceding-sibling';
}

export function isUpward(axis: StepAxis): boolean {
  return axis === 'parent' || axis === 'ancestor' || axis === 'ancestor-or-self';
}

export function isDownward(axis: StepAxis): boolean {
  return axis === 'child' || axis === 'attribute' || reachesAnyDepth(axis);
}

export function reachesAnyDepth(axis: StepAxis): boolean {
  return axis === 'descendant' || axis === 'descendant-or-self' || axis === 'descendant-attribute';
}

export function isAttributeAxis(axis: StepAxis): boolean {
  return axis === 'attribute' || axis === 'descendant-attribute';
}

export function includesSelf(axis: StepAxis): boolean {
  return axis === 'self' || axis === 'descendant-or-self' || axis === 'ancestor-or-self';
}

/** Positions on these count against document order. */
export function isReverseAxis(axis: StepAxis): boolean {
  return isUpward(axis) || axis === 'preceding' || axis === 'preceding-sibling';
}

/** Whether an axis may be so long that it pays to stop at the first nodes that pass. */
export function isWorthSearching(axis: StepAxis): boolean {
  return isSideways(axis) || reachesAnyDepth(axis);
}
