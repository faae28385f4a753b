/** The items of one page as a table of texts, with the columns that `db.table` finds for them. */
import { TwigError, type Database, type Item, type QueryOptions, type Table, type Value } from '../index.js';
import type { ShownTable } from './protocol.js';

/** Of more columns than these, the ones that are empty on the page are left out. */
const FEW_COLUMNS = 30;
/** Items with more fields are no records but deep trees. Their table has one column, with the start of their text. */
const MOST_COLUMNS = 500;
const LONGEST_CELL = 300;

const TEXT_COLUMN = 'text()';
const START_OF_TEXT = `typeswitch (.)
  case element() | document-node() return
    string-join(subsequence(descendant::text()[normalize-space()], 1, ${LONGEST_CELL}) ! normalize-space(), " ")
  case function(*) return serialize(., map { "method": "adaptive" })
  default return string()`;

function itemsAsTable(db: Database, items: readonly Item[], options: QueryOptions, asText: boolean): Table {
  const columns = asText ? { [TEXT_COLUMN]: START_OF_TEXT } : undefined;
  return db.table('$items', { ...options, variables: { items }, columns });
}

/** The values that each item has in one column. Null if none of the items has that column. */
export async function columnOf(
  db: Database,
  items: readonly Item[],
  options: QueryOptions,
  name: string,
): Promise<string[][] | null> {
  try {
    const cells = await itemsAsTable(db, items, options, name === TEXT_COLUMN).column(name);
    return cells.map((cell, at) => valuesOf(items[at], cell));
  } catch (error) {
    if (error instanceof TwigError && error.code === 'INVALID_ARGUMENT') return null;
    throw error;
  }
}

/** The values of an item's cell, without its empty slots. An atomic item keeps all its digits. */
function valuesOf(item: Item, cell: Value): string[] {
  if (cell === null) return [];
  if (Array.isArray(cell)) return cell.flatMap((slot) => valuesOf(item, slot));
  if (item.type.startsWith('xs:')) return [item.toString()];
  if (typeof cell !== 'object') return [String(cell)];
  return [JSON.stringify(cell, (_, value: Value) => (typeof value === 'bigint' ? String(value) : value))];
}

/** Null stands for an item that is too large for a row. The column `sorted` is never left out. */
export async function tableOf(
  db: Database,
  items: readonly (Item | null)[],
  options: QueryOptions,
  sorted: string | undefined,
): Promise<ShownTable> {
  const small = items.filter((item) => item !== null);
  const found = sorted === TEXT_COLUMN ? null : await fieldsOf(itemsAsTable(db, small, options, false));
  const all = found ?? [TEXT_COLUMN];
  const records = await itemsAsTable(db, small, options, found === null).rows();
  const isFilled = (name: string): boolean => records.some((record) => !isBlank(record[name]));
  const columns = all.length > FEW_COLUMNS ? all.filter((name) => name === sorted || isFilled(name)) : all;
  const omitted = all.length - columns.length;
  if (sorted !== undefined && !columns.includes(sorted)) columns.push(sorted);
  let next = 0;
  const rows = items.map((item) => {
    if (item === null) return null;
    const record = records[next++];
    return columns.map((name) =>
      Object.hasOwn(record, name) ? shortened(valuesOf(item, record[name]).join(' | ')) : '',
    );
  });
  return { columns, rows, omitted, textOnly: found === null };
}

/** Null if they are too many. */
async function fieldsOf(table: Table): Promise<string[] | null> {
  try {
    const names = await table.columns();
    return names.length > MOST_COLUMNS ? null : names;
  } catch (error) {
    if (error instanceof TwigError && error.code === 'LIMIT_EXCEEDED') return null;
    throw error;
  }
}

function isBlank(cell: Value): boolean {
  return Array.isArray(cell) ? cell.every(isBlank) : cell === null || cell === '';
}

function shortened(text: string): string {
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL).toWellFormed()}…` : text;
}
