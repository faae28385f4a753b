/** The query of a table whose columns the caller chose. */
import type { PreparedQuery } from '../planner/query.js';
import type { Reading } from './reading/reading.js';

/** One array of cells for each row. Every column is first prepared alone, so that a fault is shown in its own text. */
export function withColumns(reading: Reading, rows: string, columns: string[]): PreparedQuery {
  const prolog = prologOf(reading, rows);
  for (const column of columns) reading.prepare(prolog + column);
  return reading.prepare(
    `${prolog}(${rows.slice(prolog.length)}) ! [${columns.map((column) => `(${column})`).join(', ')}]`,
  );
}

/** The prolog ends at the last semicolon that another body could follow. Any later one is in a string or the like. */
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
