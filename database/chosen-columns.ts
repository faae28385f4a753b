/** The query of a table whose columns the caller chose. */
import type { PreparedQuery } from '../planner/query.js';
import type { Reading } from './reading/reading.js';

/**
 * Builds `(ROWS) ! [(COLUMN1), (COLUMN2), …]`, which gives an array of cells for each row. Each column is first
 * compiled alone, so that an error points into that column's text.
 */
export function withColumns(reading: Reading, rows: string, columns: string[]): PreparedQuery {
  const prolog = prologOf(reading, rows);
  for (const column of columns) reading.prepare(prolog + column);
  return reading.prepare(
    `${prolog}(${rows.slice(prolog.length)}) ! [${columns.map((column) => `(${column})`).join(', ')}]`,
  );
}

/**
 * The declarations at the start of a query: the longest part that ends in a semicolon and still compiles with `()` as
 * its body. A semicolon inside a string or a comment fails that test.
 */
function prologOf(reading: Reading, query: string): string {
  for (let end = query.lastIndexOf(';'); end > 0; end = query.lastIndexOf(';', end - 1)) {
    const prolog = query.slice(0, end + 1);
    try {
      reading.prepare(`${prolog}()`);
      return prolog;
    } catch {
      continue;
    }
  }
  return '';
}
