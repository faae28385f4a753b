/** Guesses from the summary's counts. They choose among algorithms, so no answer depends on them. */
import type { Summary } from '../../summary/summary.js';
import { ALL_POSITIONS } from '../../vectors/position-range.js';
import { isSiblingAxis, isSideways, isUpward } from '../algebra/axes.js';
import type { Facts } from '../algebra/facts.js';
import type { Plan, PlanOf } from '../algebra/plan.js';
import { nodesOnPaths, parentPaths } from '../algebra/summary-axes.js';
import { FOREIGN } from '../algebra/yields.js';

/** About how many stored nodes the plan gives for one tuple. */
export function estimateNodes(plan: Plan, facts: Facts, summary: Summary): number {
  if (facts.isAtMostOne(plan)) return 1;
  if (plan.kind === 'documents') return summary.count[0];
  if (plan.kind === 'step') return estimateStep(plan, facts, summary);
  if (plan.kind === 'filter' && isCut(plan)) return 1;
  const isPicked =
    plan.kind === 'join' ||
    plan.kind === 'global' ||
    (plan.kind === 'variable' && facts.sourceOf(plan)?.kind !== 'whole');
  const origins = isPicked ? null : facts.origins(plan);
  return origins?.reduce((sum, origin) => sum + estimateNodes(origin, facts, summary), 0) ?? 1;
}

/** A filter that picks by computed positions is taken to keep a few items. */
function isCut({ predicate }: PlanOf<'filter'>): boolean {
  return predicate.kind === 'slice' || predicate.kind === 'subscript';
}

function estimateStep(step: PlanOf<'step'>, facts: Facts, summary: Summary): number {
  const paths = facts.paths(step.input);
  if (!paths) return 1;
  const contexts = estimateNodes(step.input, facts, summary);
  const targets = nodesOnPaths(summary, facts.targets(step));
  const range = step.predicates[0]?.kind === 'positions' ? step.predicates[0].range : ALL_POSITIONS;
  let holders = nodesOnPaths(summary, paths);
  if (isSiblingAxis(step.axis)) holders = nodesOnPaths(summary, parentPaths(summary, paths).list);
  else if (isSideways(step.axis)) holders = summary.count[0];
  const each = isUpward(step.axis) ? 1 : targets / Math.max(1, holders);
  return Math.min(targets, contexts * Math.min(each, range.last - range.first + 1));
}

/** The most nodes that any operator of a path handles for one tuple. */
export function estimateWork(plan: Plan, facts: Facts, summary: Summary): number {
  const workOf = (operand: Plan): number => estimateWork(operand, facts, summary);
  if (plan.kind === 'filter') return isCut(plan) ? 1 : workOf(plan.input);
  if (plan.kind === 'combine')
    return plan.operands.reduce((least, operand) => Math.min(least, workOf(operand)), Infinity);
  if (plan.kind !== 'step') return estimateNodes(plan, facts, summary);
  // The rows of such a step are slices of one vector, which cost nothing to make.
  if (isSideways(plan.axis) && facts.isAtMostOne(plan.input)) return 1;
  return Math.max(estimateNodes(plan, facts, summary), workOf(plan.input));
}

/** Whether the plan shows that none of its nodes is stored. */
export function isConstructed(plan: Plan, facts: Facts): boolean {
  if (plan.kind === 'element' || plan.kind === 'attribute') return true;
  if (plan.kind === 'scalar') return plan.constructs;
  if (plan.kind === 'step') return isConstructed(plan.input, facts);
  const origins = facts.yields(plan) & FOREIGN ? facts.origins(plan) : null;
  const isLeaf = (origin: Plan): boolean => plan.kind === 'global' && origin.kind !== 'element';
  return origins !== null && origins.every((origin) => !isLeaf(origin) && isConstructed(origin, facts));
}
