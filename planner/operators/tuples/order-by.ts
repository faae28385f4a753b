/** `order by`: each key is reduced to ranks, and the tuples go through one stable counting sort for each. */
import { lowerBound } from '../../../basics/search.js';
import { counting, ints, part, takeInts } from '../../../basics/typed-arrays.js';
import { gatherRows, trim } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemAt } from '../../../vectors/items.js';
import { Loop } from '../../../vectors/loop.js';
import { sortByRank } from '../../../vectors/ranks.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import { CODEPOINT_COLLATION, type Collation } from '../../../xquery/operators/collation.js';
import { compareOrder, isNaNValue } from '../../../xquery/operators/compare.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import type { ClauseOf } from '../../algebra/plan.js';
import type { Physical } from '../../physical/plan.js';
import type { Operator } from '../operator.js';
import type { Run } from '../run.js';
import { evaluateKeys, type StageInput, type TupleConsumer } from './stage.js';
import { frameOfTuples, TupleBuffer, type Tuples } from './tuple-buffer.js';

type OrderBy = ClauseOf<'order-by', Physical>;

export function* orderBy(
  clause: OrderBy,
  variables: readonly number[],
  operands: readonly Operator[],
  { run, outer, source }: StageInput,
  next: TupleConsumer,
): Task<boolean> {
  const pass = function* (from: number, limit: number): Task<boolean> {
    const buffer = new TupleBuffer(run, outer, 'sort');
    let pruned = false;
    yield* source(function* (frame) {
      const keys = yield* evaluateKeys(run, frame, clause, operands);
      run.at = clause.at;
      buffer.append(frame, [...keys, ...variables.map((id) => frame.lookup(id))]);
      if (buffer.rows <= 2 * limit + 4 * thresholds.batchRows) return false;
      const tuples = buffer.drain();
      const top = part(yield* sortTuples(run, clause, outer, tuples), 0, limit);
      buffer.add({
        origins: takeInts(tuples.origins, top),
        columns: tuples.columns.map((column) => trim(gatherRows(column, top), outer)),
      });
      pruned = true;
      return false;
    });
    if (buffer.rows === 0) return false;
    const tuples = buffer.drain();
    const order = yield* sortTuples(run, clause, outer, tuples);
    const all = frameOfTuples(outer, tuples.origins, variables, tuples.columns.slice(clause.keys.length));
    const top = Math.min(order.length, limit);
    if (yield* new Loop(run.clock).overRows(all, part(order, from, top), next)) return true;
    // The top tuples gave too few items.
    return yield* pruned
      ? pass(top, Infinity)
      : new Loop(run.clock).overRows(all, part(order, top, order.length), next);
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

function* sortTuples(run: Run, { keys }: OrderBy, outer: Frame, { origins, columns }: Tuples): Task<Int32Array> {
  let order = counting(0, origins.length);
  for (let index = keys.length - 1; index >= 0; index--) {
    const { descending, emptyGreatest, collation, value } = keys[index];
    run.at = value.at;
    const { ranks, size } = ranksOf(run, columns[index], origins, run.collation(collation));
    for (let row = 0; row < ranks.length; row++) {
      // NaN stands between the empty sequence and the other values, at either end.
      let rank = ranks[row];
      if (!emptyGreatest) rank += 2;
      else if (rank < 0) rank = size - 1 - rank;
      ranks[row] = descending ? size + 1 - rank : rank;
    }
    order = sortByRank(order, ranks, size + 2).order;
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
    if (isNaNValue(values[row]!)) ranks[row] = NAN_KEY;
    else ranks[row] = i > 0 && compare(sorted[i - 1], row) === 0 ? ranks[sorted[i - 1]] : i;
  });
  return { ranks, size: sorted.length };
}
