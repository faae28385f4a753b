/** What the clauses of a FLWOR pass to each other. */
import { TwigError } from '../../../errors.js';
import { allRowsHave } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import type { ClauseOf } from '../../algebra/plan.js';
import type { Physical, PhysicalClause } from '../../physical/plan.js';
import type { Operator } from '../operator.js';
import type { Run } from '../run.js';
import { atomizeColumn } from '../values/atomize.js';

/** Takes a batch of tuples, and returns true if it wants no more. */
export type TupleConsumer = (frame: Frame) => Task<boolean>;

/** Runs some clauses for all rows of the FLWOR's frame. Returns true if the consumer ended that. */
export type TupleSource = (consume: TupleConsumer) => Task<boolean>;

export interface StageInput {
  readonly run: Run;
  /** The FLWOR's frame. */
  readonly outer: Frame;
  /** The clauses before this one. */
  readonly source: TupleSource;
}

/** The keys of `order by` and `group by`. Each is one atomic value or none, unless it is a key of `fn:sort`. */
export function* evaluateKeys(
  run: Run,
  frame: Frame,
  clause: PhysicalClause,
  operators: readonly Operator[],
): Task<Column[]> {
  const written = (clause as ClauseOf<'order-by' | 'group-by', Physical>).keys;
  const keys: Column[] = [];
  for (const [i, key] of written.entries()) {
    const { value } = key;
    const column = yield* operators[i].evaluate(frame);
    run.at = value.at;
    keys.push(atomizeColumn(run, frame, column));
    if ('isSequence' in key || allRowsHave(keys[i], 0, 1)) continue;
    throw new TwigError(
      'XPTY0004',
      `A key of "${clause.kind.replace('-', ' ')}" has several values. Pick one with [1], or join them.`,
    );
  }
  return keys;
}
