/** Predicates over the items of each row, and over a stream. */
import type { Task } from '../../../reconstruct/sink.js';
import type { Column, NodeVector, Vector } from '../../../reconstruct/vector.js';
import { effectiveBoolean, xsInteger } from '../../../xquery/model/item.js';
import { compareValues } from '../../../xquery/operators/compare.js';
import { toDouble } from '../../../xquery/types/numeric.js';
import { NO_VARIABLE, type Plan, type PlanOf } from '../../algebra/plan.js';
import { freeVariables, uses } from '../../algebra/traverse.js';
import { indexesOf, ints } from '../../batches/arrays.js';
import { ColumnBuilder } from '../../batches/column-builder.js';
import {
  columnOf,
  compact,
  constantColumn,
  keepMarked,
  keepPositions,
  singleColumn,
  totalLength,
} from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { RowReader } from '../../batches/items.js';
import { Loop, type Iteration } from '../../batches/loop.js';
import { concat, slice, take } from '../../batches/vectors.js';
import { membersOf, setOfVector } from '../../structure/node-set.js';
import { inDocumentOrder } from '../../structure/position-range.js';
import { nonEmptyRows, numberIn, test } from '../conditions.js';
import { evaluate } from '../evaluate.js';
import { finished, stream, type Consumer } from '../stream.js';
import { isStructural } from './condition-forms.js';
import { select } from './select.js';

type Focus = PlanOf<'focus'>;

/** Binds the focus in the iteration's frame, and returns that. */
export function bindFocus({ item, position, size }: Focus, iteration: Iteration, before = 0, backwards = false): Frame {
  const { frame } = iteration;
  frame.bind(item, singleColumn(iteration.items));
  if (position !== NO_VARIABLE) frame.bind(position, iteration.positions(before, backwards));
  if (size !== NO_VARIABLE) frame.bind(size, iteration.sizes());
  return frame;
}

/** With `backwards`, positions count from the end of each row. */
export function* filterColumn(frame: Frame, column: Column, predicate: Plan, backwards: boolean): Task<Column> {
  if (predicate.kind === 'positions') return keepPositions(column, inDocumentOrder(predicate.range, backwards));
  if (totalLength(column) === 0) return column;
  const focus = predicate as Focus;
  const { switches } = frame.run;
  const index = switches.has('position-ranges') ? subscriptOf(focus) : null;
  if (index) return yield* subscript(frame, column, index, backwards);
  const joins = column.vector.kind === 'nodes' && switches.has('semi-joins') && isStructural(focus);
  const base = joins ? frame.uniform(freeVariables(focus)) : null;
  if (base) {
    const dense = compact(column, frame);
    const nodes = dense.vector as NodeVector;
    return keepMarked(dense, membersOf(yield* select(base, setOfVector(nodes), focus), nodes));
  }
  const out = new ColumnBuilder(frame);
  yield* new Loop().overItems(frame, column, function* (iteration) {
    const mask = yield* test(focus.inputs[0], bindFocus(focus, iteration, 0, backwards));
    out.append(iteration.frame, keepMarked(singleColumn(iteration.items), mask));
    return false;
  });
  return out.build();
}

/** The value of a predicate that is the same for all items, as in `$list[$i]`. */
function subscriptOf({ inputs: [body], item, position, size }: Focus): Plan | null {
  const [value] = body.inputs;
  return body.kind === 'truth' && !uses(value, item) && !uses(value, position) && !uses(value, size) ? value : null;
}

function* subscript(frame: Frame, column: Column, index: Plan, backwards: boolean): Task<Column> {
  const { snapshot, context } = frame.run;
  const rows = indexesOf(nonEmptyRows(column), 1);
  const values = new RowReader(snapshot, yield* evaluate(index, frame.select(rows)));
  const starts = ints(column.rows);
  const ends = ints(column.rows);
  rows.forEach((row, i) => {
    const value = values.at(i);
    const number = numberIn(value);
    const position = number ? toDouble(number) : 0;
    if (!number && effectiveBoolean(value)) {
      starts[row] = column.starts[row];
      ends[row] = column.ends[row];
    } else if (
      number &&
      Number.isInteger(position) &&
      position >= 1 &&
      position <= column.ends[row] - column.starts[row]
    ) {
      if (!compareValues('eq', number, xsInteger(position), context)) return;
      starts[row] = backwards ? column.ends[row] - position : column.starts[row] + position - 1;
      ends[row] = starts[row] + 1;
    }
  });
  return columnOf(column.vector, starts, ends);
}

/** Null if the predicate needs the whole sequence first. */
export function streamFilter(
  { inputs: [input, predicate] }: Plan,
  frame: Frame,
  consume: Consumer,
): Task<boolean> | null {
  if (predicate.kind === 'positions')
    return predicate.range.fromEnd ? null : streamPositions(input, predicate, frame, consume);
  const focus = predicate as Focus;
  if (focus.size !== NO_VARIABLE || subscriptOf(focus)) return null;
  return streamFocus(input, focus, frame, function* (inner, items) {
    const kept = indexesOf(yield* test(focus.inputs[0], inner), 1);
    return kept.length > 0 && (yield* consume(kept.length === items.length ? items : take(items, kept)));
  });
}

/** Runs the body on each batch of the input, with the focus bound. It must not use the size. */
export function streamFocus(
  input: Plan,
  focus: Focus,
  frame: Frame,
  body: (inner: Frame, items: Vector) => Task<boolean>,
): Task<boolean> {
  const loop = new Loop();
  let seen = 0;
  return stream(input, frame, (batch) => {
    const before = seen;
    seen += batch.length;
    return loop.overItems(frame, constantColumn(batch, 1), (iteration) =>
      body(bindFocus(focus, iteration, before), iteration.items),
    );
  });
}

function* streamPositions(input: Plan, { range }: PlanOf<'positions'>, frame: Frame, consume: Consumer): Task<boolean> {
  let seen = 0;
  let stopped = false;
  yield* stream(input, frame, function* (batch) {
    const kept = slice(batch, Math.max(0, range.first - 1 - seen), Math.min(batch.length, range.last - seen));
    seen += batch.length;
    stopped = kept.length > 0 && (yield* consume(kept));
    return stopped || seen >= range.last;
  });
  return stopped;
}

/** A filter for leading positions, for one tuple: the input runs no further than it must. */
export function* filterLeading(plan: Plan, frame: Frame): Task<Column> {
  const batches: Vector[] = [];
  let length = 0;
  yield* streamFilter(plan, frame, (batch) => {
    frame.admit((length += batch.length));
    batches.push(batch);
    return finished(false);
  })!;
  return constantColumn(concat(frame.run.snapshot, batches), 1);
}
