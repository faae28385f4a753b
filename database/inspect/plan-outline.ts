/**
 * A plan as people read it. In the operator tree a path is a chain of joins with its last step on top. Here it is
 * written as in a query, with its steps listed in the order in which they run.
 */
import { counted } from '../../basics/counted.js';
import type { PlanNode } from '../types/structure.js';

export interface Outline {
  readonly line: string;
  readonly children: readonly Outline[];
}

export function outlinePlan(plan: PlanNode): Outline {
  if (plan.operator === 'Merge' && plan.children[0].step !== undefined) {
    const path = outlinePlan(plan.children[0]);
    return { line: path.line, children: [...path.children, { line: lineOf(plan), children: [] }] };
  }
  const steps: PlanNode[] = [];
  let start = plan;
  for (; start.step !== undefined; start = start.children[0]) steps.unshift(start);
  if (steps.length === 0) return { line: lineOf(plan), children: plan.children.map(outlinePlan) };
  const isNamed = start.operator === 'Documents' || start.operator === 'Variable';
  const written = steps.map(({ step, children }) => (children.length > 1 ? `${step}[…]` : step)).join('');
  const line = `Path ${isNamed ? (start.detail ?? '') : '(…)'}${written}`;
  const outlines = steps.map((step) => ({ line: lineOf(step), children: step.children.slice(1).map(outlinePlan) }));
  if (isNamed && steps.length === 1) return { ...outlines[0], line: `${line}: ${outlines[0].line}` };
  return { line, children: isNamed ? outlines : [outlinePlan(start), ...outlines] };
}

function lineOf({ operator, detail, paths, rows, milliseconds, fallback, parts, partsElsewhere }: PlanNode): string {
  let line = detail ? `${operator} ${detail}` : operator;
  if (paths !== undefined) line += ` on ${paths}`;
  if (rows !== undefined) line += `  [${counted(rows, 'row')}, ${milliseconds} ms]`;
  if (parts !== undefined) line += `  ${counted(parts, 'part')}, ${partsElsewhere} elsewhere`;
  return fallback ? `${line}  fell back: ${fallback}` : line;
}
