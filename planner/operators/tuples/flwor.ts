/** A FLWOR: a pipeline of clauses, each of which takes frames from the one before and passes frames to the next. */
import { ColumnBuilder } from '../../../vectors/column-builder.js';
import { compact } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import { mapClause, visiting } from '../../algebra/traverse.js';
import type { PhysicalOf } from '../../physical/plan.js';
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

  *evaluate(frame: Frame): Task<Column> {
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
