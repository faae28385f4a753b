/** A FLWOR: a pipeline of clauses, each of which takes frames from the one before and passes frames to the next. */
import { counting, ints, takeInts } from '../../../basics/typed-arrays.js';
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
import { type Producer, Exchange } from '../exchange/exchange.js';
import { frameOfTuples } from '../holding/tuple-buffer.js';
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

  /** The tuples of one part, after the clauses that are cut. */
  readonly produce: Producer = (outer, consume) => {
    const { firstClause, clauses, variables } = this.plan.cut!;
    const source = this.#stages(outer, (next) => next(outer), firstClause, clauses);
    return source((frame) => consume(variables.map((id) => trim(frame.lookup(id), frame))));
  };

  /** Runs the clauses for all rows of the frame. */
  #tuples(outer: Frame, consume: TupleConsumer): Task<boolean> {
    const { cut, clauses } = this.plan;
    if (!cut) return this.#stages(outer, (next) => next(outer), 0, clauses.length)(consume);
    const exchanged: TupleSource = (next) =>
      this.#stages(
        outer,
        (last) => last(outer),
        0,
        cut.firstClause,
      )(() => {
        const loop = new Loop(this.run.clock);
        return new Exchange(this.run, cut, outer, this.produce, null).stream((columns) => {
          const { rows } = columns[0];
          return loop.overRows(frameOfTuples(outer, ints(rows), cut.variables, columns), counting(0, rows), next);
        });
      });
    return this.#stages(outer, exchanged, cut.clauses, clauses.length)(consume);
  }

  /** The clauses from index `from` up to `to`, on the tuples of `source`. */
  #stages(outer: Frame, source: TupleSource, from: number, to: number): TupleSource {
    const { run } = this;
    this.plan.clauses.slice(from, to).forEach((clause, i) => {
      const stage = clauseStage(clause, this.#operands[from + i], { run, outer, source });
      const activity = run.activityOf(clause);
      const watch = activity && new Stopwatch(activity);
      source = watch ? (next) => watch.during(stage(watch.around(next, ({ rows }) => rows))) : stage;
    });
    return source;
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
