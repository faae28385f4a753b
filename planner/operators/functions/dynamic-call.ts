/** Calls of function items: `$f(…)`, and the built-in functions that take one. */
import { allRowsHave, constantColumn } from '../../../vectors/column.js';
import { Frame } from '../../../vectors/frame.js';
import { itemAt } from '../../../vectors/items.js';
import { mapRows } from '../../../vectors/map-rows.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import { XArray } from '../../../xquery/model/array.js';
import { Atomic, EMPTY } from '../../../xquery/model/item.js';
import { XMap } from '../../../xquery/model/map.js';
import { ANY_SEQUENCE } from '../../../xquery/model/sequence-type.js';
import { convertArgument, targetOfCall } from '../../../xquery/operators/dynamic-calls.js';
import { callWithKey } from '../../../xquery/operators/lookup.js';
import type { Physical, PhysicalOf } from '../../physical/plan.js';
import { columnOfValues, evaluateRows } from '../control/row-by-row.js';
import { depthOfCall } from '../control/user-call.js';
import { Operator, evaluateAll, type Builder } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { sequenceOfValue, valueOfRow, valueOfSequence, vectorOfValue, type Value } from '../rows/value.js';
import { callItem, Closure, makeCalls } from './closure.js';

/** Evaluates all its operands, and then makes calls, which may pause. */
abstract class CallingOperator<Plan extends Physical> extends Operator<Plan> {
  readonly #operands: readonly Operator[];

  constructor(plan: Plan, builder: Builder, operands: readonly Physical[]) {
    super(plan, builder);
    this.#operands = operands.map((operand) => builder.build(operand));
  }

  /** `depth` is the number of calls under way, and `inRow` says that none of them waits for a batch. */
  protected abstract call(values: readonly Value[], depth: number, inRow: boolean): Outcome;

  protected callForBatch(frame: Frame, columns: readonly Column[]): Task<Column> {
    const { run } = this;
    let row = 0;
    return evaluateRows(frame, run, this.builder.slots, () => {
      const values = columns.map((column) => valueOfRow(run.snapshot, column, row));
      row++;
      return this.call(values, frame.depth, false);
    });
  }

  *evaluate(frame: Frame): Task<Column> {
    return yield* this.callForBatch(frame, yield* evaluateAll(this.#operands, frame));
  }

  override value(row: Row): Outcome {
    return this.#gather(row, []);
  }

  #gather(row: Row, values: Value[]): Outcome {
    while (values.length < this.#operands.length) {
      const value = this.#operands[values.length].value(row);
      if (value === null) return this.run.machine.later(this, this.#resume, row, values);
      values.push(value);
    }
    return this.call(values, row.depth, true);
  }

  #resume(value: Value, row: Row, values: Value[]): Outcome {
    values.push(value);
    return this.#gather(row, values);
  }
}

export class HigherOrderCallOperator extends CallingOperator<PhysicalOf<'call'>> {
  protected call(values: readonly Value[], depth: number): Outcome {
    const { run } = this;
    const { at, definition } = this.plan;
    run.at = at;
    const args = values.map((value, i) => definition.convertArgument(sequenceOfValue(run.snapshot, value), i));
    return makeCalls({ run, at, depth, tail: false }, definition.calling!(args, run.contextAt(at)));
  }
}

export class DynamicCallOperator extends CallingOperator<PhysicalOf<'dynamic-call'>> {
  protected call(values: readonly Value[], depth: number, inRow: boolean): Outcome {
    const { run } = this;
    const { at, tail, args } = this.plan;
    run.at = at;
    const [first, key] = values;
    if (first instanceof XMap && key instanceof Atomic && args.length === 1)
      return valueOfSequence(first.get(key) ?? EMPTY);
    const target = targetOfCall(sequenceOfValue(run.snapshot, first), args.length);
    return callItem({ run, at, depth, tail: tail && inRow }, target, values.slice(1));
  }

  protected override *callForBatch(frame: Frame, columns: readonly Column[]): Task<Column> {
    const { run } = this;
    const [targets, ...args] = columns;
    run.at = this.plan.at;
    const called = allRowsHave(targets, 1, 1)
      ? Array.from(targets.starts, (start) => itemAt(run.snapshot, targets.vector, start))
      : [];
    const [first] = called;
    if (first && args.length === 1 && called.every((item) => item instanceof XMap || item instanceof XArray)) {
      if (run.clock.charge(frame.rows)) yield;
      run.at = this.plan.at;
      return mapRows(frame, columns, ([[target], key]) => callWithKey(target as XMap | XArray, key));
    }
    const runsInBatches = first instanceof Closure && first.code.run === run && !first.code.plan.rowByRow;
    if (!runsInBatches || !called.every((item) => item instanceof Closure && item.code === first.code)) {
      return yield* super.callForBatch(frame, columns);
    }
    targetOfCall([first], args.length);
    return yield* this.#callClosures(frame, called as Closure[], args);
  }

  /** Closures of one function run as one batch. */
  *#callClosures(frame: Frame, closures: readonly Closure[], args: readonly Column[]): Task<Column> {
    const { run } = this;
    const [first] = closures;
    const { name, parameters, body } = first.code.callee();
    const inner = new Frame(run, frame.rows, frame.batch);
    inner.depth = depthOfCall(run, frame.depth, name, this.plan.at);
    args.forEach((column, i) => {
      const isAsItIs = first.signature.parameters[i] === ANY_SEQUENCE;
      inner.bind(
        parameters[i],
        isAsItIs ? column : mapRows(frame, [column], ([value]) => convertArgument(first, value, i)),
      );
    });
    first.captured.forEach((value, i) => {
      const values = closures.map(({ captured }) => captured[i]);
      const isShared = values.every((each) => each === value);
      const column = isShared
        ? constantColumn(vectorOfValue(run.snapshot, value), frame.rows)
        : columnOfValues(frame, values);
      inner.bind(parameters[args.length + i], column);
    });
    if (run.clock.charge(frame.rows)) yield;
    return (yield body.evaluate(inner)) as Column;
  }
}
