/** `if`, which also runs both kinds of switch. A branch runs on the rows that reach it, so it raises no other errors. */
import { counting, indexesOf, ints, takeInts } from '../../../basics/typed-arrays.js';
import { mergeBranches, type Branch } from '../../../vectors/column-builder.js';
import type { Frame } from '../../../vectors/frame.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { StreamingOperator, type Consumer } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { truthOfValue, type Value } from '../rows/value.js';

export class IfOperator extends StreamingOperator<PhysicalOf<'if'>> {
  readonly #conditions = this.plan.branches.map(({ condition }) => this.builder.build(condition));
  /** The last is that of `else`. */
  readonly #results = [...this.plan.branches.map(({ result }) => result), this.plan.otherwise].map((result) =>
    this.builder.build(result),
  );

  *evaluate(frame: Frame): Task<Column> {
    const branches: Branch[] = [];
    let rest = counting(0, frame.rows);
    for (let i = 0; rest.length > 0; i++) {
      let rows = rest;
      if (i < this.#conditions.length) {
        const truths = yield* this.#conditions[i].test(frame.select(rest));
        rows = takeInts(rest, indexesOf(truths, 1));
        rest = takeInts(rest, indexesOf(truths, 0));
      } else rest = ints(0);
      if (rows.length > 0) branches.push({ rows, column: yield* this.#results[i].evaluate(frame.select(rows)) });
    }
    return mergeBranches(frame, branches);
  }

  override *stream(frame: Frame, consume: Consumer): Task<boolean> {
    let branch = 0;
    while (branch < this.#conditions.length && (yield* this.#conditions[branch].test(frame))[0] === 0) branch++;
    return yield* this.#results[branch].stream(frame, consume);
  }

  override value(row: Row): Outcome {
    return this.#choose(0, row, false);
  }

  override emit(row: Row): Outcome {
    return this.#choose(0, row, true);
  }

  #choose(branch: number, row: Row, prints: boolean): Outcome {
    for (; branch < this.#conditions.length; branch++) {
      const condition = this.#conditions[branch].value(row);
      if (condition === null) return this.run.machine.later(this, this.#resume, branch, { row, prints });
      if (this.#holds(condition, branch)) break;
    }
    return prints ? this.#results[branch].emit(row) : this.#results[branch].value(row);
  }

  #resume(condition: Value, branch: number, { row, prints }: { row: Row; prints: boolean }): Outcome {
    if (!this.#holds(condition, branch)) return this.#choose(branch + 1, row, prints);
    return prints ? this.#results[branch].emit(row) : this.#results[branch].value(row);
  }

  #holds(condition: Value, branch: number): boolean {
    this.run.at = this.plan.branches[branch].condition.at;
    return truthOfValue(this.run.snapshot, condition);
  }
}
