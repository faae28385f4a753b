import { DuckDBInstance } from '@duckdb/node-api';
import { onTestFinished } from 'vitest';
import { sqlString } from '../../relational/sql/literals.js';

/** DuckDB in memory, with a view for each of the tables in a folder. It fetches no extensions. */
export async function duckdb(folder = '', files: readonly string[] = []) {
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false', threads: '1' });
  const connection = await instance.connect();
  onTestFinished(() => {
    connection.closeSync();
    instance.closeSync();
  });
  const rows = async (sql: string): Promise<unknown[][]> => (await connection.runAndReadAll(sql)).getRowsJson();
  for (const file of files) await rows(`CREATE VIEW ${file.split('.')[0]} AS FROM ${sqlString(`${folder}/${file}`)}`);
  return {
    rows,
    /** As `name TYPE`. */
    columns: async (table: string) => (await rows(`DESCRIBE ${table}`)).map(([name, type]) => `${name} ${type}`),
  };
}

export async function duckdbOver(db, folder: string, options = {}) {
  const { tables } = await db.tables({ to: folder, ...options });
  return {
    tables,
    ...(await duckdb(
      folder,
      tables.map(({ name }) => `${name}.${options.format ?? 'parquet'}`),
    )),
  };
}
