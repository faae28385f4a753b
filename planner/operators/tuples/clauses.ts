/** The clauses of a FLWOR on batches of tuples. */
import { counting, doubles, indexesOf, ints } from '../../../basics/typed-arrays.js';
import { columnOf, constantColumn, singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { Loop } from '../../../vectors/loop.js';
import { numberVector } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import { NO_VARIABLE, type ClauseOf } from '../../algebra/plan.js';
import type { Physical, PhysicalClause } from '../../physical/plan.js';
import type { Operator } from '../operator.js';
import { windows } from './windows/windows.js';
import { groupBy } from './group-by.js';
import { orderBy } from './order-by.js';
import type { StageInput, TupleConsumer, TupleSource } from './stage.js';

type For = ClauseOf<'for', Physical>;

/** The clause together with those before it. `operands` are in the order of `mapClause`. */
export function clauseStage(clause: PhysicalClause, operands: readonly Operator[], input: StageInput): TupleSource {
  const { run, outer, source } = input;
  const [operand] = operands;
  switch (clause.kind) {
    case 'for':
      return (next) => source(forEachItem(clause, operand, new Loop(run.clock), next));
    case 'let':
      return (next) =>
        source(function* (frame) {
          frame.bind(clause.variable, yield* operand.evaluate(frame));
          return yield* next(frame);
        });
    case 'where':
      return (next) =>
        source(function* (frame) {
          const rows = indexesOf(yield* operand.test(frame), 1);
          return rows.length > 0 && (yield* next(frame.select(rows)));
        });
    case 'window':
      return (next) => source(windows(run, clause, operands, next));
    case 'number':
      return (next) => source(numberTuples(clause.variable, outer, new Loop(run.clock), next));
    case 'order-by':
      return (next) => orderBy(clause, clause.carried!, operands, input, next);
    case 'group-by':
      return (next) => groupBy(clause, operands, input, next);
  }
}

function forEachItem(clause: For, source: Operator, loop: Loop, next: TupleConsumer): TupleConsumer {
  const bindEach = (frame: Frame, column: Column, before: number): Task<boolean> =>
    loop.overItems(frame, column, (iteration) => {
      iteration.frame.bind(clause.variable, singleColumn(iteration.items));
      if (clause.position !== NO_VARIABLE) iteration.frame.bind(clause.position, iteration.positions(before));
      return next(iteration.frame);
    });
  return function* (frame) {
    if (clause.allowingEmpty) return yield* outerFor(clause, frame, yield* source.evaluate(frame), loop, next);
    if (frame.rows > 1) return yield* bindEach(frame, yield* source.evaluate(frame), 0);
    let seen = 0;
    return yield* source.stream(frame, (items) => {
      seen += items.length;
      return bindEach(frame, constantColumn(items, 1), seen - items.length);
    });
  };
}

/** `allowing empty`: an empty row gives one tuple, with no item and the position 0. */
function outerFor(clause: For, frame: Frame, column: Column, loop: Loop, next: TupleConsumer): Task<boolean> {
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
  const all = frame.extend(origins);
  all.bind(clause.variable, columnOf(column.vector, from, to));
  if (clause.position !== NO_VARIABLE) all.bind(clause.position, singleColumn(numberVector('integers', positions)));
  return loop.overRows(all, counting(0, total), next);
}

/** The `count` clause. */
function numberTuples(id: number, outer: Frame, loop: Loop, next: TupleConsumer): TupleConsumer {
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
    frame.bind(id, singleColumn(numberVector('integers', numbers)));
    // Batches of its own, so that one that is tried again is not counted again.
    return loop.overRows(frame, counting(0, frame.rows), next);
  };
}
