/** Cuts rows at positions that are computed for each. */
import { bytes, ints } from '../../../basics/typed-arrays.js';
import { columnOf, compact, denseColumn, keepMarked, type Budget } from '../../../vectors/column.js';
import { itemAt, sequenceAt } from '../../../vectors/items.js';
import { ALL_POSITIONS, rangeEnd, rangeStart, type PositionRange } from '../../../vectors/position-range.js';
import { take } from '../../../vectors/reshape.js';
import type { Column, NumberVector } from '../../../vectors/vector.js';
import { xsInteger } from '../../../xquery/model/item.js';
import type { Comparison } from '../../../xquery/operators/compare.js';
import { equalityKey } from '../../../xquery/operators/keys.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import type { Bound } from '../../algebra/plan.js';
import { compareSequences, selectsPosition } from '../../algebra/semantics.js';
import type { Physical } from '../../physical/plan.js';
import type { Run } from '../run.js';

const NO_POSITIONS: PositionRange = { first: 1, last: 0, fromEnd: false };

/** The positions for which each `position() operator bound` holds. */
export function rangeWithin(
  operators: readonly Comparison[],
  bounds: readonly number[],
  fromEnd: boolean,
): PositionRange {
  let first = 1;
  let last = Infinity;
  for (let i = 0; i < bounds.length; i++) {
    const operator = operators[i];
    if (operator === 'gt') first = Math.max(first, Math.floor(bounds[i]) + 1);
    else if (operator === 'lt') last = Math.min(last, Math.ceil(bounds[i]) - 1);
    if (operator === 'ge' || operator === 'eq') first = Math.max(first, Math.ceil(bounds[i]));
    if (operator === 'le' || operator === 'eq') last = Math.min(last, Math.floor(bounds[i]));
  }
  return first <= last ? { first, last, fromEnd } : NO_POSITIONS;
}

/** The row's number: NaN if it is empty, and null unless it is one number that compares with positions as a double does. */
function boundOfRow({ snapshot }: Run, { vector, starts, ends }: Column, row: number): number | null {
  if (ends[row] - starts[row] !== 1) return ends[row] === starts[row] ? NaN : null;
  if (vector.kind === 'integers' || vector.kind === 'doubles') return vector.values[starts[row]];
  const item = itemAt(snapshot, vector, starts[row]);
  if (!(item instanceof Atomic) || !item.type.numeric) return null;
  const key = equalityKey(item);
  return typeof key === 'number' ? key : null;
}

function cutRows(column: Column, rangeOfRow: (row: number) => PositionRange | null): Column | null {
  const [starts, ends] = [ints(column.rows), ints(column.rows)];
  for (let row = 0; row < column.rows; row++) {
    const range = rangeOfRow(row);
    if (!range) return null;
    starts[row] = rangeStart(range, column.starts[row], column.ends[row]);
    ends[row] = rangeEnd(range, column.starts[row], column.ends[row]);
  }
  return columnOf(column.vector, starts, ends);
}

/** `$list[$i]`. An index that is no number keeps all or nothing. */
export function subscriptRows(run: Run, column: Column, indexes: Column, backwards: boolean): Column {
  return cutRows(column, (row) => {
    const index = boundOfRow(run, indexes, row);
    if (index !== null)
      return Number.isInteger(index) && index >= 1 ? { first: index, last: index, fromEnd: backwards } : NO_POSITIONS;
    return selectsPosition(sequenceAt(run.snapshot, indexes, row), 0, run.context) ? ALL_POSITIONS : NO_POSITIONS;
  })!;
}

/** Null unless all bounds are plain numbers. */
export function sliceRows(
  run: Run,
  column: Column,
  bounds: readonly Bound<Physical>[],
  values: readonly Column[],
  backwards: boolean,
): Column | null {
  const operators = bounds.map(({ operator }) => operator);
  return cutRows(column, (row) => {
    const numbers = values.map((each) => boundOfRow(run, each, row));
    return numbers.every((number) => number !== null) ? rangeWithin(operators, numbers, backwards) : null;
  });
}

/** `[position() = ($i, $j)]`, for integers. */
function pickPositions(budget: Budget, column: Column, positions: Column, backwards: boolean): Column {
  const { values } = positions.vector as NumberVector;
  const picked: number[] = [];
  const offsets = ints(column.rows + 1);
  for (let row = 0; row < column.rows; row++) {
    const [start, end] = [column.starts[row], column.ends[row]];
    const wanted = values.slice(positions.starts[row], positions.ends[row]);
    for (const index of new Set(wanted.map((position) => (backwards ? end - position : start + position - 1)).sort())) {
      if (index >= start && index < end) picked.push(index);
    }
    budget.admit((offsets[row + 1] = picked.length));
  }
  return denseColumn(take(column.vector, new Int32Array(picked)), offsets);
}

/** For bounds of any other kind: compares each position with them. */
export function testPositions(
  run: Run,
  budget: Budget,
  input: Column,
  bounds: readonly Bound<Physical>[],
  values: readonly Column[],
  backwards: boolean,
): Column {
  if (
    bounds.length === 1 &&
    bounds[0].operator === 'eq' &&
    bounds[0].rules === 'general' &&
    values[0].vector.kind === 'integers'
  ) {
    return pickPositions(budget, input, values[0], backwards);
  }
  const column = compact(input, budget);
  const mask = bytes(column.vector.length);
  for (let row = 0; row < column.rows; row++) {
    const sequences = values.map((each) => sequenceAt(run.snapshot, each, row));
    for (let i = column.starts[row]; i < column.ends[row]; i++) {
      const position = [xsInteger(backwards ? column.ends[row] - i : i - column.starts[row] + 1)];
      mask[i] = Number(bounds.every((bound, b) => compareSequences(bound, position, sequences[b], run.context)));
    }
  }
  return keepMarked(column, mask);
}
