/** `a[b]`, for any sequence. */
import { counting, part, takeInts } from '../../../basics/typed-arrays.js';
import { ColumnBuilder } from '../../../vectors/column-builder.js';
import { compact, constantColumn, denseColumn, pickRows, rowOf, rowOfEachItem } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemAt } from '../../../vectors/items.js';
import { Loop } from '../../../vectors/loop.js';
import type { PositionRange } from '../../../vectors/position-range.js';
import { numberIn, sortByRank } from '../../../vectors/ranks.js';
import { concat, slice, take } from '../../../vectors/reshape.js';
import { finished, type Task } from '../../../vectors/task.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import type { XNode } from '../../../xquery/model/node.js';
import { NO_VARIABLE } from '../../algebra/plan.js';
import type { Physical, PhysicalOf } from '../../physical/plan.js';
import { StreamingOperator, type Consumer } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { sortNodes } from './document-order.js';

/** The kinds of input that give their items without holding them all. */
const STREAMED_INPUTS: readonly Physical['kind'][] = ['merge', 'exchange', 'step', 'flwor'];

export class FilterOperator extends StreamingOperator<PhysicalOf<'filter'>> {
  readonly #input = this.builder.build(this.plan.input);
  readonly #predicate = this.builder.buildPredicate(this.plan.predicate);

  /** The range, if the filter keeps leading positions. Its input then runs no further than it must. */
  get #leading(): PositionRange | null {
    const { predicate, counting } = this.plan;
    return predicate.kind === 'positions' && !predicate.range.fromEnd && counting === 'forwards'
      ? predicate.range
      : null;
  }

  *evaluate(frame: Frame): Task<Column> {
    const { counting, input } = this.plan;
    if (
      frame.rows === 1 &&
      (this.#leading?.last ?? Infinity) < Infinity &&
      input.kind !== 'variable' &&
      input.kind !== 'memo'
    ) {
      return yield* this.#collect(frame);
    }
    const { predicate } = this.plan;
    const trailing =
      predicate.kind === 'positions' && predicate.range.fromEnd && counting === 'forwards'
        ? predicate.range.last
        : Infinity;
    const column = yield* frame.rows === 1 && trailing < Infinity && STREAMED_INPUTS.includes(input.kind)
      ? this.#tail(frame, trailing)
      : this.#input.evaluate(frame);
    if (counting === 'siblings') return yield* this.#amongSiblings(frame, column);
    return yield* this.#predicate.filter(frame, column, counting === 'backwards', 0);
  }

  /** The last batches of the input, with at least `count` items if it has so many. */
  *#tail(frame: Frame, count: number): Task<Column> {
    const batches: Vector[] = [];
    let length = 0;
    yield* this.#input.stream(frame, (batch) => {
      batches.push(batch);
      length += batch.length;
      while (batches.length > 1 && length - batches[0].length >= count) length -= batches.shift()!.length;
      frame.admit(length);
      return finished(false);
    });
    return constantColumn(concat(this.run.snapshot, batches), 1);
  }

  *#collect(frame: Frame): Task<Column> {
    const batches: Vector[] = [];
    let length = 0;
    yield* this.stream(frame, (batch) => {
      frame.admit((length += batch.length));
      batches.push(batch);
      return finished(false);
    });
    return constantColumn(concat(this.run.snapshot, batches), 1);
  }

  /** Gives the children of each parent a row of their own. */
  *#amongSiblings(frame: Frame, input: Column): Task<Column> {
    const { snapshot } = this.run;
    const column = compact(input, frame);
    const { vector } = column;
    if (vector.length === 0) return column;
    const rowOfItem = rowOfEachItem(column);
    const families = new Map<string, number>();
    const familyOfItem = rowOfItem.map((row, i) => {
      const parent = (itemAt(snapshot, vector, i) as XNode).parent()!;
      return numberIn(families, `${row} ${parent.tree} ${parent.order}`);
    });
    const { order, offsets } = sortByRank(counting(0, vector.length), familyOfItem, families.size);
    const inner = frame.extend(takeInts(rowOfItem, takeInts(order, part(offsets, 0, families.size))));
    const out = new ColumnBuilder(frame);
    const predicate = this.#predicate;
    const byFamily = denseColumn(take(vector, order), offsets);
    yield* new Loop(this.run.clock).batches(families.size, function* (from, to, batch) {
      const rows = counting(from, to);
      const some = inner.extend(rows, batch);
      out.append(some, yield* predicate.filter(some, pickRows(byFamily, rows), false, 0));
      return false;
    });
    return sortNodes(frame, out.build());
  }

  override *stream(frame: Frame, consume: Consumer): Task<boolean> {
    const { predicate, counting } = this.plan;
    const range = this.#leading;
    const streams = predicate.kind === 'condition' && predicate.focus.size === NO_VARIABLE && counting === 'forwards';
    if (!range && !streams) return yield* super.stream(frame, consume);
    const operator = this.#predicate;
    const activity = range && this.run.activityOf(predicate);
    let seen = 0;
    let stopped = false;
    yield* this.#input.stream(frame, function* (batch) {
      const kept = range
        ? slice(batch, Math.max(0, range.first - 1 - seen), Math.min(batch.length, range.last - seen))
        : rowOf(yield* operator.filter(frame, constantColumn(batch, 1), false, seen), 0);
      if (activity) activity.rows += kept.length;
      seen += batch.length;
      stopped = kept.length > 0 && (yield* consume(kept));
      return stopped || seen >= (range?.last ?? Infinity);
    });
    return stopped;
  }

  override value(row: Row): Outcome {
    const { counting, input } = this.plan;
    if (counting === 'siblings' || input.kind === 'range' || input.kind === 'merge') return super.value(row);
    const value = this.#input.value(row);
    const predicate = this.#predicate;
    const backwards = counting === 'backwards';
    return value === null
      ? this.run.machine.later(predicate, predicate.keep, row, backwards)
      : predicate.keep(value, row, backwards);
  }
}
