/** Predicates over the items of each row. */
import { bytes, counting, indexesOf, ints, takeInts } from '../../../basics/typed-arrays.js';
import { ColumnBuilder, mergeBranches, type Branch } from '../../../vectors/column-builder.js';
import {
  keepMarked,
  keepPositions,
  lengthsOfRows,
  nonEmptyRows,
  pickRows,
  singleColumn,
  totalLength,
  trim,
} from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { Loop } from '../../../vectors/loop.js';
import { inDocumentOrder, rangeEnd, rangeStart } from '../../../vectors/position-range.js';
import { numberVector, slice } from '../../../vectors/reshape.js';
import { finished, type Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import { xsInteger } from '../../../xquery/model/item.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import { NO_VARIABLE, type PositionPredicate } from '../../algebra/plan.js';
import { membersOf, setOfVector } from '../../joins/node-set.js';
import type { ItemTest, Physical, PhysicalPredicate, Search } from '../../physical/plan.js';
import { evaluateAll, type Builder, type Operator, type PredicateOperator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import {
  appendValue,
  columnOfValue,
  itemOfValue,
  lengthOf,
  NOTHING,
  partOfValue,
  truthOfValue,
  valueOfRow,
  type Value,
} from '../rows/value.js';
import type { Run } from '../run.js';
import { rangeWithin, sliceRows, subscriptRows, testPositions } from './slices.js';

abstract class BatchPredicate<Plan extends PhysicalPredicate> implements PredicateOperator {
  protected readonly run: Run;

  constructor(
    protected readonly plan: Plan,
    protected readonly builder: Builder,
  ) {
    this.run = builder.run;
  }

  abstract filter(frame: Frame, column: Column, backwards: boolean, before: number): Task<Column>;

  keep(value: Value, row: Row, backwards: boolean): Outcome {
    return lengthOf(value) === 0 ? value : this.run.machine.await(this.#keepAsBatch(value, row, backwards));
  }

  *#keepAsBatch(value: Value, row: Row, backwards: boolean): Task<Value> {
    const { snapshot } = this.run;
    return valueOfRow(snapshot, yield* this.filter(row.toFrame(), columnOfValue(snapshot, value), backwards, 0), 0);
  }
}

/** Where the test of a value's items stands. */
interface Progress {
  readonly value: Value;
  readonly backwards: boolean;
  index: number;
  kept: Value;
}

export class ItemTestOperator extends BatchPredicate<ItemTest> {
  readonly #selector = this.plan.selector && this.builder.buildSelector(this.plan.selector);
  #operator: Operator | null = null;

  get #body(): Operator {
    if (!this.#operator && this.#selector) this.run.noteFallback(this.plan, 'some items were not stored nodes');
    return (this.#operator ??= this.builder.build(this.plan.body.get()));
  }

  *filter(frame: Frame, input: Column, backwards: boolean, before: number): Task<Column> {
    if (totalLength(input) === 0) return input;
    if (!this.plan.closed) return yield* this.#testEach(frame, input, backwards, before);
    const column = trim(input, frame);
    const { vector } = column;
    const first = frame.row(0);
    if (this.#selector && vector.kind === 'nodes') {
      return keepMarked(column, membersOf(yield* this.#selector.select(first, setOfVector(vector)), vector));
    }
    const mask = bytes(vector.length);
    const { item } = this.plan.focus;
    const body = this.#body;
    yield* new Loop(this.run.clock).batches(vector.length, function* (from, to, batch) {
      const inner = first.extend(ints(to - from), batch);
      inner.bind(item, singleColumn(slice(vector, from, to)));
      mask.set(yield* body.test(inner), from);
      return false;
    });
    return keepMarked(column, mask);
  }

  *#testEach(frame: Frame, column: Column, backwards: boolean, before: number): Task<Column> {
    const { item, position, size } = this.plan.focus;
    const body = this.#body;
    const out = new ColumnBuilder(frame);
    yield* new Loop(this.run.clock).overItems(frame, column, function* (iteration) {
      const inner = iteration.frame;
      inner.bind(item, singleColumn(iteration.items));
      if (position !== NO_VARIABLE) inner.bind(position, iteration.positions(before, backwards));
      if (size !== NO_VARIABLE) inner.bind(size, iteration.sizes());
      out.append(inner, keepMarked(singleColumn(iteration.items), yield* body.test(inner)));
      return false;
    });
    return out.build();
  }

  override keep(value: Value, row: Row, backwards: boolean): Outcome {
    if (this.#selector || lengthOf(value) > thresholds.longestRowByRow) return super.keep(value, row, backwards);
    return this.#proceed(null, row, { value, backwards, index: 0, kept: NOTHING });
  }

  /** `truth` is that of the item at the present index, if it was awaited. */
  #proceed(truth: Outcome, row: Row, progress: Progress): Outcome {
    const { snapshot, machine } = this.run;
    const { slots } = this.builder;
    const { focus } = this.plan;
    const length = lengthOf(progress.value);
    for (; progress.index < length; progress.index++, truth = null) {
      const item = itemOfValue(snapshot, progress.value, progress.index);
      if (truth === null) {
        const position = progress.backwards ? length - progress.index : progress.index + 1;
        row.values[slots.of(focus.item)] = item;
        if (focus.position !== NO_VARIABLE) row.values[slots.of(focus.position)] = xsInteger(position);
        if (focus.size !== NO_VARIABLE) row.values[slots.of(focus.size)] = xsInteger(length);
        truth = this.#body.value(row);
        if (truth === null) return machine.later(this, this.#proceed, row, progress);
      }
      this.run.at = this.plan.at;
      if (truthOfValue(snapshot, truth)) progress.kept = appendValue(snapshot, progress.kept, item);
    }
    return progress.kept;
  }
}

/** The first `most` candidates, counted from the search's end, for some rows of its frame. */
export type Candidates = (rows: Int32Array, most: number) => Task<Column>;

/** Gives each row at least the items that are wanted of it, or else all that pass. */
export class SearchOperator extends BatchPredicate<Search> {
  readonly #tests = this.plan.tests.map((test) => this.builder.buildPredicate(test));

  filter(frame: Frame, column: Column): Task<Column> {
    const { fromEnd } = this.plan;
    return this.search(frame, (rows, last) =>
      finished(keepPositions(pickRows(column, rows), { first: 1, last, fromEnd })),
    );
  }

  *search(frame: Frame, candidatesOf: Candidates): Task<Column> {
    const { count } = this.plan;
    const branches: Branch[] = [];
    let open = counting(0, frame.rows);
    for (let most = count * thresholds.searchGrowth; open.length > 0; most *= thresholds.searchGrowth) {
      const candidates = yield* candidatesOf(open, most);
      const inner = frame.select(open);
      let passed = candidates;
      for (const test of this.#tests) passed = yield* test.filter(inner, passed, false, 0);
      const isDone = bytes(open.length);
      for (let i = 0; i < open.length; i++) {
        if (passed.ends[i] - passed.starts[i] >= count || candidates.ends[i] - candidates.starts[i] < most)
          isDone[i] = 1;
      }
      const done = indexesOf(isDone, 1);
      if (done.length > 0) branches.push({ rows: takeInts(open, done), column: pickRows(passed, done) });
      open = takeInts(open, indexesOf(isDone, 0));
    }
    return mergeBranches(frame, branches);
  }
}

/** A predicate that looks at no item. It moves only the bounds of each row. */
export class PositionOperator extends BatchPredicate<PositionPredicate<Physical>> {
  readonly #operands = positionOperands(this.plan).map((operand) => this.builder.build(operand));

  *filter(frame: Frame, column: Column, backwards: boolean): Task<Column> {
    const { plan, run } = this;
    if (plan.kind === 'positions') return keepPositions(column, inDocumentOrder(plan.range, backwards));
    // As any predicate, it is not evaluated for an empty sequence.
    const rows = indexesOf(nonEmptyRows(column), 1);
    if (rows.length === 0) return column;
    const filled = pickRows(column, rows);
    const inner = frame.extend(rows);
    if (plan.size !== NO_VARIABLE) inner.bind(plan.size, singleColumn(numberVector('integers', lengthsOfRows(filled))));
    const operands = yield* evaluateAll(this.#operands, inner);
    run.at = plan.at;
    const cut =
      plan.kind === 'subscript'
        ? subscriptRows(run, filled, operands[0], backwards)
        : (sliceRows(run, filled, plan.bounds, operands, backwards) ??
          testPositions(run, inner, filled, plan.bounds, operands, backwards));
    return mergeBranches(frame, [{ rows, column: cut }]);
  }

  override keep(value: Value, row: Row, backwards: boolean): Outcome {
    const { plan } = this;
    const length = lengthOf(value);
    if (plan.kind === 'positions') {
      const range = inDocumentOrder(plan.range, backwards);
      return partOfValue(this.run.snapshot, value, rangeStart(range, 0, length), rangeEnd(range, 0, length));
    }
    if (length === 0) return value;
    if (plan.size !== NO_VARIABLE) row.values[this.builder.slots.of(plan.size)] = xsInteger(length);
    return this.#keepBetween(null, { value, row, backwards }, []);
  }

  /** `operand` is the next one, if it was awaited. */
  #keepBetween(operand: Outcome, call: { value: Value; row: Row; backwards: boolean }, operands: Value[]): Outcome {
    const { plan, run } = this;
    const { value, row, backwards } = call;
    for (; operands.length < this.#operands.length; operand = null) {
      operand ??= this.#operands[operands.length].value(row);
      if (operand === null) return run.machine.later(this, this.#keepBetween, call, operands);
      operands.push(operand);
    }
    const numbers = operands.map((each) =>
      each instanceof Atomic && typeof each.value === 'number' ? each.value : null,
    );
    if (!numbers.every((number) => number !== null)) return super.keep(value, row, backwards);
    const operators = plan.kind === 'slice' ? plan.bounds.map(({ operator }) => operator) : (['eq'] as const);
    const range = rangeWithin(operators, numbers, backwards);
    return partOfValue(run.snapshot, value, rangeStart(range, 0, lengthOf(value)), rangeEnd(range, 0, lengthOf(value)));
  }
}

function positionOperands(predicate: PositionPredicate<Physical>): readonly Physical[] {
  if (predicate.kind === 'positions') return [];
  return predicate.kind === 'subscript' ? [predicate.index] : predicate.bounds.map(({ value }) => value);
}
