/**
 * Built-in functions on whole columns. A function of strings and numbers brings its own kernel from the library. Those
 * here are the few that must know how columns hold sequences and nodes.
 */
import { pushAll } from '../../../basics/arrays.js';
import { ascends, bytes, doubles, ints } from '../../../basics/typed-arrays.js';
import {
  allRowsHave,
  columnOf,
  compact,
  isConstant,
  keepMarked,
  rowOf,
  singleColumn,
  trim,
} from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { positionsOf } from '../../../vectors/items.js';
import { numberVector, stringVector } from '../../../vectors/reshape.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import type { FunctionDefinition } from '../../../xquery/functions/definition.js';
import type { Run } from '../run.js';
import { areNumeric, areTextual, atomizeColumn, joinedStrings, numbersOf, numberSyntax } from './atomize.js';
import { Comparand } from './comparand.js';
import { commonDomain } from './domains.js';
import { foldRows } from './folds.js';
import { atMostOneEach } from './kernel-calls.js';

/** Gives null for what it leaves to the library, errors too. */
export type ColumnFunction = (run: Run, frame: Frame, args: readonly Column[]) => Column | null;

function having(least: number, most: number): () => ColumnFunction {
  return () =>
    (_run, _frame, [column]) =>
      allRowsHave(column, least, most) ? column : null;
}

/** By name and arity. Each call in a query gets a function of its own, which may remember what it has seen. */
const COLUMN_FUNCTIONS: Readonly<Record<string, () => ColumnFunction>> = {
  'fn:zero-or-one#1': having(0, 1),
  'fn:exactly-one#1': having(1, 1),
  'fn:one-or-more#1': having(1, Infinity),
  'fn:data#1':
    () =>
    (run, frame, [column]) =>
      atomizeColumn(run, frame, column),

  'fn:number#1': () => numberOfRows,
  'fn:name#1':
    () =>
    (run, _frame, [column]) =>
      namesOfRows(run, column, true),
  'fn:local-name#1':
    () =>
    (run, _frame, [column]) =>
      namesOfRows(run, column, false),
  'fn:string-join#1': () => stringJoin,
  'fn:string-join#2': () => stringJoin,
  'fn:index-of#2': indexOf,
  'fn:outermost#1':
    () =>
    (run, frame, [column]) =>
      unnested(run, frame, column, true),
  'fn:innermost#1':
    () =>
    (run, frame, [column]) =>
      unnested(run, frame, column, false),
  'fn:sum#1':
    () =>
    (run, frame, [column]) =>
      foldRows(run, frame, 'fn:sum', column),
};

export function columnFunctionOf({ name, parameters }: FunctionDefinition): ColumnFunction | null {
  return COLUMN_FUNCTIONS[`${name}#${parameters.length}`]?.() ?? null;
}

function numberOfRows(run: Run, frame: Frame, [input]: readonly Column[]): Column | null {
  const optional = areNumeric(input.vector) || areTextual(input.vector) ? atMostOneEach(run, input) : null;
  if (!optional) return null;
  const { vector, rows, starts, ends } = trim(optional, frame);
  const parse = numberSyntax(run.module.xpath1);
  const values = numbersOf(run, vector, (text) => parse(text) ?? NaN)!;
  const out = doubles(rows);
  for (let row = 0; row < rows; row++) out[row] = ends[row] > starts[row] ? values[starts[row]] : NaN;
  return singleColumn(numberVector('doubles', out));
}

function namesOfRows({ summary, snapshot }: Run, column: Column, prefixed: boolean): Column | null {
  const { vector, rows, starts, ends } = column;
  if (vector.kind !== 'nodes' || !allRowsHave(column, 0, 1)) return null;
  const names = new Array<string>(rows).fill('');
  for (let row = 0; row < rows; row++) {
    if (starts[row] === ends[row]) continue;
    const path = vector.paths[starts[row]];
    const { uri, local } = summary.nameOf(path);
    const prefix = prefixed && uri !== '' ? snapshot.cursor(path).prefix(vector.ordinals[starts[row]]) : '';
    names[row] = prefix === '' ? local : `${prefix}:${local}`;
  }
  return singleColumn(stringVector('strings', names));
}

/** Of stored nodes, those that lie inside no other of their row, or else those that hold no other. */
function unnested({ snapshot }: Run, frame: Frame, input: Column, outer: boolean): Column | null {
  const column = compact(input, frame);
  const { vector, rows, starts, ends } = column;
  if (vector.kind !== 'nodes') return null;
  const pres = positionsOf(snapshot, vector);
  const kept = bytes(vector.length);
  for (let row = 0; row < rows; row++) {
    if (!ascends(pres, starts[row], ends[row])) return null;
    for (let i = starts[row], covered = 0; i < ends[row]; i++) {
      const end = snapshot.ids(vector.paths[i]).end(vector.ordinals[i]);
      kept[i] = Number(outer ? pres[i] >= covered : i + 1 === ends[row] || pres[i + 1] >= end);
      covered = Math.max(covered, end);
    }
  }
  return keepMarked(column, kept);
}

function stringJoin(run: Run, frame: Frame, [items, separators]: readonly Column[]): Column | null {
  const separator = separators && isConstant(separators) ? rowOf(separators, 0) : null;
  const text = separator?.kind === 'strings' && separator.length === 1 ? separator.values[0] : null;
  return separators && text === null
    ? null
    : singleColumn(stringVector('strings', joinedStrings(run, frame, items, text ?? '')));
}

/** For a long sequence that the rows share. */
function indexOf(): ColumnFunction {
  const sequences = new Comparand();
  return (run, frame, args) => {
    const [all, wanted] = args.map((column) => trim(column, frame));
    const isShared = !all.dense && all.vector.length > thresholds.longRow && allRowsHave(wanted, 1, 1);
    const domain = isShared ? commonDomain(run, { operator: 'eq', rules: 'value' }, all.vector, wanted.vector) : null;
    const values = domain && sequences.convert(run, all.vector, domain) && domain.valuesOf(run, wanted.vector);
    if (!values) return null;
    const positions: number[] = [];
    const [starts, ends] = [ints(all.rows), ints(all.rows)];
    // Rows that find the same list share it.
    const placed = new Map<readonly number[], number>();
    for (let row = 0; row < all.rows; row++) {
      const found = sequences.digest(all.starts[row], all.ends[row]).positionsOf(values[wanted.starts[row]]);
      starts[row] = placed.get(found) ?? positions.length;
      ends[row] = starts[row] + found.length;
      if (starts[row] < positions.length) continue;
      frame.admit(ends[row]);
      placed.set(found, positions.length);
      pushAll(positions, found);
    }
    return columnOf(numberVector('integers', new Float64Array(positions)), starts, ends);
  };
}
