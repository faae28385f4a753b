/**
 * A plan as people read it. In the operator tree a path is a chain of joins with its last step on top. Here it is
 * written as in a query, with its steps listed in the order in which they run.
 */
import type { PlanNode } from '../types/structure.js';

export interface Outline {
  readonly line: string;
  readonly children: readonly Outline[];
}

interface Step {
  /** Such as `//item`. */
  readonly written: string;
  /** The operators, and the paths that they may read. */
  readonly method: string;
  readonly input: PlanNode;
  readonly predicates: readonly PlanNode[];
}

const ABBREVIATIONS: Readonly<Record<string, string>> = {
  child: '/',
  descendant: '//',
  attribute: '/@',
  'descendant-attribute': '//@',
};

export function outlinePlan(plan: PlanNode): Outline {
  const steps: Step[] = [];
  let start = plan;
  for (let step = asStep(start); step; step = asStep(start)) {
    steps.unshift(step);
    start = step.input;
  }
  if (steps.length > 0) return outlinePath(start, steps);
  const { operator, detail, children } = plan;
  return { line: detail ? `${operator} ${detail}` : operator, children: children.map(outlinePlan) };
}

function outlinePath(start: PlanNode, steps: readonly Step[]): Outline {
  const origin = start.operator === 'Documents' ? '' : start.operator === 'Variable' ? start.detail : undefined;
  const line = `Path ${origin ?? '(…)'}${steps.map(({ written }) => written).join('')}`;
  if (origin !== undefined && steps.length === 1) {
    return { line: `${line}: ${steps[0].method}`, children: steps[0].predicates.map(outlinePlan) };
  }
  const children = steps.map(({ written, method, predicates }) => ({
    line: `${written}: ${method}`,
    children: predicates.map(outlinePlan),
  }));
  return { line, children: origin === undefined ? [outlinePlan(start), ...children] : children };
}

/** A step's children are its input, then its scan if its paths are known, then its predicates. */
function asStep(plan: PlanNode): Step | undefined {
  const sorted = plan.operator === 'SortDistinct';
  const { operator, detail = '', children } = sorted ? plan.children[0] : plan;
  const [, axis, test] = /^([a-z-]+)::(.+)$/s.exec(detail) ?? [];
  if (axis === undefined) return undefined;
  const [input, ...rest] = children;
  const scan = ['IDs', 'Merge', 'Empty'].includes(rest[0]?.operator) && rest[0].detail ? rest.shift() : undefined;
  return {
    written: (ABBREVIATIONS[axis] ?? `/${axis}::`) + test + (rest.length > 0 ? '[…]' : ''),
    method: operator + (scan ? ` on ${scan.detail}` : '') + (sorted ? ', then SortDistinct' : ''),
    input,
    predicates: rest,
  };
}
