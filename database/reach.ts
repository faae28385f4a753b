/** What a load for one query or table must keep. */
import { compileBlind, reachOf, type QueryReach } from '../planner/projection.js';
import type { Program } from '../planner/algebra/plan.js';
import type { OnlyQuery } from './types/load.js';
import { TableQuery } from './tables/table-query.js';

export function reachOfQuery(query: OnlyQuery): QueryReach {
  const compile = (text: string): Program => compileBlind(text, query);

  const { text, columns, addColumns, pivot } = query;
  const numbered = (expressions: readonly string[] = []): Map<string, string> =>
    new Map(expressions.map((expression, at) => [String(at), expression]));
  return reachOf(() =>
    new TableQuery(text, { columns: numbered(columns), addColumns: numbered(addColumns), pivot }).compile(compile),
  );
}
