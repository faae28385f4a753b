/** A table on its way out of the store. Layouts make these, and targets write them. */
import { INTEGER_TYPE, STRING_TYPE, type ValueType } from '../reconstruct/values/value-type.js';

export interface Column {
  readonly name: string;
  readonly type: ValueType;
  readonly required: boolean;
  /** Where its values are, seen from the row's element. */
  readonly source?: string;
}

/** Text as it is stored, which the column's type can take, or a position as a number. */
export type Row = (string | number | null)[];

export interface Reference {
  readonly column: string;
  /** If there are several, the column `_parent_table` says which one a row refers to. */
  readonly tables: readonly string[];
}

export interface Relation {
  /** Like the names of its columns, it is safe in SQL and as a file. */
  readonly name: string;
  readonly element?: string;
  /** The first is the primary key. */
  readonly columns: readonly Column[];
  readonly references: readonly Reference[];
  /** The columns that need an index, besides those with references. */
  readonly indexed: readonly string[];
  readonly rowCount: number;
  /** In batches, in the order of the key. */
  rows(): Iterable<Row[]>;
}

/** How a target gets the rows. It may wait between batches, or throw to stop the export. */
export type RowSource = (relation: Relation) => AsyncIterable<Row[]>;

export const PARENT_TABLE = '_parent_table';

export function integerColumn(name: string, required = true): Column {
  return { name, type: INTEGER_TYPE, required };
}

export function stringColumn(name: string, required = true): Column {
  return { name, type: STRING_TYPE, required };
}

const BATCH_CELLS = 20_000;
const BATCH_CHARACTERS = 1 << 20;

/** Gathers rows into batches of a bounded size. */
export function* inBatches(rows: Iterable<Row>): Generator<Row[]> {
  let batch: Row[] = [];
  let characters = 0;
  for (const row of rows) {
    for (const cell of row) if (typeof cell === 'string') characters += cell.length;
    if (batch.push(row) * row.length < BATCH_CELLS && characters < BATCH_CHARACTERS) continue;
    yield batch;
    [batch, characters] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}
