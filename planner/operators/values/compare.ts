/** General and value comparisons of two columns: as strings or as doubles where that is what the rules come to. */
import type { Column, Vector } from '../../../reconstruct/vector.js';
import { atomize, EMPTY, xsBoolean, type Sequence } from '../../../xquery/model/item.js';
import { singleOperand } from '../../../xquery/operators/arithmetic.js';
import { compareCodepoints } from '../../../xquery/operators/collation.js';
import { compareGeneral, compareValues, holds, type Comparison } from '../../../xquery/operators/compare.js';
import { xpath1Compare } from '../../../xquery/xpath1/operators.js';
import type { ComparisonRules } from '../../algebra/plan.js';
import { bytes } from '../../batches/arrays.js';
import { allRowsHave, booleanColumn, trim } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import type { Run } from '../../run.js';
import { areNumeric, areTextual, areUntyped, atomizeColumn, numbersOf, numberSyntax, stringsOf } from './atomize.js';
import { mapRows } from './calls.js';
import { thresholds } from '../../thresholds.js';

export interface ComparisonKind {
  readonly operator: Comparison;
  readonly rules: ComparisonRules;
}

const MIRRORED: Record<Comparison, Comparison> = { eq: 'eq', ne: 'ne', lt: 'gt', le: 'ge', gt: 'lt', ge: 'le' };

/** The operator that gives the same result with the operands exchanged. */
export function mirrored(operator: Comparison): Comparison {
  return MIRRORED[operator];
}

export function numbersHold(operator: Comparison, a: number, b: number): boolean {
  switch (operator) {
    case 'eq':
      return a === b;
    case 'ne':
      return a !== b;
    case 'lt':
      return a < b;
    case 'le':
      return a <= b;
    case 'gt':
      return a > b;
    case 'ge':
      return a >= b;
  }
}

/** What every pair of an item of `a` and an item of `b` is compared as, if that is one of these two. */
export function commonDomain(
  run: Run,
  { operator, rules }: ComparisonKind,
  a: Vector,
  b: Vector,
): 'string' | 'double' | null {
  if (!run.kernels) return null;
  if (areTextual(a) && areTextual(b))
    return rules === 'xpath1' && operator !== 'eq' && operator !== 'ne' ? 'double' : 'string';
  if (rules === 'xpath1') return (areTextual(a) || areNumeric(a)) && (areTextual(b) || areNumeric(b)) ? 'double' : null;
  if (a.kind === 'integers' && b.kind === 'integers') return 'double';
  const isDouble = (vector: Vector): boolean =>
    vector.kind === 'doubles' || (rules === 'general' && areUntyped(run, vector));
  return (areNumeric(b) && isDouble(a)) || (areNumeric(a) && isDouble(b)) ? 'double' : null;
}

type Values = readonly string[] | Float64Array;

/** Conversions of long vectors, since an invariant operand comes again with every batch. */
const converted = new WeakMap<Vector, { domain: string; values: Values | null; table?: Set<string | number> }>();

function valuesOf(run: Run, column: Column, domain: 'string' | 'double', rules: ComparisonRules): Values | null {
  const { vector } = column;
  const convert = (): Values | null =>
    domain === 'string' ? stringsOf(run, vector) : numbersOf(run, vector, numberSyntax(rules === 'xpath1'));
  if (column.dense || vector.length <= thresholds.longRow) return convert();
  if (converted.get(vector)?.domain !== domain) converted.set(vector, { domain, values: convert() });
  return converted.get(vector)!.values;
}

export function compareColumns(frame: Frame, kind: ComparisonKind, leftInput: Column, rightInput: Column): Column {
  const { run } = frame;
  const { operator, rules } = kind;
  const left = trim(leftInput, frame);
  const right = trim(rightInput, frame);
  const domain =
    rules !== 'value' || (allRowsHave(left, 1, 1) && allRowsHave(right, 1, 1))
      ? commonDomain(run, kind, left.vector, right.vector)
      : null;
  const a = domain && valuesOf(run, left, domain, rules);
  const b = a && valuesOf(run, right, domain, rules);
  if (a && b) {
    if (operator === 'eq' && (hasLongRows(left) || hasLongRows(right)))
      return booleanColumn(hashedEquality(left, a, right, b));
    if (operator !== 'eq' && (hasLongRows(left) || hasLongRows(right)))
      return booleanColumn(compareExtremes(operator, left, a, right, b));
    if (domain === 'double')
      return booleanColumn(compareNumbers(operator, left, a as Float64Array, right, b as Float64Array));
    return booleanColumn(compareStrings(operator, left, a as string[], right, b as string[]));
  }
  const operands = rules === 'general' ? [atomizeColumn(frame, left), atomizeColumn(frame, right)] : [left, right];
  return mapRows(frame, operands, ([x, y]) => compareSequences(run, kind, x, y));
}

function hasLongRows(column: Column): boolean {
  return !allRowsHave(column, 0, thresholds.longRow);
}

function compareSequences(
  { context }: Run,
  { operator, rules }: ComparisonKind,
  left: Sequence,
  right: Sequence,
): Sequence {
  if (rules === 'xpath1') return [xsBoolean(xpath1Compare(operator, left, right))];
  if (rules === 'general') {
    const others = atomize(right);
    return [xsBoolean(atomize(left).some((a) => others.some((b) => compareGeneral(operator, a, b, context))))];
  }
  const a = singleOperand(left, operator);
  const b = singleOperand(right, operator);
  return a && b ? [xsBoolean(compareValues(operator, a, b, context))] : EMPTY;
}

function compareNumbers(
  operator: Comparison,
  left: Column,
  a: Float64Array,
  right: Column,
  b: Float64Array,
): Uint8Array {
  const out = bytes(left.rows);
  for (let row = 0; row < out.length; row++) {
    for (let i = left.starts[row]; i < left.ends[row] && out[row] === 0; i++) {
      for (let j = right.starts[row]; j < right.ends[row] && out[row] === 0; j++)
        if (numbersHold(operator, a[i], b[j])) out[row] = 1;
    }
  }
  return out;
}

function compareStrings(
  operator: Comparison,
  left: Column,
  a: readonly string[],
  right: Column,
  b: readonly string[],
): Uint8Array {
  const out = bytes(left.rows);
  const equal = operator === 'eq';
  const unordered = equal || operator === 'ne';
  for (let row = 0; row < out.length; row++) {
    for (let i = left.starts[row]; i < left.ends[row] && out[row] === 0; i++) {
      for (let j = right.starts[row]; j < right.ends[row] && out[row] === 0; j++) {
        if (unordered ? (a[i] === b[j]) === equal : holds(operator, compareCodepoints(a[i], b[j]))) out[row] = 1;
      }
    }
  }
  return out;
}

/** A semi-join: the side whose rows are shared, or else the right one, goes into a hash table. */
function hashedEquality(left: Column, a: Values, right: Column, b: Values): Uint8Array {
  if (!left.dense && hasLongRows(left) && (right.dense || !hasLongRows(right)))
    return hashedEquality(right, b, left, a);
  const out = bytes(left.rows);
  let table = new Set<string | number>();
  for (let row = 0; row < out.length; row++) {
    const start = right.starts[row];
    const end = right.ends[row];
    if (row === 0 || start !== right.starts[row - 1] || end !== right.ends[row - 1]) {
      const entry = end - start === b.length ? converted.get(right.vector) : undefined;
      const kept = entry?.values === b ? entry : undefined;
      table = kept?.table ?? new Set<string | number>(b.slice(start, end));
      table.delete(NaN);
      if (kept) kept.table = table;
    }
    for (let i = left.starts[row]; i < left.ends[row] && out[row] === 0; i++) if (table.has(a[i])) out[row] = 1;
  }
  return out;
}

type Value = string | number;

function differenceOf(a: Value, b: Value): number {
  if (typeof a === 'string') return compareCodepoints(a, b as string);
  return a === b ? 0 : a - (b as number);
}

/** For each row its least and its greatest value, and NaN if it has one. They decide any comparison but equality. */
function extremesOf({ rows, starts, ends }: Column, values: Values): Value[][] {
  const extremes = new Array<Value[]>(rows);
  for (let row = 0; row < rows; row++) {
    const shared = row > 0 && starts[row] === starts[row - 1] && ends[row] === ends[row - 1];
    extremes[row] = shared ? extremes[row - 1] : extremesAmong(values, starts[row], ends[row]);
  }
  return extremes;
}

function extremesAmong(values: Values, from: number, to: number): Value[] {
  let least: Value | undefined;
  let greatest: Value | undefined;
  let nan: Value | undefined;
  for (let i = from; i < to; i++) {
    const value = values[i];
    if (Number.isNaN(value)) nan = value;
    else {
      if (least === undefined || differenceOf(value, least) < 0) least = value;
      if (greatest === undefined || differenceOf(value, greatest) > 0) greatest = value;
    }
  }
  return [least, greatest, nan].filter((value) => value !== undefined);
}

function compareExtremes(operator: Comparison, left: Column, a: Values, right: Column, b: Values): Uint8Array {
  const others = extremesOf(right, b);
  return Uint8Array.from(extremesOf(left, a), (values, row) =>
    Number(values.some((x) => others[row].some((y) => numbersHold(operator, differenceOf(x, y), 0)))),
  );
}
