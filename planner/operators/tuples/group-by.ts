/** `group by`, by hashing. Groups come in the order of their first tuples. */
import { counting, ints, part, takeInts } from '../../../basics/typed-arrays.js';
import { compact, denseColumn, gatherRows } from '../../../vectors/column.js';
import { itemAt } from '../../../vectors/items.js';
import { Loop } from '../../../vectors/loop.js';
import { numberIn, sortByRank } from '../../../vectors/ranks.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import { CODEPOINT_COLLATION, type Collation } from '../../../xquery/operators/collation.js';
import { equalityKey } from '../../../xquery/operators/keys.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import type { HashKey } from '../../../xquery/types/same-key.js';
import type { ClauseOf } from '../../algebra/plan.js';
import { boundByClause } from '../../algebra/variables.js';
import type { Physical } from '../../physical/plan.js';
import { evaluateAll, type Operator } from '../operator.js';
import type { Run } from '../run.js';
import { evaluateKeys, type StageInput, type TupleConsumer } from './stage.js';
import { frameOfTuples, TupleBuffer } from './tuple-buffer.js';

export function* groupBy(
  clause: ClauseOf<'group-by', Physical>,
  operands: readonly Operator[],
  { run, outer, source }: StageInput,
  next: TupleConsumer,
): Task<boolean> {
  const { keys } = clause;
  const buffer = new TupleBuffer(run, outer, 'grouping');
  yield* source(function* (frame) {
    const columns = (yield* evaluateKeys(run, frame, clause, operands)).concat(
      yield* evaluateAll(operands.slice(keys.length), frame),
    );
    run.at = clause.at;
    buffer.append(frame, columns);
    return false;
  });
  if (buffer.rows === 0) return false;
  const { origins, columns } = buffer.drain();
  let groups = numbered(origins.length, (row) => origins[row]);
  for (const [index, { collation }] of keys.entries()) {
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
    if (index < keys.length) return gatherRows(column, firsts);
    const { vector, starts } = compact(gatherRows(column, order), outer);
    return denseColumn(
      vector,
      offsets.map((row) => (row < order.length ? starts[row] : vector.length)),
    );
  });
  const all = frameOfTuples(outer, takeInts(origins, firsts), boundByClause(clause), grouped);
  return yield* new Loop(run.clock).overRows(all, counting(0, groups.size), next);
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

function hashKeys(run: Run, { vector, starts, ends }: Column, collation: Collation): (row: number) => HashKey | null {
  if (run.kernels && collation === CODEPOINT_COLLATION && vector.kind !== 'items' && 'values' in vector) {
    return (row) => (ends[row] > starts[row] ? vector.values[starts[row]] : null);
  }
  return (row) =>
    ends[row] > starts[row]
      ? equalityKey(itemAt(run.snapshot, vector, starts[row]) as Atomic, collation, run.context.implicitTimezone)
      : null;
}
