/** Making and reshaping columns. Most of these move only the row bounds, and leave the items where they are. */
import { bytes, counting, doubles, filledInts, indexesOf, ints, part, takeInts } from '../basics/typed-arrays.js';
import { rangeEnd, rangeStart, type PositionRange } from './position-range.js';
import { booleanVector, isSameItem, NO_ITEMS, slice, take } from './reshape.js';
import type { Column, Vector } from './vector.js';

/** Throws if a vector of that size may not be made. */
export interface Budget {
  admit(size: number): void;
}

const ZERO = Int32Array.of(0);
const ONE = Int32Array.of(1);

export function columnOf(vector: Vector, starts: Int32Array, ends: Int32Array): Column {
  return { rows: starts.length, vector, starts, ends, dense: false, single: false };
}

/** One item in each row. */
export function singleColumn(vector: Vector): Column {
  const rows = vector.length;
  if (rows === 1) return { rows, vector, starts: ZERO, ends: ONE, dense: true, single: true };
  return { rows, vector, starts: counting(0, rows), ends: counting(1, rows + 1), dense: true, single: true };
}

export function booleanColumn(values: Uint8Array): Column {
  return singleColumn(booleanVector(values));
}

/** `offsets` has one more entry than there are rows. */
export function denseColumn(vector: Vector, offsets: Int32Array): Column {
  const rows = offsets.length - 1;
  let single = vector.length === rows;
  for (let row = 1; single && row < rows; row++) single = offsets[row] === row;
  return { rows, vector, starts: part(offsets, 0, rows), ends: part(offsets, 1, rows + 1), dense: true, single };
}

/** For rows that lie back to back from 0 and cover the vector. */
export function packedColumn(vector: Vector, starts: Int32Array, ends: Int32Array): Column {
  const rows = starts.length;
  let single = vector.length === rows;
  for (let row = 1; single && row < rows; row++) single = starts[row] === row;
  return { rows, vector, starts, ends, dense: true, single: single && ends[rows - 1] - starts[rows - 1] === 1 };
}

/** The whole vector in every row. */
export function constantColumn(vector: Vector, rows: number): Column {
  if (rows > 1) return columnOf(vector, ints(rows), filledInts(rows, vector.length));
  if (vector.length === 1) return singleColumn(vector);
  return { rows, vector, starts: ZERO, ends: filledInts(1, vector.length), dense: true, single: false };
}

export function emptyColumn(rows: number): Column {
  return denseColumn(NO_ITEMS, ints(rows + 1));
}

/** The same rows over a vector whose items correspond one to one. */
export function withVector({ rows, starts, ends, dense, single }: Column, vector: Vector): Column {
  return { rows, vector, starts, ends, dense, single };
}

/** The number of rows of columns that belong together. */
export function commonRows(columns: readonly Column[]): number {
  const { rows } = columns[0];
  for (const column of columns) assertRows(column, rows);
  return rows;
}

export function assertRows(column: Column, rows: number): void {
  if (column.rows !== rows) throw new Error(`A column has ${column.rows} rows where ${rows} are expected.`);
}

export function rowOf({ vector, starts, ends }: Column, row: number): Vector {
  return slice(vector, starts[row], ends[row]);
}

export function gatherRows(column: Column, rows: Int32Array): Column {
  if (column.rows === 1) return constantColumn(rowOf(column, 0), rows.length);
  if (column.single) return singleColumn(take(column.vector, rows));
  return pickRows(column, rows);
}

/** The same, over the column's own vector. */
export function pickRows(column: Column, rows: Int32Array): Column {
  return columnOf(column.vector, takeInts(column.starts, rows), takeInts(column.ends, rows));
}

/** For a dense column. */
export function rowOfEachItem({ vector, rows, starts, ends }: Column): Int32Array {
  const out = ints(vector.length);
  for (let row = 1; row < rows; row++) for (let i = starts[row]; i < ends[row]; i++) out[i] = row;
  return out;
}

/** Both are dense, and `parts` has a row for each item of `groups`. Each row of the result joins those of one group. */
export function regroup(parts: Column, groups: Column): Column {
  if (parts.single) return withVector(groups, parts.vector);
  const offsets = ints(groups.rows + 1);
  for (let row = 0; row < groups.rows; row++)
    offsets[row + 1] = groups.ends[row] === 0 ? 0 : parts.ends[groups.ends[row] - 1];
  return denseColumn(parts.vector, offsets);
}

/** Whether the row is plainly the same as the one before it. */
export function repeatsRow({ vector, starts, ends }: Column, row: number): boolean {
  const length = ends[row] - starts[row];
  if (length !== ends[row - 1] - starts[row - 1]) return false;
  return (
    length === 0 ||
    starts[row] === starts[row - 1] ||
    (length === 1 && isSameItem(vector, starts[row - 1], starts[row]))
  );
}

export function totalLength({ rows, vector, starts, ends, dense }: Column): number {
  if (dense) return vector.length;
  let total = 0;
  for (let row = 0; row < rows; row++) total += ends[row] - starts[row];
  return total;
}

export function allRowsHave({ rows, starts, ends, single }: Column, least: number, most: number): boolean {
  if (single) return least <= 1 && most >= 1;
  for (let row = 0; row < rows; row++)
    if (ends[row] - starts[row] < least || ends[row] - starts[row] > most) return false;
  return true;
}

/** Whether all rows share the same items. */
export function isConstant({ rows, starts, ends }: Column): boolean {
  for (let row = 1; row < rows; row++) if (starts[row] !== starts[0] || ends[row] !== ends[0]) return false;
  return true;
}

/** The same rows, back to back. */
export function compact(column: Column, budget: Budget): Column {
  if (column.dense) return column;
  const { rows, starts, ends } = column;
  if (rows === 1) return constantColumn(rowOf(column, 0), 1);
  const total = totalLength(column);
  budget.admit(total);
  const indexes = ints(total);
  const offsets = ints(rows + 1);
  for (let row = 0, length = 0; row < rows; row++) {
    for (let i = starts[row]; i < ends[row]; i++) indexes[length++] = i;
    offsets[row + 1] = length;
  }
  return denseColumn(take(column.vector, indexes), offsets);
}

/** The same rows with no item left over, so that a kernel may map the vector. Rows go on sharing their items. */
export function trim(column: Column, budget: Budget): Column {
  if (column.dense) return column;
  const { rows, starts, ends, vector } = column;
  if (isConstant(column)) return constantColumn(rowOf(column, 0), rows);
  if (totalLength(column) <= vector.length) return compact(column, budget);
  // Where each index is the start of some rows, the furthest that one of them reaches.
  const reach = ints(vector.length + 1);
  for (let row = 0; row < rows; row++) reach[starts[row]] = Math.max(reach[starts[row]], ends[row]);
  const used = bytes(vector.length);
  for (let i = 0, covered = 0; i < used.length; i++) {
    covered = Math.max(covered, reach[i]);
    used[i] = i < covered ? 1 : 0;
  }
  return keepMarked(column, used);
}

export function nonEmptyRows({ rows, starts, ends }: Column): Uint8Array {
  const out = bytes(rows);
  for (let row = 0; row < rows; row++) out[row] = ends[row] > starts[row] ? 1 : 0;
  return out;
}

export function lengthsOfRows({ rows, starts, ends }: Column): Float64Array {
  const out = doubles(rows);
  for (let row = 0; row < rows; row++) out[row] = ends[row] - starts[row];
  return out;
}

export function keepPositions(column: Column, range: PositionRange): Column {
  if (range.first === 1 && range.last === Infinity) return column;
  const { rows } = column;
  const starts = ints(rows);
  const ends = ints(rows);
  for (let row = 0; row < rows; row++) {
    starts[row] = rangeStart(range, column.starts[row], column.ends[row]);
    ends[row] = rangeEnd(range, column.starts[row], column.ends[row]);
  }
  return columnOf(column.vector, starts, ends);
}

/** The items that the mask marks. It has an entry for each item of the vector. */
export function keepMarked(column: Column, mask: Uint8Array): Column {
  const kept = indexesOf(mask, 1);
  if (kept.length === mask.length) return column;
  const before = ints(mask.length + 1);
  for (let i = 0; i < mask.length; i++) before[i + 1] = before[i] + mask[i];
  const make = column.dense ? packedColumn : columnOf;
  return make(take(column.vector, kept), takeInts(before, column.starts), takeInts(before, column.ends));
}
