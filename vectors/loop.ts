import { doubles, ints, part } from '../basics/typed-arrays.js';
import type { Clock } from './clock.js';
import { singleColumn, totalLength } from './column.js';
import { TooWide, type Frame } from './frame.js';
import { numberVector, slice, take } from './reshape.js';
import type { Task } from './task.js';
import { thresholds } from './thresholds.js';
import type { Column, Vector } from './vector.js';

/** The items of one batch: one for each row of its frame. */
export class Iteration {
  constructor(
    readonly frame: Frame,
    readonly items: Vector,
    private readonly source: Column,
    private readonly rows: Int32Array,
    private readonly indexes: Int32Array,
  ) {}

  /** The position of each item in its row, after `before` others. */
  positions(before = 0, backwards = false): Column {
    const { rows, indexes } = this;
    const { starts, ends } = this.source;
    const values = doubles(rows.length);
    for (let i = 0; i < rows.length; i++) {
      values[i] = backwards ? ends[rows[i]] - indexes[i] : before + indexes[i] - starts[rows[i]] + 1;
    }
    return singleColumn(numberVector('integers', values));
  }

  /** The context-size operator: the length of each item's row. */
  sizes(): Column {
    const { rows } = this;
    const { starts, ends } = this.source;
    const values = doubles(rows.length);
    for (let i = 0; i < rows.length; i++) values[i] = ends[rows[i]] - starts[rows[i]];
    return singleColumn(numberVector('integers', values));
  }
}

/**
 * Cuts work into batches. A batch that turns out too wide is tried again with fewer rows, so a body must have no effect
 * until it has finished evaluating on the batch's frame. A body returns true to end the loop early, and so does the loop.
 */
export class Loop {
  #size = thresholds.batchRows;

  constructor(private readonly clock: Clock) {}

  *batches(total: number, body: (from: number, to: number, batch: object) => Task<boolean>): Task<boolean> {
    for (let from = 0; from < total;) {
      const to = Math.min(total, from + this.#size);
      const batch = {};
      try {
        if (yield* body(from, to, batch)) return true;
        if (this.clock.charge(to - from)) yield;
        from = to;
      } catch (error) {
        if (!(error instanceof TooWide) || error.batch !== batch) throw error;
        this.#size = Math.ceil((to - from) / 4);
      }
    }
    return false;
  }

  /** The d-join: runs the body with one row for each item of each row of the column. */
  overItems(frame: Frame, column: Column, body: (iteration: Iteration) => Task<boolean>): Task<boolean> {
    const { starts, ends, vector, dense } = column;
    // The row that the last batch began in, and the number of items before that row.
    let row = 0;
    let before = 0;
    return this.batches(totalLength(column), (from, to, batch) => {
      for (; before + ends[row] - starts[row] <= from; row++) before += ends[row] - starts[row];
      const rows = ints(to - from);
      const indexes = ints(to - from);
      enumerate(column, row, starts[row] + from - before, rows, indexes);
      const inner = frame.extend(rows, batch);
      return body(new Iteration(inner, dense ? slice(vector, from, to) : take(vector, indexes), column, rows, indexes));
    });
  }

  /** Runs the body on the given rows of a frame, in that order. */
  overRows(frame: Frame, rows: Int32Array, body: (inner: Frame) => Task<boolean>): Task<boolean> {
    return this.batches(rows.length, (from, to, batch) => body(frame.extend(part(rows, from, to), batch)));
  }
}

function enumerate({ starts, ends }: Column, row: number, index: number, rows: Int32Array, indexes: Int32Array): void {
  for (let i = 0; i < rows.length; i++) {
    while (index >= ends[row]) index = starts[++row];
    rows[i] = row;
    indexes[i] = index++;
  }
}
