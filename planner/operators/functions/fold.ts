/** `fold-left` and its kin. The source streams in batches, and only the step runs row by row. */
import { allRowsHave, compact, constantColumn, singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { Loop } from '../../../vectors/loop.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import { xsDouble, xsInteger } from '../../../xquery/model/item.js';
import { XS_DOUBLE, XS_INTEGER } from '../../../xquery/types/atomic-type.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { columnOfValues } from '../control/row-by-row.js';
import { Operator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import { Row } from '../rows/row.js';
import { NOTHING, valueOfRow, type Value } from '../rows/value.js';
import { doublesOf } from '../values/folds.js';

export class FoldOperator extends Operator<PhysicalOf<'fold'>> {
  readonly #source = this.builder.build(this.plan.source);
  readonly #initial = this.builder.build(this.plan.initial);
  readonly #step = this.builder.build(this.plan.step);
  /** The variables that change from item to item. Those that had no slot once the step was built are seldom read. */
  readonly #inputs = [this.plan.item, ...this.plan.parts.map(({ variable }) => variable)].map((id) => ({
    id,
    isRead: this.builder.slots.has(id),
    slot: this.builder.slots.of(id),
  }));
  readonly #parts = this.plan.parts.map(({ value }) => this.builder.build(value));
  readonly #slot = this.builder.slots.of(this.plan.accumulator);
  readonly #addend = this.#buildAddend();

  *evaluate(frame: Frame): Task<Column> {
    const { snapshot, clock } = this.run;
    const initial = yield* this.#initial.evaluate(frame);
    let results = Array.from({ length: frame.rows }, (_, row) => valueOfRow(snapshot, initial, row));
    const loop = new Loop(clock);
    const { item } = this.plan;
    const foldBatch = this.#foldBatch.bind(this);
    const foldItems = (items: Column): Task<boolean> =>
      loop.overItems(frame, items, function* ({ frame: inner, items: batch }) {
        inner.bind(item, singleColumn(batch));
        // On a copy, since the batch may be tried again.
        results = yield* foldBatch(inner, inner.rowsIn(frame), results.slice());
        return false;
      });
    if (frame.rows > 1) yield* foldItems(yield* this.#source.evaluate(frame));
    else yield* this.#source.stream(frame, (batch) => foldItems(constantColumn(batch, 1)));
    return columnOfValues(frame, results);
  }

  /** `owners` has, for each row, the index of its accumulator in `results`. */
  *#foldBatch(frame: Frame, owners: Int32Array, results: Value[]): Task<Value[]> {
    const { snapshot, machine, clock } = this.run;
    for (const [i, part] of this.#parts.entries()) frame.bind(this.plan.parts[i].variable, yield* part.evaluate(frame));
    let row = this.#addend ? this.#addNumbers(yield* this.#addend.evaluate(frame), frame, owners, results) : 0;
    const inputs = this.#inputs.map(({ id, isRead, slot }) => ({ slot, column: isRead ? frame.lookup(id) : null }));
    let tuple = Row.inFrame(this.builder.slots, frame, row);
    const step = (): Outcome => {
      // The items of one fold share the variables from outside it.
      if (owners[row] !== owners[tuple.outerRow]) tuple = Row.inFrame(this.builder.slots, frame, row);
      tuple.outerRow = row;
      for (const { slot, column } of inputs)
        tuple.values[slot] = column ? valueOfRow(snapshot, column, row) : undefined;
      tuple.values[this.#slot] = results[owners[row]];
      return this.#step.value(tuple);
    };
    const proceed = (value: Outcome): Outcome => {
      for (; value !== null; value = clock.charge(0) ? machine.defer(step, true) : step()) {
        results[owners[row]] = value;
        if (++row === frame.rows) return NOTHING;
      }
      return machine.later(null, proceed, null, null);
    };
    if (row < frame.rows) yield machine.drive(() => proceed(step()));
    return results;
  }

  /** Takes the steps on an array for as long as they add plain numbers, and returns the number of rows that are done. */
  #addNumbers(column: Column, frame: Frame, owners: Int32Array, results: Value[]): number {
    if (!allRowsHave(column, 1, 1)) return 0;
    const { vector } = compact(column, frame);
    const integers = vector.kind === 'integers';
    const values = integers ? vector.values : doublesOf(this.run, vector);
    let row = 0;
    while (values && row < frame.rows) {
      const owner = owners[row];
      const before = results[owner];
      if (!(before instanceof Atomic) || typeof before.value !== 'number') break;
      if (before.type !== XS_DOUBLE && before.type !== XS_INTEGER) break;
      const isExact = integers && before.type === XS_INTEGER;
      let [sum, end] = [before.value, row];
      for (; end < frame.rows && owners[end] === owner; end++) {
        sum += values[end];
        if (isExact && !Number.isSafeInteger(sum)) return row;
      }
      results[owner] = isExact ? xsInteger(sum) : xsDouble(sum);
      row = end;
    }
    return row;
  }

  /** The other operand, if the step is the sum of the accumulator and a variable or a constant. */
  #buildAddend(): Operator | null {
    const { step, accumulator } = this.plan;
    if (step.kind !== 'arithmetic' || step.operator !== '+' || !this.run.kernels || this.run.module.xpath1) return null;
    const others = [step.left, step.right].filter((each) => each.kind !== 'variable' || each.id !== accumulator);
    const isPlain = others.length === 1 && (others[0].kind === 'variable' || others[0].kind === 'constant');
    return isPlain ? this.builder.build(others[0]) : null;
  }
}
