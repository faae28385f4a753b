/** The clauses of a FLWOR as a pipeline. Each takes frames from the one before, and passes frames to the next. */
import type { Task } from '../../../reconstruct/sink.js';
import type { Column } from '../../../reconstruct/vector.js';
import { NO_VARIABLE, type Clause, type Plan, type PlanOf } from '../../algebra/plan.js';
import { boundVariables, uses } from '../../algebra/traverse.js';
import { counting, doubles, indexesOf, ints } from '../../batches/arrays.js';
import { ColumnBuilder } from '../../batches/column-builder.js';
import { columnOf, compact, constantColumn, singleColumn } from '../../batches/column.js';
import { Frame } from '../../batches/frame.js';
import { Loop } from '../../batches/loop.js';
import { numberVector } from '../../batches/vectors.js';
import { test } from '../conditions.js';
import { evaluate } from '../evaluate.js';
import { stream, streamVector, type Consumer } from '../stream.js';
import { groupBy } from './group-by.js';
import { orderBy } from './order-by.js';

/** Takes a batch of tuples, and returns true if it wants no more. */
export type TupleConsumer = (frame: Frame) => Task<boolean>;

/** Runs the clauses before some clause, for all rows of the FLWOR's frame. */
export type TupleSource = (consume: TupleConsumer) => Task<boolean>;

export function* evaluateFlwor(plan: Plan, frame: Frame): Task<Column> {
  const result = plan.inputs[plan.inputs.length - 1];
  const out = new ColumnBuilder(frame);
  yield* tuples(plan, plan.inputs.length - 1, frame, function* (inner) {
    out.append(inner, yield* evaluate(result, inner));
    return false;
  });
  return out.build();
}

export function streamFlwor(plan: Plan, frame: Frame, consume: Consumer): Task<boolean> {
  const result = plan.inputs[plan.inputs.length - 1];
  return tuples(plan, plan.inputs.length - 1, frame, function* (inner) {
    if (inner.rows === 1) return yield* stream(result, inner, consume);
    return yield* streamVector(compact(yield* evaluate(result, inner), inner).vector, inner, consume);
  });
}

/** Runs the first `count` clauses. */
function tuples(flwor: Plan, count: number, outer: Frame, consume: TupleConsumer): Task<boolean> {
  let next = consume;
  for (let index = count - 1; index >= 0; index--) {
    const clause = flwor.inputs[index] as Clause;
    const source: TupleSource = (collect) => tuples(flwor, index, outer, collect);
    if (clause.kind === 'group-by') return groupBy(clause, outer, source, next);
    if (clause.kind === 'order-by') return orderBy(clause, liveVariables(flwor, index), outer, source, next);
    next = pipelined(clause, outer, next);
  }
  return next(outer);
}

/** The variables of the clauses before `index` that are used after it. */
function liveVariables({ inputs }: Plan, index: number): number[] {
  const later = inputs.slice(index + 1);
  return inputs
    .slice(0, index)
    .flatMap(boundVariables)
    .filter((id) => later.some((plan) => uses(plan, id)));
}

function pipelined(
  clause: Exclude<Clause, { kind: 'order-by' | 'group-by' }>,
  outer: Frame,
  next: TupleConsumer,
): TupleConsumer {
  switch (clause.kind) {
    case 'for':
      return forClause(clause, next);
    case 'let':
      return function* (frame) {
        frame.bind(clause.variable, yield* evaluate(clause.inputs[0], frame));
        return yield* next(frame);
      };
    case 'where':
      return function* (frame) {
        const rows = indexesOf(yield* test(clause.inputs[0], frame), 1);
        return rows.length > 0 && (yield* next(frame.select(rows)));
      };
    case 'number':
      return countClause(clause, outer, next);
  }
}

function forClause(clause: PlanOf<'for'>, next: TupleConsumer): TupleConsumer {
  const {
    variable,
    position,
    inputs: [source],
  } = clause;
  const loop = new Loop();
  const bindEach = (frame: Frame, column: Column, before: number): Task<boolean> =>
    loop.overItems(frame, column, (iteration) => {
      iteration.frame.bind(variable, singleColumn(iteration.items));
      if (position !== NO_VARIABLE) iteration.frame.bind(position, iteration.positions(before));
      return next(iteration.frame);
    });
  return function* (frame) {
    if (clause.allowingEmpty) return yield* outerFor(clause, frame, yield* evaluate(source, frame), loop, next);
    if (frame.rows > 1) return yield* bindEach(frame, yield* evaluate(source, frame), 0);
    let seen = 0;
    return yield* stream(source, frame, (items) =>
      bindEach(frame, constantColumn(items, 1), (seen += items.length) - items.length),
    );
  };
}

/** `allowing empty`: an empty row gives one tuple, with no item and the position 0. */
function outerFor(
  { variable, position }: PlanOf<'for'>,
  frame: Frame,
  column: Column,
  loop: Loop,
  next: TupleConsumer,
): Task<boolean> {
  const { starts, ends, rows } = column;
  let total = 0;
  for (let row = 0; row < rows; row++) total += Math.max(1, ends[row] - starts[row]);
  frame.admit(total);
  const [origins, from, to, positions] = [ints(total), ints(total), ints(total), doubles(total)];
  for (let row = 0, tuple = 0; row < rows; row++) {
    if (starts[row] === ends[row]) origins[tuple++] = row;
    for (let i = starts[row]; i < ends[row]; i++, tuple++) {
      origins[tuple] = row;
      from[tuple] = i;
      to[tuple] = i + 1;
      positions[tuple] = i - starts[row] + 1;
    }
  }
  const all = new Frame(frame.run, total, frame.batch, frame, origins);
  all.bind(variable, columnOf(column.vector, from, to));
  if (position !== NO_VARIABLE) all.bind(position, singleColumn(numberVector('integers', positions)));
  return loop.overRows(all, counting(0, total), next);
}

function countClause({ variable }: PlanOf<'number'>, outer: Frame, next: TupleConsumer): TupleConsumer {
  const loop = new Loop();
  let origin = -1;
  let count = 0;
  return (frame) => {
    const origins = frame.rowsIn(outer);
    const numbers = doubles(frame.rows);
    for (let row = 0; row < frame.rows; row++) {
      count = origins[row] === origin ? count + 1 : 1;
      origin = origins[row];
      numbers[row] = count;
    }
    frame.bind(variable, singleColumn(numberVector('integers', numbers)));
    // Batches of its own, so that one that is tried again is not counted again.
    return loop.overRows(frame, counting(0, frame.rows), next);
  };
}
