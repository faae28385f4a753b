/** What a load for one query or table must keep. */
import type { Program } from '../planner/algebra/plan.js';
import { compileBlind, reachOf, type QueryReach } from '../planner/projection.js';
import { moduleFinder } from './reading/modules.js';
import { TableQuery } from './tables/table-query.js';
import type { OnlyQuery } from './types/load.js';

export function reachOfQuery(query: OnlyQuery): QueryReach {
  // Nothing is run, so only the names of the caller's functions count.
  const functions = new Map(Object.keys(query.functions ?? {}).map((name) => [name, () => []]));
  const dialect = { ...query, functions, findModules: moduleFinder(query) };
  const compile = (text: string): Program => compileBlind(text, dialect);

  const { text, columns, addColumns, pivot } = query;
  const numbered = (expressions: readonly string[] = []): Map<string, string> =>
    new Map(expressions.map((expression, at) => [String(at), expression]));
  return reachOf(() =>
    new TableQuery(text, { columns: numbered(columns), addColumns: numbered(addColumns), pivot }).compile(compile),
  );
}
