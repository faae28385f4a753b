/** Putting columns together from the results of several batches or branches. */
import { ints } from '../basics/typed-arrays.js';
import { assertRows, columnOf, compact, denseColumn, totalLength, trim } from './column.js';
import type { Frame } from './frame.js';
import { concat, take } from './reshape.js';
import type { Column, Vector } from './vector.js';

/** Concatenates, for each row of a frame, what its descendant frames give. They must come in order. */
export class ColumnBuilder {
  readonly #parts: Vector[] = [];
  readonly #offsets: Int32Array;
  #length = 0;
  #whole: Column | null = null;

  constructor(private readonly frame: Frame) {
    this.#offsets = ints(frame.rows + 1);
  }

  append(from: Frame, column: Column): void {
    assertRows(column, from.rows);
    if (from === this.frame) {
      this.#whole = column;
      return;
    }
    const { vector, starts, ends, rows } = compact(column, from);
    this.frame.admit((this.#length += vector.length));
    this.#parts.push(vector);
    const offsets = this.#offsets;
    if (this.frame.rows === 1) {
      offsets[1] += vector.length;
      return;
    }
    const origins = from.rowsIn(this.frame);
    for (let row = 0; row < rows; row++) offsets[origins[row] + 1] += ends[row] - starts[row];
  }

  build(): Column {
    if (this.#whole) return this.#whole;
    const offsets = this.#offsets;
    for (let row = 1; row < offsets.length; row++) offsets[row] += offsets[row - 1];
    return denseColumn(concat(this.frame.workspace.snapshot, this.#parts), offsets);
  }
}

/** A column for some rows of a frame. */
export interface Branch {
  readonly rows: Int32Array;
  readonly column: Column;
}

/** Rows that no branch has are empty. */
export function mergeBranches(frame: Frame, branches: readonly Branch[], rows = frame.rows): Column {
  for (const branch of branches) assertRows(branch.column, branch.rows.length);
  if (branches.length === 1 && branches[0].rows.length === rows) return branches[0].column;
  const starts = ints(rows);
  const ends = ints(rows);
  const vectors: Vector[] = [];
  let base = 0;
  for (const branch of branches) {
    const column = branches.length === 1 ? branch.column : trim(branch.column, frame);
    for (let i = 0; i < column.rows; i++) {
      starts[branch.rows[i]] = base + column.starts[i];
      ends[branch.rows[i]] = base + column.ends[i];
    }
    vectors.push(column.vector);
    if (branches.length > 1) frame.admit((base += column.vector.length));
  }
  return columnOf(concat(frame.workspace.snapshot, vectors), starts, ends);
}

/** Each row is the concatenation of that row of all the columns. */
export function concatRows(frame: Frame, all: readonly Column[]): Column {
  const columns = all.map((column) => trim(column, frame));
  const total = columns.reduce((sum, column) => sum + totalLength(column), 0);
  frame.admit(total);
  const vector = concat(
    frame.workspace.snapshot,
    columns.map((column) => column.vector),
  );
  if (frame.rows === 1) return denseColumn(vector, Int32Array.of(0, total));
  const indexes = ints(total);
  const offsets = ints(frame.rows + 1);
  for (let row = 0, length = 0; row < frame.rows; row++) {
    let base = 0;
    for (const column of columns) {
      for (let i = column.starts[row]; i < column.ends[row]; i++) indexes[length++] = base + i;
      base += column.vector.length;
    }
    offsets[row + 1] = length;
  }
  return denseColumn(take(vector, indexes), offsets);
}
