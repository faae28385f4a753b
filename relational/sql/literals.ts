/** Text in SQL that means the same in PostgreSQL, whatever its settings, and in DuckDB. */

/** A backslash may be an escape, and a control character may reach a terminal, so these are spelt as numbers. */
export function sqlString(text: string): string {
  const parts = text
    .split(/([\\\p{Cc}])/u)
    .map((part, at) => (at % 2 === 1 ? `chr(${part.codePointAt(0)})` : `'${part.replaceAll("'", "''")}'`));
  return parts.length === 1 ? parts[0] : `(${parts.filter((part) => part !== "''").join(' || ')})`;
}

/** It leaves out lengths and exponents that a cast would fail on. */
const NUMBER = '^([-+]?([0-9]{1,200}([.][0-9]{0,200})?|[.][0-9]{1,200})([eE][-+]?[0-9]{1,2})?|-?INF)$';

/** The text as a double, or null if it is no number. */
export function sqlNumber(text: string): string {
  const trimmed = `trim(${text}, ${sqlString(' \t\n\r')})`;
  return `CASE WHEN ${trimmed} ~ '${NUMBER}' THEN CAST(${trimmed} AS DOUBLE PRECISION) END`;
}
