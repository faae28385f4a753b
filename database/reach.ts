/** What a load for one query or table must keep. */
import { compileBlind, reachOf, type QueryReach } from '../planner/projection.js';
import type { Program } from '../planner/algebra/plan.js';
import { withColumns } from './chosen-columns.js';
import type { OnlyQuery } from './types/load.js';

export function reachOfQuery(query: OnlyQuery): QueryReach {
  const compile = (text: string): Program => compileBlind(text, query);
  return reachOf(() => (query.columns ? withColumns(compile, query.text, query.columns) : compile(query.text)));
}
