/**
 * An operator gives the value of one node of the physical plan. It holds the operators of its inputs, and it can be
 * asked in three ways: for a batch of tuples at once, as a stream for one tuple, or for one plain row. Only `evaluate`
 * is required. The other methods are built on it, and an operator overrides those that it can do better.
 */
import { bytes, doubles } from '../../basics/typed-arrays.js';
import { allRowsHave, assertRows, lengthsOfRows, nonEmptyRows, rowOf } from '../../vectors/column.js';
import type { Frame } from '../../vectors/frame.js';
import { slice } from '../../vectors/reshape.js';
import { finished, type Task } from '../../vectors/task.js';
import { thresholds } from '../../vectors/thresholds.js';
import type { Column, Vector } from '../../vectors/vector.js';
import type { NodeSet } from '../joins/node-set.js';
import type { Physical, PhysicalPredicate, Selector, SetPlan } from '../physical/plan.js';
import type { Printer } from './printer.js';
import type { Outcome } from './rows/machine.js';
import type { Row, Slots } from './rows/row.js';
import { truthOfValue, valueOfRow, type Value } from './rows/value.js';
import type { Run } from './run.js';
import type { ValueTest } from './value-test.js';

/** Takes a batch that is not empty, and returns true if it wants no more. */
export type Consumer = (items: Vector) => Task<boolean>;

export abstract class Operator<Plan extends Physical = Physical> {
  protected readonly run: Run;

  constructor(
    protected readonly plan: Plan,
    protected readonly builder: Builder,
  ) {
    this.run = builder.run;
  }

  /** The value for each row of the frame. */
  abstract evaluate(frame: Frame): Task<Column>;

  /** The effective boolean value for each row, as 0 or 1. The array may be shared. */
  *test(frame: Frame): Task<Uint8Array> {
    const column = yield* this.evaluate(frame);
    this.run.at = this.plan.at;
    return effectiveBooleans(this.run, column);
  }

  /** The number of items for each row. */
  *count(frame: Frame): Task<Float64Array> {
    return lengthsOfRows(yield* this.evaluate(frame));
  }

  /** For each row, whether it has any item. */
  *exists(frame: Frame): Task<Uint8Array> {
    return nonEmptyRows(yield* this.evaluate(frame));
  }

  /** Hands on the value for a frame of one row in batches. Returns true if the consumer ended the stream. */
  *stream(frame: Frame, consume: Consumer): Task<boolean> {
    assertOneRow(frame);
    return yield* streamVector(rowOf(yield* this.evaluate(frame), 0), this.run, consume);
  }

  /** The value for one row. */
  value(row: Row): Outcome {
    return this.awaitColumn(this.evaluate(row.toFrame()));
  }

  /** Prints the value for one row, and gives nothing. */
  emit(row: Row): Outcome {
    const value = this.value(row);
    const printer = this.builder.printer!;
    return value === null ? this.run.machine.later(printer, printer.print, null, null) : printer.print(value);
  }

  protected awaitColumn(task: Task<Column>): Outcome {
    return this.run.machine.await(firstRowOf(this.run, task));
  }
}

/** An operator whose stream does not hold its whole value. For one tuple, it is counted through that. */
export abstract class StreamingOperator<Plan extends Physical> extends Operator<Plan> {
  override *count(frame: Frame): Task<Float64Array> {
    if (frame.rows > 1) return yield* super.count(frame);
    const total = doubles(1);
    yield* this.stream(frame, (items) => {
      total[0] += items.length;
      return finished(false);
    });
    return total;
  }

  override *exists(frame: Frame): Task<Uint8Array> {
    if (frame.rows > 1) return yield* super.exists(frame);
    return Uint8Array.of(Number(yield* this.stream(frame, () => finished(true))));
  }
}

/** A node set for one tuple. */
export interface SetOperator {
  set(frame: Frame): Task<NodeSet>;
  /** Hands on the set in parts, each wholly after the last in document order. Returns true if the consumer ended that. */
  parts(frame: Frame, consume: (part: NodeSet) => Task<boolean>): Task<boolean>;
}

export interface SelectorOperator {
  /** The frame has one row, and the set is not empty. `test` is for the scan at the end of a `by-value` selector. */
  select(frame: Frame, set: NodeSet, test?: ValueTest): Task<NodeSet>;
}

export interface PredicateOperator {
  /** Filters each row. Positions count from its end if `backwards`, and otherwise from its start, after `before` others. */
  filter(frame: Frame, column: Column, backwards: boolean, before: number): Task<Column>;
  /** The same for one plain row. */
  keep(value: Value, row: Row, backwards: boolean): Outcome;
}

/** The body of a declared function, and where its rows keep the parameters. */
export interface FunctionOperator {
  readonly name: string;
  readonly parameters: readonly number[];
  readonly slots: Slots;
  readonly body: Operator;
}

/** Makes the operators of inputs, so that no operator needs to know the kinds that there are. */
export interface Builder {
  readonly run: Run;
  /** Null unless the output is XML that can be printed piece by piece. */
  readonly printer: Printer | null;
  /** Where the result goes, in any format. */
  readonly output: Printer;
  /** Those of the function that is being built. */
  readonly slots: Slots;
  build(plan: Physical): Operator;
  buildSet(plan: SetPlan): SetOperator;
  buildSelector(plan: Selector): SelectorOperator;
  buildPredicate(plan: PhysicalPredicate): PredicateOperator;
  /** These two are built when first asked for, since they may refer to themselves. */
  declaredFunction(index: number): FunctionOperator;
  declaredVariable(slot: number): PrologVariable;
}

/** A variable of the prolog. Its value is null while it is being computed. */
export interface PrologVariable {
  readonly name: string;
  readonly operator: Operator;
  value?: Vector | null;
}

export function assertOneRow({ rows }: Frame): void {
  if (rows !== 1) throw new Error(`A frame has ${rows} rows where one is expected.`);
}

function* firstRowOf({ snapshot }: Run, task: Task<Column>): Task<Value> {
  return valueOfRow(snapshot, yield* task, 0);
}

export function* streamVector(items: Vector, { clock }: Run, consume: Consumer): Task<boolean> {
  for (let from = 0; from < items.length; from += thresholds.batchRows) {
    const batch = slice(items, from, Math.min(items.length, from + thresholds.batchRows));
    if (yield* consume(batch)) return true;
    if (clock.charge(batch.length)) yield;
  }
  return false;
}

export function* evaluateAll(operators: readonly Operator[], frame: Frame): Task<Column[]> {
  const columns: Column[] = [];
  for (const operator of operators) {
    const column = yield* operator.evaluate(frame);
    assertRows(column, frame.rows);
    columns.push(column);
  }
  return columns;
}

function effectiveBooleans({ snapshot }: Run, column: Column): Uint8Array {
  const { vector, rows, starts } = column;
  if (vector.kind === 'booleans' && column.single) return vector.values;
  if (vector.kind === 'nodes') return nonEmptyRows(column);
  const out = bytes(rows);
  if (vector.kind === 'strings' && allRowsHave(column, 1, 1)) {
    for (let row = 0; row < rows; row++) out[row] = vector.values[starts[row]] === '' ? 0 : 1;
  } else
    for (let row = 0; row < rows; row++) out[row] = truthOfValue(snapshot, valueOfRow(snapshot, column, row)) ? 1 : 0;
  return out;
}
