import type { Snapshot } from '../store/read/snapshot.js';
import { checkSequenceLength } from '../xquery/model/limits.js';
import { counting, filledInts, ints, takeInts } from '../basics/typed-arrays.js';
import type { Clock } from './clock.js';
import { assertRows, gatherRows } from './column.js';
import { thresholds } from './thresholds.js';
import type { Column } from './vector.js';

/** Not a failure: it asks the loop that made the batch to try again with fewer rows. */
export class TooWide {
  constructor(readonly batch: object) {}
}

/** What all frames of one query run share. */
export interface Workspace {
  readonly snapshot: Snapshot;
  readonly clock: Clock;
}

/**
 * A batch of tuples, one or more: the variables in scope, as columns. An expression is evaluated for all rows at once.
 * Each row extends a row of the parent frame, whose variables are fetched when first used.
 */
export class Frame {
  /** The calls of declared functions that are under way. */
  depth: number;
  /** Where a frame without a parent finds the variables that it does not bind. */
  outside: ((variable: number) => Column) | null = null;
  #columns: Map<number, Column> | null = null;

  constructor(
    readonly workspace: Workspace,
    readonly rows: number,
    /** Stands for the loop iteration that these rows belong to. */
    readonly batch: object,
    readonly parent: Frame | null = null,
    /** The parent's row for each row, ascending unless a sort made it. Null if the parent has one row. */
    readonly origins: Int32Array | null = null,
  ) {
    this.depth = parent?.depth ?? 0;
  }

  bind(variable: number, column: Column): void {
    assertRows(column, this.rows);
    (this.#columns ??= new Map()).set(variable, column);
  }

  lookup(variable: number): Column {
    let column = this.#columns?.get(variable);
    if (column) return column;
    column = this.parent
      ? gatherRows(this.parent.lookup(variable), this.origins ?? ints(this.rows))
      : this.outside!(variable);
    this.bind(variable, column);
    return column;
  }

  /** A frame whose rows extend these rows of this one. */
  extend(rows: Int32Array, batch = this.batch): Frame {
    return new Frame(this.workspace, rows.length, batch, this, rows);
  }

  /** Some of the rows, ascending. */
  select(rows: Int32Array): Frame {
    return rows.length === this.rows ? this : this.extend(rows);
  }

  row(row: number): Frame {
    return this.rows === 1 ? this : this.extend(filledInts(1, row));
  }

  /** For each row, the row of an ancestor frame that it extends. */
  rowsIn(ancestor: Frame): Int32Array {
    if (ancestor.rows === 1) return ints(this.rows);
    if (ancestor === this) return counting(0, this.rows);
    let rows = this.origins!;
    for (let frame = this.parent!; frame !== ancestor; frame = frame.parent!) {
      rows = frame.origins ? takeInts(frame.origins, rows) : ints(this.rows);
    }
    return rows;
  }

  /** Call before making a column of that many items. */
  admit(size: number): void {
    if (size <= thresholds.batchItems) return;
    if (this.rows > 1) throw new TooWide(this.batch);
    checkSequenceLength(size);
  }
}
