/** A FLWOR: a pipeline of clauses, each of which takes frames from the one before and passes frames to the next. */
import { ints, takeInts } from '../../../basics/typed-arrays.js';
import { ColumnBuilder } from '../../../vectors/column-builder.js';
import { columnOf, compact, packedColumn, singleColumn, trim } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { Loop } from '../../../vectors/loop.js';
import { slice, concat } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import type { ClauseOf } from '../../algebra/plan.js';
import { mapClause, visiting } from '../../algebra/traverse.js';
import type { Physical, PhysicalOf } from '../../physical/plan.js';
import { evaluateRows } from '../control/row-by-row.js';
import { Stopwatch } from '../measure.js';
import { assertOneRow, StreamingOperator, streamVector, type Consumer, type Operator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { clauseStage } from './clauses.js';
import { RowLoops } from './row-loops.js';
import type { TupleConsumer, TupleSource } from './stage.js';

export class FlworOperator extends StreamingOperator<PhysicalOf<'flwor'>> {
  readonly #operands = this.plan.clauses.map((clause) => {
    const operands: Operator[] = [];
    mapClause(
      clause,
      visiting((operand) => operands.push(this.builder.build(operand))),
    );
    return operands;
  });
  readonly #result = this.builder.build(this.plan.result);
  readonly #rows = RowLoops.of(this.plan.clauses, this.#operands, this.#result, this.builder);

  /** Runs the clauses for all rows of the frame. */
  #tuples(outer: Frame, consume: TupleConsumer): Task<boolean> {
    const { run } = this;
    let source: TupleSource = (next) => next(outer);
    this.plan.clauses.forEach((clause, i) => {
      const stage = clauseStage(clause, this.#operands[i], { run, outer, source });
      const activity = run.activityOf(clause);
      const watch = activity && new Stopwatch(activity);
      source = watch ? (next) => watch.during(stage(watch.around(next, ({ rows }) => rows))) : stage;
    });
    return source(consume);
  }

  /** Maps each item once, however many rows have it. The rows of the result share their items likewise. */
  *#mapSharedItems(frame: Frame, { variable }: ClauseOf<'for', Physical>): Task<Column> {
    const { vector, starts, ends, dense } = trim(yield* this.#operands[0][0].evaluate(frame), frame);
    const activity = this.run.activityOf(this.plan.clauses[0]);
    if (activity) activity.rows += vector.length;
    const result = this.#result;
    const parts: Vector[] = [];
    const offsets = ints(vector.length + 1);
    const first = frame.row(0);
    yield* new Loop(this.run.clock).batches(vector.length, function* (from, to, batch) {
      const inner = first.extend(ints(to - from), batch);
      inner.bind(variable, singleColumn(slice(vector, from, to)));
      const mapped = compact(yield* result.evaluate(inner), inner);
      frame.admit(offsets[from] + mapped.vector.length);
      for (let i = from; i < to; i++) offsets[i + 1] = offsets[from] + mapped.ends[i - from];
      parts.push(mapped.vector);
      return false;
    });
    const make = dense ? packedColumn : columnOf;
    return make(concat(this.run.snapshot, parts), takeInts(offsets, starts), takeInts(offsets, ends));
  }

  *evaluate(frame: Frame): Task<Column> {
    const [loop] = this.plan.clauses;
    if (this.plan.closed && loop.kind === 'for' && frame.rows > 1) return yield* this.#mapSharedItems(frame, loop);
    const result = this.#result;
    const out = new ColumnBuilder(frame);
    yield* this.#tuples(frame, function* (inner) {
      out.append(inner, yield* result.evaluate(inner));
      return false;
    });
    return out.build();
  }

  override stream(frame: Frame, consume: Consumer): Task<boolean> {
    assertOneRow(frame);
    const { run } = this;
    const { slots, printer } = this.builder;
    const result = this.#result;
    const prints = this.plan.rowByRow && printer !== null;
    return this.#tuples(frame, function* (inner) {
      if (prints) {
        yield* evaluateRows(inner, run, slots, (row) => result.emit(row));
        return false;
      }
      if (inner.rows === 1) return yield* result.stream(inner, consume);
      return yield* streamVector(compact(yield* result.evaluate(inner), inner).vector, run, consume);
    });
  }

  override value(row: Row): Outcome {
    return this.#rows ? this.#rows.run(row, false) : super.value(row);
  }

  override emit(row: Row): Outcome {
    return this.#rows ? this.#rows.run(row, true) : super.emit(row);
  }
}
