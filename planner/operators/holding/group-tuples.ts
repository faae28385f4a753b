/** Makes one tuple of each group among tuples in memory, by hashing. Groups come in the order of their first tuples. */
import { counting, indexesOf, ints, part, takeInts } from '../../../basics/typed-arrays.js';
import { mergeBranches } from '../../../vectors/column-builder.js';
import { compact, denseColumn, gatherRows, nonEmptyRows, trim } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemAt } from '../../../vectors/items.js';
import { mapRows } from '../../../vectors/map-rows.js';
import { numberIn, sortByRank } from '../../../vectors/ranks.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import { lookupFunction, FN_NAMESPACE, callFunction } from '../../../xquery/functions/registry.js';
import { CODEPOINT_COLLATION, type Collation } from '../../../xquery/operators/collation.js';
import type { TextKey } from '../../../xquery/operators/collations/contract.js';
import { textKeys } from '../../../xquery/operators/collations/sorted-texts.js';
import { equalityKey, type HashKey } from '../../../xquery/operators/keys.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import type { Fold } from '../../algebra/plan.js';
import type { Run } from '../run.js';
import { foldRows } from '../values/folds.js';
import type { Tuples } from './tuple-buffer.js';

/** What a group keeps of a column: the value of its first tuple, all values, or enough for an aggregate. */
export type Kept = 'first' | 'all' | Fold;

export interface GroupShape {
  /** Of the keys, which are the first columns. */
  readonly collations: readonly Collation[];
  /** For each further column. */
  readonly kept: readonly Kept[];
}

export function* groupTuples(run: Run, outer: Frame, shape: GroupShape, { origins, columns }: Tuples): Task<Tuples> {
  let groups = numbered(origins.length, (row) => origins[row]);
  for (const [index, collation] of shape.collations.entries()) {
    const earlier = groups;
    const byKey = numbered(origins.length, hashKeys(run, columns[index], textKeys(collation)));
    groups =
      earlier.size === 1
        ? byKey
        : numbered(origins.length, (row) => earlier.numbers[row] * byKey.size + byKey.numbers[row]);
    if (run.clock.charge(origins.length)) yield;
  }

  const { order, offsets } = sortByRank(counting(0, origins.length), groups.numbers, groups.size);
  const firsts = takeInts(order, part(offsets, 0, groups.size));
  const grouped = columns.map((column, index) => {
    const kept = shape.kept[index - shape.collations.length] ?? 'first';
    if (kept === 'first') return trim(gatherRows(column, firsts), outer);
    const { vector, starts } = compact(gatherRows(column, order), outer);
    const all = denseColumn(
      vector,
      offsets.map((row) => (row < order.length ? starts[row] : vector.length)),
    );
    return kept === 'all' ? all : folded(run, outer, kept, all);
  });
  return { origins: takeInts(origins, firsts), columns: grouped };
}

/** Values that cannot be folded stay as they are, for the aggregate to raise its error if the query comes to it. */
function folded(run: Run, outer: Frame, fold: Fold, all: Column): Column {
  const rows = indexesOf(nonEmptyRows(all), 1);
  if (rows.length === 0) return all;
  const values = gatherRows(all, rows);
  const definition = lookupFunction(FN_NAMESPACE, fold, 1)!;
  const column =
    foldRows(run, outer, definition.name, values) ??
    mapRows(outer, [values], ([items]) => {
      try {
        return callFunction(definition, [items], run.context);
      } catch (error) {
        if (run.isCatchable(error)) return items;
        throw error;
      }
    });
  return mergeBranches(outer, [{ rows, column }], all.rows);
}

/** Numbers the distinct keys in the order of their first occurrence. */
function numbered(rows: number, keyOf: (row: number) => HashKey | null): { numbers: Int32Array; size: number } {
  const table = new Map<HashKey | null, number>();
  const numbers = ints(rows);
  let last: HashKey | null | undefined;
  for (let row = 0; row < rows; row++) {
    const key = keyOf(row);
    numbers[row] = key === last ? numbers[row - 1] : numberIn(table, key);
    last = key;
  }
  return { numbers, size: table.size };
}

/** Equal values have the same key, in whatever kind of vector they come. */
export function hashKeys(run: Run, column: Column, textKey: TextKey): (row: number) => HashKey | null {
  const { vector, starts, ends } = column;
  const isOwnKey = vector.kind !== 'items' && vector.kind !== 'booleans' && 'values' in vector;
  if (run.kernels && textKey === CODEPOINT_COLLATION.key && isOwnKey) {
    return (row) => (ends[row] > starts[row] ? vector.values[starts[row]] : null);
  }
  return (row) =>
    ends[row] > starts[row]
      ? equalityKey(itemAt(run.snapshot, vector, starts[row]) as Atomic, textKey, run.context.implicitTimezone)
      : null;
}

/** A 32-bit hash of a key, which differs with the seed. */
export function hashOf(key: HashKey | null, seed: number): number {
  const text = String(key);
  let hash = typeof key === 'string' ? seed : ~seed;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x9e3779b1) ^ (hash >>> 15);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}
