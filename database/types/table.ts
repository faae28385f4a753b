/** The public types of tables. */
import type { Readable } from 'node:stream';
import type { TableFormat } from '../../basics/formats.js';
import type { JsonOptions, QueryOptions, Value } from './query.js';
import type { Hint } from './structure.js';

export interface CellOptions extends JsonOptions {
  /** Takes the white space off both ends of each value. */
  readonly trim?: boolean;
}

export interface TableOptions extends QueryOptions, CellOptions {
  /** Like `columns`, but they come after those that are found. */
  readonly addColumns?: TableOptions['columns'];
  /** Another spelling of `addColumns`. */
  readonly addColumn?: TableOptions['columns'];
  /** `STEP/KEY=VALUE`, such as `tag/@k=@v`: a column for each key, in the place of the columns of `STEP`. */
  readonly pivot?: string | readonly string[];
  /** Expressions by column name, evaluated with each row as the context. By default the summary finds the columns. */
  readonly columns?: Readonly<Record<string, string>> | ReadonlyMap<string, string>;
}

export type { TableFormat };

export interface TableOutputOptions extends CellOptions {
  /** `csv` by default. */
  readonly format?: TableFormat;
  /** Puts `'` before text that a spreadsheet would run as a formula. By default it does, with a process warning. */
  readonly formulaGuard?: boolean;
  /** Joins the values of a repeating column. `|` by default. */
  readonly separator?: string;
  /** Stands between the fields of CSV. `,` by default. */
  readonly delimiter?: string;
  /** Begins CSV or TSV with a byte-order mark, by which Excel knows UTF-8. */
  readonly bom?: boolean;
  /** The columns of a terminal that a `box` may take. By default it is as wide as its cells. */
  readonly width?: number;
}

/** Cells by column name: null where there is no value, and in a column that repeats an array with a slot for each occurrence. */
export type TableRow = Record<string, Value>;

/** Lazy, like a `Result`. Awaiting it gives its rows, whose type is taken on trust. */
export interface Table<Row = TableRow> extends AsyncIterable<Row>, Promise<Row[]> {
  columns(): Promise<string[]>;
  rows(): Promise<Row[]>;
  /** The cells of one column, without the cost of reading the others. */
  column(name: string): Promise<Value[]>;
  /** Why the rows or a column cannot exist. After a run, also whether a pivot would help. */
  hints(): Promise<Hint[]>;
  /** The output, in which every line is terminated. */
  text(options?: TableOutputOptions): Promise<string>;
  stream(options?: TableOutputOptions): Readable;
  /** The rows that the latest run has produced so far. */
  readonly rowsRead: number;
  /** The cells of those rows, and of the header, that the formula guard has changed. */
  readonly cellsGuarded: number;
}
