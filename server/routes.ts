/** The routes that answer in JSON. */
import type { Database } from '../index.js';
import { branchesBelow, findPaths } from './branches.js';
import type { Parameters } from './parameters.js';
import type {
  BranchesAnswer,
  CompletionAnswer,
  DiagramAnswer,
  DocumentsAnswer,
  ExplainAnswer,
  PlanAnswer,
  StoreAnswer,
  TotalAnswer,
} from './protocol.js';
import { resultPage } from './results.js';
import { statisticsOf } from './statistics.js';
import { totalOf } from './total.js';

type Route = (db: Database, parameters: Parameters, storeName: string) => Promise<unknown>;

const MAX_COUNT = 2 ** 31;
const DEFAULT_PATHS_FOUND = 100;

export const ROUTES: ReadonlyMap<string, Route> = new Map<string, Route>([
  [
    '/api/store',
    async (db, _, name): Promise<StoreAnswer> => ({ name, documents: (await db.summary({ depth: 0 })).documents }),
  ],
  ['/api/documents', documents],
  [
    '/api/summary',
    (db, parameters) =>
      db.summary({ path: parameters.optionalText('path'), depth: parameters.count('depth', MAX_COUNT) }),
  ],
  [
    '/api/branches',
    async (db, parameters): Promise<BranchesAnswer> => ({ branches: await branchesBelow(db, parameters.text('path')) }),
  ],
  [
    '/api/paths',
    (db, parameters) =>
      findPaths(db, parameters.text('match'), parameters.count('limit', MAX_COUNT) ?? DEFAULT_PATHS_FOUND),
  ],
  ['/api/stats', (db, parameters) => statisticsOf(db, parameters.text('path'), parameters.limits)],
  ['/api/diagram', diagram],
  ['/api/complete', (db, parameters): Promise<CompletionAnswer> => db.complete(parameters.text('query'))],
  [
    '/api/plan',
    async (db, parameters): Promise<PlanAnswer> => ({
      text: await db.renderPlan(parameters.text('query'), parameters.queryOptions()),
    }),
  ],
  [
    '/api/explain',
    (db, parameters): Promise<ExplainAnswer> =>
      db.explain(parameters.text('query'), { ...parameters.queryOptions(), analyze: parameters.flag('analyze') }),
  ],
  ['/api/query', resultPage],
  [
    '/api/total',
    async (db, parameters): Promise<TotalAnswer> => ({
      total: await totalOf(db, parameters.text('query'), parameters.queryOptions()),
    }),
  ],
]);

async function documents(db: Database, parameters: Parameters): Promise<DocumentsAnswer> {
  const match = parameters.optionalText('match')?.toLowerCase();
  const limit = parameters.count('limit', MAX_COUNT);
  const all = await db.documents();
  const found = match ? all.filter((name) => name.toLowerCase().includes(match)) : all;
  // However many names contain it, a name that is typed in full must be on offer.
  if (match) found.sort((a, b) => Number(b.toLowerCase() === match) - Number(a.toLowerCase() === match));
  return { documents: found.slice(0, limit), total: found.length };
}

async function diagram(db: Database, parameters: Parameters, title: string): Promise<DiagramAnswer> {
  const query = parameters.optionalText('query');
  const svg = String(await db.renderSummary({ ...parameters.queryOptions(), format: 'svg', query, title }));
  // The legend of a folded diagram is worded for the command.
  return { svg: svg.replace('; --path looks inside.</text>', '; the tree has them all.</text>') };
}
