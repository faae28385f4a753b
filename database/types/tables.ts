/** The public types of a whole source as tables, and of XPath as SQL over them. */

import type { FileFormat, SchemaFormat } from '../../basics/formats.js';
import type { QueryOptions, StopOptions } from './query.js';
import type { PathStats } from './structure.js';

export interface TablesOptions extends StopOptions, Pick<QueryOptions, 'onQueryProgress'> {
  /** A folder, or a `postgres://` address. Without it, the schema is found and nothing is written. */
  readonly to?: string;
  /** For a folder. `parquet` by default. */
  readonly format?: FileFormat;
  /** Replace tables of the same names, instead of refusing them. */
  readonly replace?: boolean;
  /** `linked` by default: a table for each repeating element. `nodes` gives the tables that `sql()` queries. */
  readonly layout?: 'linked' | 'nodes';
  /** For the layout `nodes`: into how many stretches each of `pre` and `post` is cut. */
  readonly partitions?: number;
  /** For CSV, as in a table's output. */
  readonly formulaGuard?: boolean;
}

export interface SchemaColumn {
  readonly name: string;
  readonly type: PathStats['type'];
  /** No row has null in it. */
  readonly required: boolean;
  /** The path from the row's element to the column's nodes, such as `address/city` or `@id`. */
  readonly source?: string;
}

export interface SchemaTable {
  readonly name: string;
  /** The name of the elements that are its rows, as the documents spell it. */
  readonly element?: string;
  readonly rows: number;
  /** The first is the primary key. */
  readonly columns: readonly SchemaColumn[];
  /** Each column that holds keys, and the tables of those keys. */
  readonly references: readonly { readonly column: string; readonly tables: readonly string[] }[];
}

export type { FileFormat, SchemaFormat };

export interface Schema {
  readonly tables: readonly SchemaTable[];
  /** How many comments and processing instructions are in no table. */
  readonly leftOut: number;
  /** The cells of CSV that the formula guard has changed. */
  readonly cellsGuarded: number;
  /** As the command prints or draws it. `text` by default. */
  render(format?: SchemaFormat): Promise<Buffer>;
}

export interface SqlOptions extends Pick<QueryOptions, 'namespaces' | 'ignoreNamespaces'> {
  /** False leaves the table `part` out. */
  readonly partitions?: boolean;
}
