/** Tables as a folder of files. They take their names only once all are complete. */
import fs from 'node:fs';
import path from 'node:path';
import type { FileFormat } from '../../basics/formats.js';
import { TwigError } from '../../errors.js';
import { csvDialect, guardFormula } from '../../reconstruct/table/dialects.js';
import type { Tally } from '../../reconstruct/tally.js';
import type { Relation, Row, RowSource } from '../relation.js';
import { tablesExist } from './tables-exist.js';

export interface FolderOptions {
  readonly format?: FileFormat;
  readonly replace: boolean;
  /** Counts the cells of CSV that get the formula guard. Null turns the guard off. */
  readonly guard: Tally | null;
}

export async function writeToFolder(
  folder: string,
  relations: readonly Relation[],
  rowsOf: RowSource,
  { format = 'parquet', replace, guard }: FolderOptions,
): Promise<void> {
  const files = relations.map(({ name }) => `${name}.${format}`);
  let created: string | undefined;
  let drafts: string | undefined;
  try {
    created = fs.mkdirSync(folder, { recursive: true });
    checkFolder(folder, files, replace);
    drafts = fs.mkdtempSync(path.join(folder, '.twigdb-partial-'));
    for (const [at, relation] of relations.entries()) {
      const chunks =
        format === 'csv' ? csvChunks(relation, rowsOf(relation), guard) : parquetChunks(relation, rowsOf(relation));
      await fs.promises.writeFile(path.join(drafts, files[at]), chunks, { flush: true });
    }
    for (const file of files) fs.renameSync(path.join(drafts, file), path.join(folder, file));
    created = undefined;
  } catch (cause) {
    if (!(cause instanceof Error && 'syscall' in cause)) throw cause;
    const reason =
      (cause as NodeJS.ErrnoException).code === 'EEXIST' ? 'it is a file, not a folder' : cause.message.split(',')[0];
    throw new TwigError('OUTPUT_UNWRITABLE', `Cannot write to ${folder}: ${reason}.`, { cause });
  } finally {
    if (drafts) fs.rmSync(drafts, { recursive: true, force: true });
    if (created && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
  }
}

function checkFolder(folder: string, files: readonly string[], replace: boolean): void {
  const entryOf = (file: string): fs.Stats | undefined =>
    fs.lstatSync(path.join(folder, file), { throwIfNoEntry: false });
  if (fs.readdirSync(folder).includes('TWIGDB')) {
    throw new TwigError('OUTPUT_UNWRITABLE', `Cannot write to ${folder}: it is a store. Give a folder outside it.`);
  }
  const existing = files.filter(entryOf);
  if (existing.length > 0 && !replace) throw tablesExist(folder, existing);
  const inTheWay = existing.find((file) => entryOf(file)!.isDirectory());
  if (inTheWay)
    throw new TwigError('OUTPUT_UNWRITABLE', `Cannot replace ${path.join(folder, inTheWay)}: it is a folder.`);
}

async function* parquetChunks({ columns }: Relation, batches: AsyncIterable<Row[]>): AsyncGenerator<Buffer> {
  const encoder = new (await import('../parquet/encoder.js')).ParquetEncoder(columns);
  for await (const rows of batches) {
    for (const row of rows) if (encoder.add(row)) yield* encoder.take();
  }
  yield* encoder.finish();
}

/** As in PostgreSQL's CSV, null is an empty field, and the empty string has quotes. */
async function* csvChunks(
  { columns }: Relation,
  batches: AsyncIterable<Row[]>,
  guard: Tally | null,
): AsyncGenerator<string> {
  const { escape, lineEnd } = csvDialect();
  const field = (cell: Row[number], at: number): string | number => {
    if (typeof cell !== 'string') return cell ?? '';
    if (cell === '') return columns[at].type.name === 'string' ? '""' : '';
    return escape(guard ? guardFormula(cell, guard) : cell);
  };
  yield columns.map(({ name }) => name).join(',') + lineEnd;
  for await (const rows of batches) yield rows.map((row) => row.map(field).join(',') + lineEnd).join('');
}
