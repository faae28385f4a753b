/** Truth values and branches. A branch runs on the rows that reach it and no others, so it raises no other errors. */
import { TwigError } from '../../errors.js';
import type { Task } from '../../reconstruct/sink.js';
import type { Column, NumberVector } from '../../reconstruct/vector.js';
import { RaisedError } from '../../xquery/functions/context.js';
import {
  Atomic,
  effectiveBoolean,
  EMPTY,
  xsInteger,
  xsQName,
  xsString,
  type Sequence,
} from '../../xquery/model/item.js';
import { compareValues } from '../../xquery/operators/compare.js';
import type { ErrorField } from '../../xquery/syntax/ast.js';
import { ERROR_NAMESPACE } from '../../xquery/syntax/namespaces.js';
import type { QName } from '../../xml/handler.js';
import type { Plan, PlanOf } from '../algebra/plan.js';
import { bytes, counting, indexesOf, takeInts } from '../batches/arrays.js';
import { mergeBranches, type Branch } from '../batches/column-builder.js';
import { constantColumn } from '../batches/column.js';
import { Frame } from '../batches/frame.js';
import { RowReader, vectorOf } from '../batches/items.js';
import { evaluate, placed } from './evaluate.js';
import { existence } from './values/count.js';

/** The effective boolean value for each row, as 0 or 1. The array may be shared. */
export function* test(plan: Plan, frame: Frame): Task<Uint8Array> {
  try {
    switch (plan.kind) {
      case 'and':
      case 'or':
        return yield* connective(plan.inputs, frame, plan.kind === 'and' ? 1 : 0);
      case 'not':
        return negated(yield* test(plan.inputs[0], frame));
      case 'exists':
        return yield* existence(plan, frame);
      case 'truth':
        return predicateTruth(frame, yield* evaluate(plan.inputs[0], frame), yield* evaluate(plan.inputs[1], frame));
      default:
        return effectiveBooleans(frame, yield* evaluate(plan, frame));
    }
  } catch (error) {
    throw placed(error, plan, frame.run);
  }
}

function negated(values: Uint8Array): Uint8Array {
  const out = bytes(values.length);
  for (let i = 0; i < out.length; i++) out[i] = values[i] ^ 1;
  return out;
}

/** A row goes on to the next operand for as long as it has the value `undecided`. */
function* connective(operands: readonly Plan[], frame: Frame, undecided: number): Task<Uint8Array> {
  const out = bytes(frame.rows).fill(undecided);
  for (const operand of operands) {
    const rows = indexesOf(out, undecided);
    if (rows.length === 0) break;
    const values = yield* test(operand, frame.select(rows));
    for (let i = 0; i < rows.length; i++) out[rows[i]] = values[i];
  }
  return out;
}

export function nonEmptyRows({ rows, starts, ends }: Column): Uint8Array {
  const out = bytes(rows);
  for (let row = 0; row < rows; row++) out[row] = ends[row] > starts[row] ? 1 : 0;
  return out;
}

function effectiveBooleans(frame: Frame, column: Column): Uint8Array {
  const { vector, rows } = column;
  if (vector.kind === 'booleans' && column.single) return vector.values;
  if (vector.kind === 'nodes') return nonEmptyRows(column);
  const out = bytes(rows);
  const reader = new RowReader(frame.run.snapshot, column);
  for (let row = 0; row < rows; row++) out[row] = effectiveBoolean(reader.at(row)) ? 1 : 0;
  return out;
}

/** The number that makes a predicate positional, if its value is one. */
export function numberIn(value: Sequence): Atomic | null {
  const [item] = value;
  return value.length === 1 && item instanceof Atomic && item.type.numeric ? item : null;
}

function predicateTruth(frame: Frame, column: Column, positions: Column): Uint8Array {
  const { snapshot, context } = frame.run;
  const { vector, rows } = column;
  const { values } = positions.vector as NumberVector;
  const out = bytes(rows);
  if (column.single && (vector.kind === 'integers' || vector.kind === 'doubles')) {
    for (let row = 0; row < rows; row++) out[row] = vector.values[row] === values[positions.starts[row]] ? 1 : 0;
    return out;
  }
  const reader = new RowReader(snapshot, column);
  for (let row = 0; row < rows; row++) {
    const value = reader.at(row);
    const number = numberIn(value);
    const holds = number
      ? compareValues('eq', number, xsInteger(values[positions.starts[row]]), context)
      : effectiveBoolean(value);
    out[row] = holds ? 1 : 0;
  }
  return out;
}

export function* conditional({ inputs }: Plan, frame: Frame): Task<Column> {
  const branches: Branch[] = [];
  let rest = counting(0, frame.rows);
  for (let i = 0; i + 1 < inputs.length && rest.length > 0; i += 2) {
    const holds = yield* test(inputs[i], frame.select(rest));
    const rows = takeInts(rest, indexesOf(holds, 1));
    rest = takeInts(rest, indexesOf(holds, 0));
    if (rows.length > 0) branches.push({ rows, column: yield* evaluate(inputs[i + 1], frame.select(rows)) });
  }
  if (rest.length > 0)
    branches.push({ rows: rest, column: yield* evaluate(inputs[inputs.length - 1], frame.select(rest)) });
  return mergeBranches(frame, branches);
}

/** Our own codes, such as STORE_CORRUPT, are no faults of the query. */
export function isCatchable(error: unknown, frame: Frame): error is TwigError {
  if (!(error instanceof TwigError) || frame.run.uncatchable.has(error)) return false;
  return error.cause instanceof RaisedError || /^[A-Z]{4}\d{4}$/.test(error.code);
}

/** A batch that fails is split until the rows that fail stand alone. */
export function* tryCatch(plan: PlanOf<'try'>, frame: Frame): Task<Column> {
  try {
    return yield* evaluate(plan.inputs[0], frame);
  } catch (error) {
    if (!isCatchable(error, frame)) throw error;
    if (frame.rows === 1) return yield* handle(plan, frame, error);
  }
  const branches: Branch[] = [];
  const size = Math.ceil(frame.rows / 16);
  for (let from = 0; from < frame.rows; from += size) {
    const rows = counting(from, Math.min(frame.rows, from + size));
    branches.push({ rows, column: yield* tryCatch(plan, frame.select(rows)) });
  }
  return mergeBranches(frame, branches);
}

function handle({ catches, inputs }: PlanOf<'try'>, frame: Frame, error: TwigError): Task<Column> {
  const raised = error.cause instanceof RaisedError ? error.cause : null;
  const code = raised?.code ?? xsQName({ uri: ERROR_NAMESPACE, local: error.code, prefix: 'err' });
  const name = code.value as QName;
  const index = catches.findIndex(({ tests }) =>
    tests.some(({ uri, local }) => (uri ?? name.uri) === name.uri && (local ?? name.local) === name.local),
  );
  if (index < 0) throw error;
  const fields: Record<ErrorField, Sequence> = {
    code: [code],
    description: [xsString(error.message)],
    value: raised?.value ?? EMPTY,
    module: EMPTY,
    'line-number': error.line === undefined ? EMPTY : [xsInteger(error.line)],
    'column-number': error.column === undefined ? EMPTY : [xsInteger(error.column)],
    additional: EMPTY,
  };
  const inner = new Frame(frame.run, 1, frame.batch, frame, counting(0, 1));
  for (const { field, binding } of catches[index].variables) {
    inner.bind(binding.id, constantColumn(vectorOf(frame.run.snapshot, fields[field]), 1));
  }
  return evaluate(inputs[index + 1], inner);
}
