/** The public types of tables. */
import type { Readable } from 'node:stream';
import type { TableFormat } from '../../basics/formats.js';
import type { QueryOptions, Value } from './query.js';

export interface TableOptions extends QueryOptions {
  /** Expressions by column name, evaluated with each row as the context. By default the summary finds the columns. */
  readonly columns?: Readonly<Record<string, string>> | ReadonlyMap<string, string>;
}

export type { TableFormat };

export interface TableOutputOptions {
  /** `csv` by default. */
  readonly format?: TableFormat;
  /** Puts `'` before text that a spreadsheet would run as a formula. By default it does, with a process warning. */
  readonly formulaGuard?: boolean;
  /** Joins the values of a repeating column. `|` by default. */
  readonly separator?: string;
}

/** Cells by column name: null where there is no value, and in a column that repeats an array with a slot for each occurrence. */
export type TableRow = Record<string, Value>;

/** Lazy, like a `Result`. Awaiting it gives its rows. */
export interface Table extends AsyncIterable<TableRow>, Promise<TableRow[]> {
  columns(): Promise<string[]>;
  rows(): Promise<TableRow[]>;
  /** The output, in which every line is terminated. */
  text(options?: TableOutputOptions): Promise<string>;
  stream(options?: TableOutputOptions): Readable;
  /** The rows that the latest run has produced so far. */
  readonly rowsRead: number;
  /** The cells of those rows, and of the header, that the formula guard has changed. */
  readonly cellsGuarded: number;
}
