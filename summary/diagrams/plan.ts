/** Draws a plan as a tree, with its result at the top and arrows the way that the data flows. */
import { abridge } from '../wording.js';
import { digraph, escapeField } from './dot.js';

export interface DrawablePlan {
  readonly operator: string;
  readonly detail?: string;
  readonly children: readonly DrawablePlan[];
}

const MAX_DETAIL = 240;
/** Up to 44 characters, ending at a space or after a slash where there is one. */
const DETAIL_LINE = /.{1,44}$|.{1,43}[ /]|.{44}/gu;

export function planToDot(plan: DrawablePlan): string {
  const statements = ['node [shape=Mrecord]', 'edge [dir=back, arrowsize=0.6]'];
  const operators = [plan];
  for (let id = 0; id < operators.length; id++) {
    const { operator, detail = '', children } = operators[id];
    const lines = abridge(detail, MAX_DETAIL).match(DETAIL_LINE) ?? [];
    const fields = [escapeField(operator), lines.map((line) => escapeField(line.trim())).join('\\n')];
    statements.push(`n${id} [label="{${fields.filter(Boolean).join('|')}}"]`);
    for (const child of children) statements.push(`n${id} -> n${operators.push(child) - 1}`);
  }
  return digraph('plan', 'nodesep=0.25, ranksep=0.3', statements);
}
