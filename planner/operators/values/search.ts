/** Searches for a fixed text in stored nodes. They run over the blocks' bytes, and make strings only of what matches. */
import type { Task } from '../../../reconstruct/sink.js';
import type { Column, NodeVector } from '../../../reconstruct/vector.js';
import type { Plan, PlanOf } from '../../algebra/plan.js';
import { bytes } from '../../batches/arrays.js';
import { booleanColumn, isConstant, keepMarked, rowOf, compact } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { membersOf, setOfVector } from '../../structure/node-set.js';
import { evaluate, placed } from '../evaluate.js';
import { applyBuiltIn } from './calls.js';
import { optionalText, SEARCHES } from './kernels.js';
import { filterByValue } from './value-scan.js';
import { searchTest } from './value-tests.js';
import { thresholds } from '../../thresholds.js';

/** These give the same for a value that lacks the text as for no value. */
const CUTS = new Set(['fn:substring-before', 'fn:substring-after']);

export function isSearch({ definition: { name }, inputs }: PlanOf<'call'>): boolean {
  return inputs.length === 2 && (name in SEARCHES || CUTS.has(name));
}

function isStringCall(plan: Plan): plan is PlanOf<'call'> {
  return plan.kind === 'call' && plan.definition.name === 'fn:string';
}

export function* search({ definition, inputs: [subject, part] }: PlanOf<'call'>, frame: Frame): Task<Column> {
  let values = yield* evaluate(isStringCall(subject) ? subject.inputs[0] : subject, frame);
  const parts = yield* evaluate(part, frame);
  const scans = values.vector.kind === 'nodes' && frame.rows >= thresholds.nodesWorthScanning && isConstant(parts);
  const optional = scans ? optionalText(frame, values) : null;
  const cuts = CUTS.has(definition.name);
  const test = optional && searchTest(cuts ? 'fn:contains' : definition.name, rowOf(parts, 0));
  if (optional && test) {
    const column = compact(optional, frame);
    const nodes = column.vector as NodeVector;
    const passed = membersOf(yield* filterByValue(frame, setOfVector(nodes), test), nodes);
    if (cuts) return applyBuiltIn(frame, definition, [keepMarked(column, passed), parts]);
    const out = bytes(column.rows);
    for (let row = 0; row < out.length; row++)
      if (column.ends[row] > column.starts[row]) out[row] = passed[column.starts[row]];
    return booleanColumn(out);
  }
  try {
    if (isStringCall(subject)) values = applyBuiltIn(frame, subject.definition, [values]);
  } catch (error) {
    throw placed(error, subject, frame.run);
  }
  return applyBuiltIn(frame, definition, [values, parts]);
}
