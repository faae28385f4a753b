/** `order by`: each key is reduced to ranks, and the tuples go through one stable counting sort for each. */
import type { Task } from '../../../reconstruct/sink.js';
import type { Column } from '../../../reconstruct/vector.js';
import type { Atomic } from '../../../xquery/model/item.js';
import { compareOrder, isNaNValue } from '../../../xquery/operators/compare.js';
import { CODEPOINT_COLLATION, type Collation } from '../../../xquery/operators/collation.js';
import type { PlanOf } from '../../algebra/plan.js';
import { counting, ints, part, takeInts } from '../../batches/arrays.js';
import { gatherRows, trim } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { itemAt } from '../../batches/items.js';
import { Loop } from '../../batches/loop.js';
import type { Run } from '../../run.js';
import { lowerBound } from '../../structure/axis-paths.js';
import { placed } from '../evaluate.js';
import type { TupleConsumer, TupleSource } from './flwor.js';
import { evaluateKeys } from './keys.js';
import { frameOfTuples, sortByRank, TupleBuffer, type Tuples } from './tuple-buffer.js';
import { thresholds } from '../../thresholds.js';

type OrderBy = PlanOf<'order-by'>;

export function* orderBy(
  clause: OrderBy,
  variables: readonly number[],
  outer: Frame,
  source: TupleSource,
  next: TupleConsumer,
): Task<boolean> {
  const pass = function* (from: number, limit: number): Task<boolean> {
    const buffer = new TupleBuffer(outer, 'sort');
    let pruned = false;
    yield* source(function* (frame) {
      const keys = yield* evaluateKeys(clause.inputs, frame, 'order by');
      buffer.append(frame, [...keys, ...variables.map((id) => frame.lookup(id))]);
      if (buffer.rows <= 2 * limit + 4 * thresholds.batchRows) return false;
      const tuples = buffer.drain();
      const top = part(yield* sortTuples(clause, outer, tuples), 0, limit);
      buffer.add({
        origins: takeInts(tuples.origins, top),
        columns: tuples.columns.map((column) => trim(gatherRows(column, top), outer)),
      });
      pruned = true;
      return false;
    });
    if (buffer.rows === 0) return false;
    const tuples = buffer.drain();
    const order = yield* sortTuples(clause, outer, tuples);
    const all = frameOfTuples(outer, tuples.origins, variables, tuples.columns.slice(clause.keys.length));
    const top = Math.min(order.length, limit);
    if (yield* new Loop().overRows(all, part(order, from, top), next)) return true;
    // The top tuples gave too few items.
    return yield* pruned ? pass(top, Infinity) : new Loop().overRows(all, part(order, top, order.length), next);
  };
  return yield* pass(0, outer.rows === 1 ? Math.max(1, clause.limit) : Infinity);
}

const SURROGATE = /[\ud800-\udfff]/;
const EMPTY_KEY = -2;
const NAN_KEY = -1;

interface Ranks {
  /** For each tuple a rank below `size`, or one of the two above. */
  readonly ranks: Int32Array;
  readonly size: number;
}

function* sortTuples({ keys, inputs }: OrderBy, outer: Frame, { origins, columns }: Tuples): Task<Int32Array> {
  const { run } = outer;
  let order = counting(0, origins.length);
  for (let index = keys.length - 1; index >= 0; index--) {
    const { descending, emptyGreatest, collation } = keys[index];
    try {
      const { ranks, size } = ranksOf(run, columns[index], origins, run.collation(collation));
      for (let row = 0; row < ranks.length; row++) {
        // NaN stands between the empty sequence and the other values, at either end.
        const rank = !emptyGreatest ? ranks[row] + 2 : ranks[row] < 0 ? size - 1 - ranks[row] : ranks[row];
        ranks[row] = descending ? size + 1 - rank : rank;
      }
      order = sortByRank(order, ranks, size + 2).order;
    } catch (error) {
      throw placed(error, inputs[index], run);
    }
    if (run.clock.charge(order.length)) yield;
  }
  return outer.rows === 1 ? order : sortByRank(order, origins, outer.rows).order;
}

function ranksOf(run: Run, column: Column, origins: Int32Array, collation: Collation): Ranks {
  const { vector, rows, starts, ends } = column;
  const ranks = ints(rows).fill(EMPTY_KEY);
  if (run.kernels && (vector.kind === 'strings' || vector.kind === 'untyped')) {
    const rankOf = new Map<string, number>();
    const distinct = [...new Set(vector.values)];
    // JavaScript's own order is that of code points, as long as there are no surrogates.
    const native = collation === CODEPOINT_COLLATION && !distinct.some((value) => SURROGATE.test(value));
    distinct.sort(native ? undefined : collation.compare);
    distinct.forEach((value, i) =>
      rankOf.set(
        value,
        i > 0 && !native && collation.compare(distinct[i - 1], value) === 0 ? rankOf.get(distinct[i - 1])! : i,
      ),
    );
    for (let row = 0; row < rows; row++)
      if (ends[row] > starts[row]) ranks[row] = rankOf.get(vector.values[starts[row]])!;
    return { ranks, size: distinct.length };
  }
  if (run.kernels && (vector.kind === 'doubles' || vector.kind === 'integers')) {
    const sorted = vector.values.slice().sort();
    for (let row = 0; row < rows; row++) {
      const value = vector.values[starts[row]];
      if (ends[row] > starts[row]) ranks[row] = Number.isNaN(value) ? NAN_KEY : lowerBound(sorted, value);
    }
    return { ranks, size: sorted.length };
  }
  // Keys of different outer tuples are never compared, since their types may differ.
  const values = Array.from({ length: rows }, (_, row) =>
    ends[row] > starts[row] ? (itemAt(run.snapshot, vector, starts[row]) as Atomic) : null,
  );
  const compare = (a: number, b: number): number =>
    origins[a] - origins[b] || compareOrder(values[a]!, values[b]!, collation, run.context.implicitTimezone);
  const sorted = [...values.keys()].filter((row) => values[row] !== null).sort(compare);
  sorted.forEach((row, i) => {
    ranks[row] = isNaNValue(values[row]!)
      ? NAN_KEY
      : i > 0 && compare(sorted[i - 1], row) === 0
        ? ranks[sorted[i - 1]]
        : i;
  });
  return { ranks, size: sorted.length };
}
