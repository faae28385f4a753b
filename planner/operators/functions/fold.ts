/** `fold-left` and its kin. The source streams in batches, and only the step runs row by row. */
import { counting } from '../../../basics/typed-arrays.js';
import { constantColumn, singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { Loop } from '../../../vectors/loop.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { columnOfValues } from '../control/row-by-row.js';
import { Operator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import { Row } from '../rows/row.js';
import { NOTHING, valueOfRow, vectorOfValue, type Value } from '../rows/value.js';
import { RunningSum } from './running-sum.js';

/** One batch of items, which may belong to several folds. */
interface Batch {
  readonly frame: Frame;
  /** For each row, the index of its accumulator in `results`. */
  readonly owners: Int32Array;
  readonly results: Value[];
}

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
  readonly #sum = RunningSum.of(this.plan, this.builder);
  readonly #condition =
    this.plan.testsAhead && this.plan.step.kind === 'if'
      ? this.builder.build(this.plan.step.branches[0].condition)
      : null;

  *evaluate(frame: Frame): Task<Column> {
    const { snapshot, clock } = this.run;
    const initial = yield* this.#initial.evaluate(frame);
    let results = Array.from({ length: frame.rows }, (_, row) => valueOfRow(snapshot, initial, row));
    const loop = new Loop(clock);
    const { item } = this.plan;
    const foldBatch = this.#foldBatch.bind(this);
    const foldItems = (items: Column): Task<boolean> =>
      loop.overItems(frame, items, function* ({ frame: inner, items: vector }) {
        inner.bind(item, singleColumn(vector));
        // On a copy, since the batch may be tried again.
        const batch = { frame: inner, owners: inner.rowsIn(frame), results: results.slice() };
        yield* foldBatch(batch, frame.rows === 1);
        results = batch.results;
        return false;
      });
    if (frame.rows > 1) yield* foldItems(yield* this.#source.evaluate(frame));
    else yield* this.#source.stream(frame, (batch) => foldItems(constantColumn(batch, 1)));
    return columnOfValues(frame, results);
  }

  *#foldBatch(batch: Batch, isOneFold: boolean): Task {
    const { frame, owners, results } = batch;
    for (const [i, part] of this.#parts.entries()) frame.bind(this.plan.parts[i].variable, yield* part.evaluate(frame));
    let row = this.#sum ? yield* this.#sum.add(frame, owners, results) : 0;
    let patience = this.#condition && isOneFold ? thresholds.idleSteps : Infinity;
    while (row < frame.rows) {
      row = yield* this.#stepFrom(batch, row, patience);
      const changing = row < frame.rows ? yield* this.#nextChange(batch, row) : row;
      if (changing === null) patience = Infinity;
      else row = changing;
    }
  }

  /** Takes steps until `patience` of them on end have left the accumulator as it was. Returns the next row. */
  *#stepFrom({ frame, owners, results }: Batch, row: number, patience: number): Task<number> {
    const { snapshot, machine, clock } = this.run;
    const inputs = this.#inputs.map(({ id, isRead, slot }) => ({ slot, column: isRead ? frame.lookup(id) : null }));
    let tuple = Row.inFrame(this.builder.slots, frame, row);
    let idle = 0;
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
        idle = value === results[owners[row]] ? idle + 1 : 0;
        results[owners[row]] = value;
        if (++row === frame.rows || idle === patience) return NOTHING;
      }
      return machine.later(null, proceed, null, null);
    };
    yield machine.drive(() => proceed(step()));
    return row;
  }

  /**
   * Tests growing stretches with the accumulator as it is, and returns the first row whose step may change it. Null after
   * an error, which the steps themselves may never meet.
   */
  *#nextChange({ frame, results: [accumulated] }: Batch, row: number): Task<number | null> {
    const { accumulator, step } = this.plan;
    const { otherwise } = step as PhysicalOf<'if'>;
    const changes = Number(otherwise.kind === 'variable' && otherwise.id === accumulator);
    const value = vectorOfValue(this.run.snapshot, accumulated);
    for (let size = 4 * thresholds.idleSteps; row < frame.rows; size *= 4) {
      const ahead = frame.extend(counting(row, Math.min(frame.rows, row + size)));
      ahead.bind(accumulator, constantColumn(value, ahead.rows));
      try {
        const found = (yield* this.#condition!.test(ahead)).indexOf(changes);
        if (found >= 0) return row + found;
      } catch (error) {
        if (this.run.isCatchable(error)) return null;
        throw error;
      }
      row += ahead.rows;
    }
    return row;
  }
}
