/** `order by`. */
import { part } from '../../../basics/typed-arrays.js';
import { Loop } from '../../../vectors/loop.js';
import type { Task } from '../../../vectors/task.js';
import type { ClauseOf } from '../../algebra/plan.js';
import type { Physical } from '../../physical/plan.js';
import type { Operator } from '../operator.js';
import { evaluateKeys, type StageInput, type TupleConsumer } from './stage.js';
import { frameOfTuples, tuplesOf } from '../holding/tuple-buffer.js';
import { Sorter } from '../holding/sorter.js';

export function* orderBy(
  clause: ClauseOf<'order-by', Physical>,
  variables: readonly number[],
  operands: readonly Operator[],
  { run, outer, source }: StageInput,
  next: TupleConsumer,
): Task<boolean> {
  const keys = clause.keys.map((key) => ({ ...key, collation: run.collation(key.collation), at: key.value.at }));
  const loop = new Loop(run.clock);

  // Passes on the tuples after the first `skipped`. If those up to `limit` are not enough, it starts again for the rest.
  const pass = function* (skipped: number, limit: number): Task<boolean> {
    const sorter = new Sorter(run, outer, keys, limit);
    let seen = 0;
    let stopped = false;
    try {
      yield* source(function* (frame) {
        const columns = yield* evaluateKeys(run, frame, clause, operands);
        run.at = clause.at;
        yield* sorter.add(tuplesOf(run, outer, frame, [...columns, ...variables.map((id) => frame.lookup(id))]));
        return false;
      });
      yield* sorter.drain(function* ({ origins, columns }, order) {
        const all = frameOfTuples(outer, origins, variables, columns.slice(keys.length));
        const [from, top] = [skipped, limit].map((count) => Math.max(0, Math.min(order.length, count - seen)));
        seen += order.length;
        // The top tuples go first by themselves, since the reader is expected to stop after them.
        stopped = yield* loop.overRows(all, part(order, from, top), next);
        if (sorter.pruned) return stopped || seen >= limit;
        return (stopped ||= yield* loop.overRows(all, part(order, top, order.length), next));
      });
    } finally {
      sorter.close();
    }
    return stopped || (sorter.pruned && (yield* pass(limit, Infinity)));
  };
  return yield* pass(0, outer.rows === 1 ? Math.max(1, clause.limit) : Infinity);
}
