/** Evaluates a plan for all rows of a frame at once. Each operator has a file of its own; this one picks it. */
import { TwigError } from '../../errors.js';
import type { Task } from '../../reconstruct/sink.js';
import type { Column } from '../../reconstruct/vector.js';
import { asLimitError } from '../../xquery/model/limits.js';
import { locate } from '../../xquery/syntax/locate.js';
import type { Plan } from '../algebra/plan.js';
import { concatRows } from '../batches/column-builder.js';
import { assertRows, booleanColumn, constantColumn } from '../batches/column.js';
import type { Frame } from '../batches/frame.js';
import { vectorOf } from '../batches/items.js';
import type { Run } from '../run.js';
import { conditional, test, tryCatch } from './conditions.js';
import { constructAttributes, constructElements } from './construct.js';
import { invariant, memoX, prologVariable } from './memo.js';
import { inDocumentOrder, roots } from './paths/document-order.js';
import { evaluateMap } from './paths/map.js';
import { evaluatePath, isPath } from './paths/path.js';
import { evaluateFlwor } from './tuples/flwor.js';
import { evaluateJoin } from './tuples/join.js';
import { count } from './values/count.js';
import { evaluateArithmetic } from './values/arithmetic.js';
import { applyScalar, callBuiltIn, callUserFunction, checkType } from './values/calls.js';
import { compareColumns } from './values/compare.js';
import { evaluateRange } from './values/range.js';

export function* evaluate(plan: Plan, frame: Frame): Task<Column> {
  if (plan.kind === 'variable') return frame.lookup(plan.id);
  const { run } = frame;
  if (plan.kind === 'constant') {
    return constantColumn(
      run.top.cache(plan, () => vectorOf(run.snapshot, plan.value)),
      frame.rows,
    );
  }
  if (run.clock.charge(frame.rows)) yield;
  try {
    const column = yield* operatorOf(plan, frame);
    assertRows(column, frame.rows);
    return column;
  } catch (error) {
    throw placed(error, plan, run);
  }
}

export function* evaluateAll(plans: readonly Plan[], frame: Frame): Task<Column[]> {
  const columns: Column[] = [];
  for (const plan of plans) columns.push(yield* evaluate(plan, frame));
  return columns;
}

/** Gives an error of the query the place of the operator that raised it, unless it has one. */
export function placed(thrown: unknown, plan: Plan, run: Run): unknown {
  const error = asLimitError(thrown);
  if (!(error instanceof TwigError) || error.line !== undefined || error.code.startsWith('STORE_')) return error;
  return new TwigError(error.code, error.message, { ...locate(run.module.text, plan.at), cause: error.cause });
}

function operatorOf(plan: Plan, frame: Frame): Task<Column> {
  if (isPath(plan)) return evaluatePath(plan, frame);
  switch (plan.kind) {
    case 'map':
      return evaluateMap(plan, frame);
    case 'and':
    case 'or':
    case 'not':
    case 'exists':
    case 'truth':
      return truthValues(plan, frame);
    case 'count':
      return count(plan.inputs[0], frame);
    case 'call':
      return callBuiltIn(plan, frame);
    case 'user-call':
      return callUserFunction(plan, frame);
    case 'if':
      return conditional(plan, frame);
    case 'try':
      return tryCatch(plan, frame);
    case 'element':
      return constructElements(plan, frame);
    case 'flwor':
      return evaluateFlwor(plan, frame);
    case 'global':
      return prologVariable(plan, frame);
    case 'invariant':
      return invariant(plan, frame);
    case 'memox':
      return memoX(plan, frame);
    case 'join':
      return evaluateJoin(plan, frame);
    default:
      return strictOperator(plan, frame);
  }
}

function* truthValues(plan: Plan, frame: Frame): Task<Column> {
  return booleanColumn(yield* test(plan, frame));
}

/** The operators that evaluate all their inputs first. */
function* strictOperator(plan: Plan, frame: Frame): Task<Column> {
  const inputs = yield* evaluateAll(plan.inputs, frame);
  switch (plan.kind) {
    case 'sequence':
      return concatRows(frame, inputs);
    case 'range':
      return evaluateRange(frame, inputs[0], inputs[1]);
    case 'root':
      return roots(frame, inputs[0]);
    case 'document-order':
      return inDocumentOrder(frame, inputs[0]);
    case 'compare':
      return compareColumns(frame, plan, inputs[0], inputs[1]);
    case 'arithmetic':
      return evaluateArithmetic(frame, plan, inputs[0], inputs[1]);
    case 'scalar':
      return applyScalar(frame, plan, inputs);
    case 'check':
      return checkType(frame, plan, inputs[0]);
    case 'attribute':
      return constructAttributes(frame, plan, inputs);
    default:
      throw new Error(`A ${plan.kind} has no value of its own.`);
  }
}
