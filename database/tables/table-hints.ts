/** Why a table or one of its columns is empty, and what would make it more useful. */
import { suggestPivot } from '../../reconstruct/table/key-value-pairs.js';
import type { TableLayout } from '../../reconstruct/table/layout.js';
import { findHints } from '../inspect/guidance.js';
import type { Reading } from '../reading/reading.js';
import type { QueryOptions } from '../types/query.js';
import type { Hint } from '../types/structure.js';
import { prologOf, TableQuery } from './table-query.js';

export function findTableHints(
  reading: Reading,
  table: TableQuery,
  options: QueryOptions,
  layout: TableLayout | null,
): Hint[] {
  const ofRows = findHints(reading, table.rows, options);
  if (ofRows.length > 0) return ofRows;

  const start = table.fromEachRow(prologOf((text) => reading.prepare(text), table.rows));
  const hintsOn = (subject: string, expression: string): Hint[] =>
    findHints(reading, `${start}(${expression})`, options).map(({ message, query }) => ({
      message: `${subject}: ${message}`,
      query: query?.startsWith(start) ? query.slice(start.length + 1, -1) : undefined,
    }));
  const pivot = layout && table.pivots.length === 0 && suggestPivot(layout);
  const pairs = `These rows hold pairs of a key and a value. --pivot '${pivot}' gives each key a column.`;
  return [
    ...table.named.flatMap(([name, expression]) => hintsOn(`In the column ${name}`, expression)),
    ...table.pivots.flatMap(({ step, key, value }) => {
      const hints = [key, value].flatMap((part) => hintsOn('In the pivot', `${step}/${part}`));
      return hints.slice(0, 1);
    }),
    ...(pivot ? [{ message: pairs }] : []),
  ];
}
