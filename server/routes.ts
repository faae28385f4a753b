/** The routes that answer in JSON. */
import type { Database, Item } from '../index.js';
import { branchesBelow } from './branches.js';
import type { Parameters } from './parameters.js';
import type { BranchesAnswer, CompletionAnswer, PageAnswer, PlanAnswer, ShownItem, StoreAnswer } from './protocol.js';

type Route = (db: Database, parameters: Parameters, storeName: string) => Promise<unknown>;

const DEFAULT_PAGE_SIZE = 50;
const MAX_PAGE_SIZE = 1000;
const MAX_OFFSET = 2 ** 31;
const MAX_ITEM_BYTES = 8000;

export const ROUTES: ReadonlyMap<string, Route> = new Map<string, Route>([
  [
    '/api/store',
    async (db, _, name): Promise<StoreAnswer> => ({ name, documents: (await db.summary({ depth: 0 })).documents }),
  ],
  ['/api/documents', async (db) => ({ documents: await db.documents() })],
  [
    '/api/summary',
    (db, parameters) =>
      db.summary({ path: parameters.optionalText('path'), depth: parameters.count('depth', MAX_OFFSET) }),
  ],
  [
    '/api/branches',
    async (db, parameters): Promise<BranchesAnswer> => ({ branches: await branchesBelow(db, parameters.text('path')) }),
  ],
  ['/api/complete', (db, parameters): Promise<CompletionAnswer> => db.complete(parameters.text('query'))],
  [
    '/api/plan',
    async (db, parameters): Promise<PlanAnswer> => ({
      text: await db.renderPlan(parameters.text('query'), parameters.queryOptions()),
    }),
  ],
  ['/api/query', page],
]);

/** Nothing is kept between pages: each runs the query again, up to one item past its end. */
async function page(db: Database, parameters: Parameters): Promise<PageAnswer> {
  const query = parameters.text('query');
  const options = parameters.queryOptions();
  const offset = parameters.count('offset', MAX_OFFSET) ?? 0;
  const end = offset + (parameters.count('limit', MAX_PAGE_SIZE) ?? DEFAULT_PAGE_SIZE);
  const started = performance.now();
  const items: ShownItem[] = [];
  let seen = 0;
  for await (const item of db.query(query, { ...options, limit: end + 1 })) {
    if (seen >= offset && seen < end) items.push(await showItem(db, item, options.signal));
    seen++;
  }
  const milliseconds = performance.now() - started;
  return { items, offset, more: seen > end, milliseconds, hints: seen === 0 ? await db.hints(query, options) : [] };
}

/** One item can be a whole document, so it is streamed, and dropped after its first bytes. */
async function showItem(db: Database, item: Item, signal: AbortSignal | undefined): Promise<ShownItem> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of db.query('.', { signal, context: item }).chunks()) {
    bytes = Buffer.concat([bytes, chunk.subarray(0, MAX_ITEM_BYTES + 1)]);
    if (bytes.length > MAX_ITEM_BYTES) break;
  }
  const xml = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.subarray(0, MAX_ITEM_BYTES), { stream: true });
  return { type: item.type, xml, truncated: bytes.length > MAX_ITEM_BYTES };
}
