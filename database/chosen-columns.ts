/** The query of a table whose columns the caller chose. */

/**
 * Builds `(ROWS) ! [(COLUMN1), (COLUMN2), …]`, which gives an array of cells for each row. Each column is first
 * compiled alone, so that an error points into that column's text.
 */
export function withColumns<Compiled>(
  compile: (text: string) => Compiled,
  rows: string,
  columns: readonly string[],
): Compiled {
  const prolog = prologOf(compile, rows);
  for (const column of columns) compile(prolog + column);
  return compile(`${prolog}(${rows.slice(prolog.length)}) ! [${columns.map((column) => `(${column})`).join(', ')}]`);
}

/**
 * The declarations at the start of a query: the longest part that ends in a semicolon and still compiles with `()` as
 * its body. A semicolon inside a string or a comment fails that test.
 */
function prologOf(compile: (text: string) => unknown, query: string): string {
  for (let end = query.lastIndexOf(';'); end > 0; end = query.lastIndexOf(';', end - 1)) {
    const prolog = query.slice(0, end + 1);
    try {
      compile(`${prolog}()`);
      return prolog;
    } catch {
      continue;
    }
  }
  return '';
}
