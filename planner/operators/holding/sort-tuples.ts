/** Sorts tuples in memory: each key is reduced to ranks, and the tuples go through one stable counting sort for each. */
import { lowerBound } from '../../../basics/search.js';
import { counting, ints } from '../../../basics/typed-arrays.js';
import { allRowsHave, compact, keepPositions, withVector } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemAt, sequenceAt, vectorOf } from '../../../vectors/items.js';
import { sortByRank } from '../../../vectors/ranks.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import { CODEPOINT_COLLATION, type Collation } from '../../../xquery/operators/collation.js';
import { compareOrder, isNaNValue } from '../../../xquery/operators/compare.js';
import { compareSortKeys } from '../../../xquery/operators/sort-keys.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import type { Run } from '../run.js';
import type { Tuples } from './tuple-buffer.js';

export interface SortOrder {
  readonly descending: boolean;
  readonly emptyGreatest: boolean;
  readonly collation: Collation;
  /** Where the key stands in the query. */
  readonly at: number;
}

const SURROGATE = /[\ud800-\udfff]/;
const MOST_POSITIONS = 8;
const EMPTY_KEY = -2;
const NAN_KEY = -1;

interface Ranks {
  /** For each tuple a rank below `size`, or one of the two above. */
  readonly ranks: Int32Array;
  readonly size: number;
}

/** The rows in order, by the first columns. */
export function* sortTuples(
  run: Run,
  keys: readonly SortOrder[],
  outer: Frame,
  { origins, columns }: Tuples,
): Task<Int32Array> {
  let order = counting(0, origins.length);
  const passes = keys.flatMap((key, index) => byPosition(run, columns[index]).map((column) => ({ ...key, column })));
  for (const { descending, emptyGreatest, collation, at, column } of passes.reverse()) {
    run.at = at;
    const { ranks, size } = (allRowsHave(column, 0, 1) ? ranksOf : ranksOfSequences)(run, column, origins, collation);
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

/** A key of a few values is as many keys, if the values at each position are of one plain type, so that all can be compared. */
function byPosition(run: Run, column: Column): Column[] {
  if (allRowsHave(column, 0, 1) || !allRowsHave(column, 0, MOST_POSITIONS)) return [column];
  const keys: Column[] = [];
  for (let position = 1; !allRowsHave(column, 0, position - 1); position++) {
    const key = compact(keepPositions(column, { first: position, last: position, fromEnd: false }), run.top);
    const vector = key.vector.kind === 'items' ? vectorOf(run.snapshot, key.vector.values) : key.vector;
    if (vector.kind === 'items') return [column];
    keys.push(withVector(key, vector));
  }
  return keys;
}

function ranksOfSequences(run: Run, column: Column, origins: Int32Array, collation: Collation): Ranks {
  const keys = Array.from({ length: column.rows }, (_, row) => sequenceAt(run.snapshot, column, row) as Atomic[]);
  const compare = (a: number, b: number): number =>
    origins[a] - origins[b] || compareSortKeys(keys[a], keys[b], collation, run.context.implicitTimezone);
  const sorted = [...keys.keys()].sort(compare);
  const ranks = ints(column.rows);
  sorted.forEach((row, i) => (ranks[row] = i > 0 && compare(sorted[i - 1], row) === 0 ? ranks[sorted[i - 1]] : i));
  return { ranks, size: sorted.length };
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
