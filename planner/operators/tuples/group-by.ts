/** `group by`. Groups come in the order of their first tuples. */
import { Loop } from '../../../vectors/loop.js';
import type { Task } from '../../../vectors/task.js';
import type { ClauseOf } from '../../algebra/plan.js';
import { boundByClause } from '../../algebra/variables.js';
import type { Physical } from '../../physical/plan.js';
import { Grouping } from '../holding/grouping.js';
import { frameOfTuples, tuplesOf } from '../holding/tuple-buffer.js';
import { evaluateAll, type Operator } from '../operator.js';
import { valuesToFold } from '../values/folds.js';
import { evaluateKeys, type StageInput, type TupleConsumer } from './stage.js';

export function* groupBy(
  clause: ClauseOf<'group-by', Physical>,
  operands: readonly Operator[],
  { run, outer, source }: StageInput,
  next: TupleConsumer,
): Task<boolean> {
  const { keys, collected } = clause;
  const grouping = new Grouping(run, outer, {
    collations: keys.map(({ collation }) => run.collation(collation)),
    kept: collected.map(({ fold }) => fold ?? 'all'),
  });
  try {
    yield* source(function* (frame) {
      const keyColumns = yield* evaluateKeys(run, frame, clause, operands);
      const members = yield* evaluateAll(operands.slice(keys.length), frame);
      run.at = clause.at;
      const columns = members.map((column, i) => (collected[i].fold ? valuesToFold(run, frame, column) : column));
      yield* grouping.add(tuplesOf(run, outer, frame, keyColumns.concat(columns)));
      return false;
    });
    const loop = new Loop(run.clock);
    return yield* grouping.drain(true, ({ origins, columns }, rows) =>
      loop.overRows(frameOfTuples(outer, origins, boundByClause(clause), columns), rows, next),
    );
  } finally {
    grouping.close();
  }
}
