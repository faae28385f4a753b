import type { Column } from '../../reconstruct/vector.js';
import { checkSequenceLength } from '../../xquery/model/limits.js';
import type { Plan } from '../algebra/plan.js';
import type { Run } from '../run.js';
import { counting, ints, takeInts } from './arrays.js';
import { assertRows, gatherRows } from './column.js';
import { thresholds } from '../thresholds.js';

/** Not a failure: it asks the loop that made the batch to try again with fewer rows. */
export class TooWide {
  constructor(readonly batch: object) {}
}

/**
 * A batch of tuples, one or more: the variables in scope, as columns. An expression is evaluated for all rows at once.
 * Each row extends a row of the parent frame, whose variables are fetched when first used.
 */
export class Frame {
  #own: Map<number, Column> | null = null;
  #inherited: Map<number, Column> | null = null;
  #caches: Map<Plan, unknown> | null = null;

  constructor(
    readonly run: Run,
    readonly rows: number,
    /** Stands for the loop iteration that these rows belong to. */
    readonly batch: object,
    readonly parent: Frame | null = null,
    /** The parent's row for each row, ascending unless a sort made it. Null if the parent has one row. */
    readonly origins: Int32Array | null = null,
  ) {}

  bind(variable: number, column: Column): void {
    assertRows(column, this.rows);
    (this.#own ??= new Map()).set(variable, column);
  }

  lookup(variable: number): Column {
    let column = this.#own?.get(variable) ?? this.#inherited?.get(variable);
    if (column) return column;
    column = gatherRows(this.parent!.lookup(variable), this.origins ?? ints(this.rows));
    (this.#inherited ??= new Map()).set(variable, column);
    return column;
  }

  /** Some of the rows, ascending. */
  select(rows: Int32Array, batch = this.batch): Frame {
    return rows.length === this.rows ? this : new Frame(this.run, rows.length, batch, this, rows);
  }

  row(row: number): Frame {
    return this.rows === 1 ? this : this.select(Int32Array.of(row));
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

  /** The innermost frame that binds one of the variables: an expression over them is the same for each of its rows. */
  home(variables: readonly number[]): Frame {
    if (variables.length === 0) return this.run.top;
    const own = this.#own;
    return own && variables.some((variable) => own.has(variable)) ? this : this.parent!.home(variables);
  }

  /** A frame of one row that has the variables' values, if those are the same in all rows. */
  uniform(variables: readonly number[]): Frame | null {
    if (this.rows === 1) return this;
    const home = this.home(variables);
    if (home.rows === 1) return home;
    const rows = this.rowsIn(home);
    return rows.every((row) => row === rows[0]) ? home.row(rows[0]) : null;
  }

  /** What an operator keeps for as long as this frame lives. */
  cache<T>(plan: Plan, create: () => T): T {
    const caches = (this.#caches ??= new Map());
    if (!caches.has(plan)) caches.set(plan, create());
    return caches.get(plan) as T;
  }

  /** Call before making a column of that many items. */
  admit(size: number): void {
    if (size <= thresholds.batchItems) return;
    if (this.rows > 1) throw new TooWide(this.batch);
    checkSequenceLength(size);
  }
}
