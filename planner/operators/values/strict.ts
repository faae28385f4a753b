/** The operators that evaluate all their operands first, and then compute a result from the values. */
import type { Frame } from '../../../vectors/frame.js';
import { mapRows } from '../../../vectors/map-rows.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import type { Sequence } from '../../../xquery/model/item.js';
import type { Physical } from '../../physical/plan.js';
import { evaluateAll, Operator, type Builder } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import {
  columnOfValue,
  isList,
  Items,
  sequenceOfValue,
  valueOfRow,
  valueOfSequence,
  type Value,
} from '../rows/value.js';

export abstract class StrictOperator<Plan extends Physical> extends Operator<Plan> {
  protected readonly operands: readonly Operator[];

  constructor(plan: Plan, builder: Builder, operands: readonly Physical[]) {
    super(plan, builder);
    this.operands = operands.map((operand) => builder.build(operand));
  }

  /** What the operator means. It gets a new array each time. */
  protected abstract onSequences(args: Sequence[]): Sequence;

  protected onColumns(frame: Frame, columns: readonly Column[]): Column {
    return mapRows(frame, columns, (args) => this.onSequences(args));
  }

  protected onValues(values: readonly Value[], row: Row): Value {
    const { snapshot } = this.run;
    const args = new Array<Sequence>(values.length);
    for (let i = 0; i < args.length; i++) {
      const value = values[i];
      if (value instanceof Items && value.length > thresholds.longestRowByRow && !isList(value.source))
        return this.asBatch(values, row);
      args[i] = sequenceOfValue(snapshot, value);
    }
    return valueOfSequence(this.onSequences(args));
  }

  protected asBatch(values: readonly Value[], row: Row): Value {
    const { snapshot } = this.run;
    const columns = values.map((value) => columnOfValue(snapshot, value));
    return valueOfRow(snapshot, this.onColumns(row.toFrame(), columns), 0);
  }

  *evaluate(frame: Frame): Task<Column> {
    const columns = yield* evaluateAll(this.operands, frame);
    if (
      this.run.clock.charge(
        columns.reduce((items, { dense, vector }) => items + (dense ? vector.length : 0), frame.rows),
      )
    )
      yield;
    this.run.at = this.plan.at;
    return this.onColumns(frame, columns);
  }

  override value(row: Row): Outcome {
    return (this.value = this.#rowEvaluator())(row);
  }

  /** A closure, since code that all subclasses share is slow to read the fields of `this`. It takes the place of `value`. */
  #rowEvaluator(): (row: Row) => Outcome {
    const { operands, run } = this;
    const { at } = this.plan;
    const onValues = this.onValues.bind(this);
    const valueFrom = (index: number, row: Row, values: Value[]): Outcome => {
      for (; index < operands.length; index++) {
        const value = operands[index].value(row);
        if (value === null) return run.machine.later(null, resume, index, { row, values });
        values[index] = value;
      }
      run.at = at;
      return onValues(values, row);
    };
    const resume = (value: Value, index: number, { row, values }: { row: Row; values: Value[] }): Outcome => {
      values[index] = value;
      return valueFrom(index + 1, row, values);
    };
    return (row) => valueFrom(0, row, new Array<Value>(operands.length));
  }
}

/** A strict operator that is defined on columns. One row goes through the same code. */
export abstract class ColumnOperator<Plan extends Physical> extends StrictOperator<Plan> {
  protected abstract override onColumns(frame: Frame, columns: readonly Column[]): Column;

  protected onSequences(): never {
    throw new Error(`A ${this.plan.kind} works on columns.`);
  }

  protected override onValues(values: readonly Value[], row: Row): Value {
    return this.asBatch(values, row);
  }
}
