/** One page of a result. Nothing is kept between pages: each runs the query again. */
import type { Database, Item, QueryOptions } from '../index.js';
import { tableOf } from './cells.js';
import { showHint } from './hints.js';
import type { Parameters } from './parameters.js';
import type { Location, PageAnswer, ShownItem } from './protocol.js';
import { firstInOrder } from './sorting.js';

const DEFAULT_PAGE_SIZE = 50;
const MAX_PAGE_SIZE = 1000;
const MAX_OFFSET = 2 ** 31;
/** A sort holds all items up to the end of the page. */
const MAX_SORTED_OFFSET = 1_000_000;
const DEFAULT_ITEM_BYTES = 8000;
/** For all items of a page together. */
const MAX_PAGE_BYTES = MAX_PAGE_SIZE * DEFAULT_ITEM_BYTES;
/** A row is read without a pause, so one that is a whole large document would hold up all other requests. */
const MAX_ROW_BYTES = 200_000;

/** What `string()`, `count()` and `exists()` make of nothing. */
const NOTHING = ['', '0', 'false'];

interface Window {
  readonly items: readonly Item[];
  /** Undefined if the result was not read to its end. */
  readonly total: number | undefined;
}

export async function resultPage(db: Database, parameters: Parameters): Promise<PageAnswer> {
  const query = parameters.text('query');
  const options = parameters.queryOptions();
  const column = parameters.optionalText('sort');
  const descending = parameters.flag('descending');
  const offset = parameters.count('offset', column === undefined ? MAX_OFFSET : MAX_SORTED_OFFSET) ?? 0;
  const limit = parameters.count('limit', MAX_PAGE_SIZE) ?? DEFAULT_PAGE_SIZE;
  const itemBytes = parameters.count('itemBytes', Math.floor(MAX_PAGE_BYTES / (limit || 1))) ?? DEFAULT_ITEM_BYTES;
  const [locate, asTable] = [parameters.flag('locate'), parameters.flag('table')];
  const end = offset + limit;
  const started = performance.now();

  let window: Window;
  if (column === undefined) {
    window = await readWindow(db.query(query, { ...options, limit: end + 1 }), offset, end);
  } else {
    const { items, total } = await firstInOrder(db, query, options, { column, descending, most: end });
    window = { items: items.slice(offset), total };
  }
  const { total } = window;
  const ofItems = { ...parameters.limits, xpath1: options.xpath1 };
  const locations = locate ? await locationsOf(db, window.items, parameters.limits) : new Map<Item, Location>();
  const items: ShownItem[] = [];
  const rows: (Item | null)[] = [];
  for (const item of window.items) {
    const bytes = await startOf(db, item, Math.max(itemBytes, asTable ? MAX_ROW_BYTES : 0), options.signal);
    const xml = new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes.subarray(0, itemBytes), { stream: true });
    items.push({ type: item.type, xml, truncated: bytes.length > itemBytes, ...locations.get(item) });
    rows.push(bytes.length > MAX_ROW_BYTES ? null : item);
  }
  const table = asTable ? await tableOf(db, rows, ofItems, column) : undefined;
  const milliseconds = performance.now() - started;
  const foundNothing = total === 0 || (total === 1 && NOTHING.includes(items[0]?.xml));
  const advice = foundNothing || offset === 0 ? await db.hints(query, options) : [];
  const hints = advice.filter(({ evenIfFound }) => foundNothing || evenIfFound).map(showHint);
  return { items, offset, more: total === undefined || total > end, total, table, milliseconds, hints };
}

/** The result must end one item past `end`. */
async function readWindow(result: AsyncIterable<Item>, offset: number, end: number): Promise<Window> {
  const items: Item[] = [];
  let seen = 0;
  for await (const item of result) {
    if (seen >= offset && seen < end) items.push(item);
    seen++;
  }
  return { items, total: seen > end ? undefined : seen };
}

/** One item can be a whole document, so it is streamed, and dropped once it has passed `most` bytes. */
async function startOf(db: Database, item: Item, most: number, signal: AbortSignal | undefined): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of db.query('.', { signal, context: item }).chunks()) {
    chunks.push(chunk);
    if ((size += chunk.length) > most) break;
  }
  return Buffer.concat(chunks, Math.min(size, most + 1));
}

/** Only stored nodes have one. */
async function locationsOf(db: Database, items: readonly Item[], limits: QueryOptions): Promise<Map<Item, Location>> {
  const query = `for $item in $items
    let $document := if ($item instance of node()) then document-uri(root($item)) else ()
    return array { $document ! (string(), path($item)) }`;
  const found = (await db.query(query, { ...limits, variables: { items } }).values()) as string[][];
  const locations = new Map<Item, Location>();
  found.forEach(([document, path], at) => {
    if (document !== undefined) locations.set(items[at], { document, path: path.replaceAll('/Q{}', '/') });
  });
  return locations;
}
