/** Tables into PostgreSQL, by `COPY` in one transaction. Keys and indexes are made last, which is quicker. */
import type * as Pg from 'pg';
import type * as CopyStreams from 'pg-copy-streams';
import { withoutSecrets } from '../../basics/addresses.js';
import { TwigError } from '../../errors.js';
import { TSV } from '../../reconstruct/table/dialects.js';
import type { ValueType } from '../../reconstruct/values/value-type.js';
import { optionalPackage } from '../../store/optional-package.js';
import { Names } from '../linked/names.js';
import { PARENT_TABLE, type Relation, type Row, type RowSource } from '../relation.js';
import { sqlString } from '../sql/literals.js';
import { tablesExist } from './tables-exist.js';

export interface PostgresOptions {
  readonly replace: boolean;
  readonly signal?: AbortSignal;
}

const CONNECT_MILLISECONDS = 10_000;

/** A foreign key has one target. A table with several parents, up to so many, gets a generated column for each. */
const MOST_LINKED_PARENTS = 8;

export async function writeToPostgres(
  address: string,
  relations: readonly Relation[],
  rowsOf: RowSource,
  { replace, signal }: PostgresOptions,
): Promise<void> {
  const load = <Package>(name: string): Package => optionalPackage(name, 'Writing to PostgreSQL', 'pg pg-copy-streams');
  const [{ Client }, copyStreams] = [load<typeof Pg>('pg'), load<typeof CopyStreams>('pg-copy-streams')];
  const place = withoutSecrets(address);
  let client: Pg.Client | undefined;
  // The server undoes the transaction of a connection that ends.
  const disconnect = async (): Promise<void> => client?.end().catch(() => {});
  signal?.addEventListener('abort', disconnect);
  try {
    client = new Client({
      connectionString: address,
      connectionTimeoutMillis: CONNECT_MILLISECONDS,
      application_name: 'twigdb',
    });
    // A lost connection also fails the statement under way, which is where it is reported.
    await client.on('error', () => {}).connect();
    await client.query('BEGIN');
    await dropExisting(client, place, relations, replace);
    for (const relation of relations) {
      await client.query(createTable(relation));
      const copy = copyStreams.from(
        `COPY ${quoted(relation.name)} (${relation.columns.map(({ name }) => quoted(name))}) FROM STDIN`,
      );
      await process
        .getBuiltinModule('node:stream/promises')
        .pipeline(copyLines(relation, rowsOf(relation)), client.query(copy));
    }
    for (const statement of [primaryKey, foreignKeys, indexes].flatMap((each) => relations.flatMap(each)))
      await client.query(statement);
    await client.query('COMMIT');
  } catch (cause) {
    if (signal?.aborted)
      throw new TwigError('ABORTED', 'The export was stopped by its signal.', { cause: signal.reason });
    if (cause instanceof TwigError) throw cause;
    const { message, code, detail } = cause as Pg.DatabaseError;
    const reason = [message || code, detail].filter(Boolean).join(': ').replace(/\.$/, '');
    throw new TwigError('OUTPUT_UNWRITABLE', `Cannot write to ${place}: ${reason}.`, { cause });
  } finally {
    signal?.removeEventListener('abort', disconnect);
    await disconnect();
  }
}

function quoted(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** Looks only in the schema where the tables will be made. Nothing that depends on them is dropped with them. */
async function dropExisting(
  client: Pg.Client,
  place: string,
  relations: readonly Relation[],
  replace: boolean,
): Promise<void> {
  const { rows } = await client.query<{ relname: string }>(
    `SELECT relname FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
     WHERE nspname = current_schema() AND relname = ANY($1) ORDER BY relname`,
    [relations.map(({ name }) => name)],
  );
  const existing = rows.map(({ relname }) => relname);
  if (existing.length === 0) return;
  if (!replace) throw tablesExist(place, existing);
  await client.query(`DROP TABLE ${existing.map(quoted)}`);
}

function sqlType({ name, utc }: ValueType): string {
  if (name === 'dateTime') return utc ? 'timestamptz' : 'timestamp';
  return {
    integer: 'bigint',
    decimal: 'numeric',
    double: 'double precision',
    boolean: 'boolean',
    date: 'date',
    string: 'text',
  }[name ?? 'string'];
}

interface ForeignKey {
  readonly column: string;
  readonly table: string;
  /** For a generated column: its expression. */
  readonly from?: string;
}

function keysOf({ references, columns }: Relation): ForeignKey[] {
  const names = new Names(
    true,
    columns.map(({ name }) => name),
  );
  return references.flatMap(({ column, tables }): ForeignKey[] => {
    if (tables.length === 1) return [{ column, table: tables[0] }];
    if (tables.length > MOST_LINKED_PARENTS) return [];
    return tables.map((table) => ({
      column: names.take(`_in_${table}`),
      table,
      from: `CASE WHEN ${PARENT_TABLE} = ${sqlString(table)} THEN ${quoted(column)} END`,
    }));
  });
}

function createTable(relation: Relation): string {
  const columns = relation.columns.map(
    ({ name, type, required }) => `${quoted(name)} ${sqlType(type)}${required ? ' NOT NULL' : ''}`,
  );
  const generated = keysOf(relation).flatMap(({ column, from }) =>
    from ? `${quoted(column)} bigint GENERATED ALWAYS AS (${from}) STORED` : [],
  );
  return `CREATE TABLE ${quoted(relation.name)} (${[...columns, ...generated]})`;
}

/** The planner needs statistics before it checks a foreign key. */
function primaryKey({ name, columns }: Relation): string[] {
  return [`ALTER TABLE ${quoted(name)} ADD PRIMARY KEY (${quoted(columns[0].name)})`, `ANALYZE ${quoted(name)}`];
}

function foreignKeys(relation: Relation): string[] {
  return keysOf(relation).map(
    ({ column, table }) =>
      `ALTER TABLE ${quoted(relation.name)} ADD FOREIGN KEY (${quoted(column)}) REFERENCES ${quoted(table)}`,
  );
}

function indexes({ name, references, indexed }: Relation): string[] {
  return [...references.map(({ column }) => column), ...indexed].map(
    (column) => `CREATE INDEX ON ${quoted(name)} (${quoted(column)})`,
  );
}

/** The text format of `COPY`, whose escapes are those of our TSV. */
async function* copyLines({ columns }: Relation, batches: AsyncIterable<Row[]>): AsyncGenerator<string> {
  const field = (cell: Row[number], at: number): string | number => {
    if (cell === null || (cell === '' && columns[at].type.name !== 'string')) return '\\N';
    return typeof cell === 'number' ? cell : TSV.escape(cell);
  };
  for await (const rows of batches) yield rows.map((row) => `${row.map(field).join('\t')}\n`).join('');
}
