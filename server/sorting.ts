/**
 * Sorts a whole result by one column of its table, in one pass that holds only the first items. Numbers come in their
 * order, then text, and cells with no value come last in both directions. Equal cells keep the order of the result.
 */
import { detached } from '../basics/detached.js';
import { TwigError, type Database, type Item, type QueryOptions } from '../index.js';
import { columnOf } from './cells.js';

const ITEMS_IN_A_BATCH = 8192;
const NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$|^[+-]?INF$/i;

export interface Sort {
  readonly column: string;
  readonly descending: boolean;
  /** How many items are wanted. */
  readonly most: number;
}

interface Entry {
  readonly item: Item;
  /** The first value of its cell. */
  readonly text: string;
  /** NaN if that is no number. */
  readonly number: number;
}

export async function firstInOrder(
  db: Database,
  query: string,
  options: QueryOptions,
  { column, descending, most }: Sort,
): Promise<{ items: Item[]; total: number }> {
  const { signal, timeout, xpath1 } = options;
  const compare = orderOf(descending);
  const kept: Entry[] = [];
  /** Once `most` entries are known, the last of them. What does not come before it is not needed. */
  let last: Entry | undefined;
  let total = 0;
  let columnExists = false;
  for await (const items of inBatches(db.query(query, options))) {
    const cells = await columnOf(db, items, { signal, timeout, xpath1 }, column);
    columnExists ||= cells !== null;
    total += items.length;
    items.forEach((item, at) => {
      const entry = entryOf(item, cells?.[at] ?? []);
      if (!last || compare(entry, last) < 0) kept.push({ ...entry, text: detached(entry.text) });
    });
    if (kept.length < 2 * most) continue;
    kept.sort(compare).length = most;
    last = kept.at(-1);
  }
  if (total > 0 && !columnExists) {
    throw new TwigError('INVALID_ARGUMENT', `The result has no column "${column}" to sort by.`);
  }
  const first = kept.sort(compare).slice(0, most);
  return { items: first.map(({ item }) => item), total };
}

async function* inBatches(items: AsyncIterable<Item>): AsyncGenerator<Item[]> {
  const batch: Item[] = [];
  for await (const item of items) if (batch.push(item) === ITEMS_IN_A_BATCH) yield batch.splice(0);
  if (batch.length > 0) yield batch;
}

function entryOf(item: Item, values: readonly string[]): Entry {
  const text = values.find((value) => value.trim() !== '')?.trim() ?? '';
  return { item, text, number: NUMBER.test(text) ? Number(text.replace('INF', 'Infinity')) : NaN };
}

function orderOf(descending: boolean): (a: Entry, b: Entry) => number {
  const collator = new Intl.Collator('en', { numeric: true });
  const ascending = (a: Entry, b: Entry): number => {
    const [aIsText, bIsText] = [Number.isNaN(a.number), Number.isNaN(b.number)];
    if (aIsText !== bIsText) return aIsText ? 1 : -1;
    if (aIsText) return collator.compare(a.text, b.text);
    if (a.number !== b.number) return a.number - b.number;
    // Integers past 2^53 can differ and be one double.
    return Math.abs(a.number) > Number.MAX_SAFE_INTEGER ? Math.sign(a.number) * collator.compare(a.text, b.text) : 0;
  };
  return (a, b) => {
    if (a.text === '' || b.text === '') return Number(a.text === '') - Number(b.text === '');
    return descending ? ascending(b, a) : ascending(a, b);
  };
}
