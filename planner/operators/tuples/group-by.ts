/** `group by`, by hashing. Groups come in the order of their first tuples. */
import type { Task } from '../../../reconstruct/sink.js';
import type { Column } from '../../../reconstruct/vector.js';
import type { Atomic } from '../../../xquery/model/item.js';
import { CODEPOINT_COLLATION, type Collation } from '../../../xquery/operators/collation.js';
import { equalityKey, type HashKey } from '../../../xquery/operators/keys.js';
import type { PlanOf } from '../../algebra/plan.js';
import { counting, ints, part, takeInts } from '../../batches/arrays.js';
import { compact, denseColumn, gatherRows } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { itemAt } from '../../batches/items.js';
import { Loop } from '../../batches/loop.js';
import type { Run } from '../../run.js';
import { evaluateAll } from '../evaluate.js';
import type { TupleConsumer, TupleSource } from './flwor.js';
import { evaluateKeys } from './keys.js';
import { frameOfTuples, sortByRank, TupleBuffer } from './tuple-buffer.js';

export function* groupBy(
  { inputs, collations, variables }: PlanOf<'group-by'>,
  outer: Frame,
  source: TupleSource,
  next: TupleConsumer,
): Task<boolean> {
  const { run } = outer;
  const buffer = new TupleBuffer(outer, 'grouping');
  yield* source(function* (frame) {
    const keys = yield* evaluateKeys(inputs.slice(0, collations.length), frame, 'group by');
    buffer.append(frame, [...keys, ...(yield* evaluateAll(inputs.slice(collations.length), frame))]);
    return false;
  });
  if (buffer.rows === 0) return false;
  const { origins, columns } = buffer.drain();
  let groups = numbered(origins.length, (row) => origins[row]);
  for (const [index, collation] of collations.entries()) {
    const earlier = groups;
    const byKey = numbered(origins.length, hashKeys(run, columns[index], run.collation(collation)));
    groups =
      earlier.size === 1
        ? byKey
        : numbered(origins.length, (row) => earlier.numbers[row] * byKey.size + byKey.numbers[row]);
    if (run.clock.charge(origins.length)) yield;
  }
  const { order, offsets } = sortByRank(counting(0, origins.length), groups.numbers, groups.size);
  const firsts = takeInts(order, part(offsets, 0, groups.size));
  const grouped = columns.map((column, index) => {
    if (index < collations.length) return gatherRows(column, firsts);
    const { vector, starts } = compact(gatherRows(column, order), outer);
    return denseColumn(
      vector,
      offsets.map((row) => (row < order.length ? starts[row] : vector.length)),
    );
  });
  const all = frameOfTuples(outer, takeInts(origins, firsts), variables, grouped);
  return yield* new Loop().overRows(all, counting(0, groups.size), next);
}

/** Numbers the distinct keys in the order of their first occurrence. */
function numbered(rows: number, keyOf: (row: number) => HashKey | null): { numbers: Int32Array; size: number } {
  const table = new Map<HashKey | null, number>();
  const numbers = ints(rows);
  let last: HashKey | null | undefined;
  for (let row = 0; row < rows; row++) {
    const key = keyOf(row);
    numbers[row] = key === last ? numbers[row - 1] : (table.get(key) ?? table.set(key, table.size).size - 1);
    last = key;
  }
  return { numbers, size: table.size };
}

function hashKeys(run: Run, { vector, starts, ends }: Column, collation: Collation): (row: number) => HashKey | null {
  if (run.kernels && collation === CODEPOINT_COLLATION && vector.kind !== 'items' && 'values' in vector) {
    return (row) => (ends[row] > starts[row] ? vector.values[starts[row]] : null);
  }
  return (row) =>
    ends[row] > starts[row]
      ? equalityKey(itemAt(run.snapshot, vector, starts[row]) as Atomic, collation, run.context.implicitTimezone)
      : null;
}
