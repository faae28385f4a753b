/**
 * The two ways to hold a store's table files: open, to be unpacked by us, or linked into a folder with a LevelDB of
 * its own. The first is much quicker to set up, since LevelDB writes and syncs files whenever it opens. The second
 * needs no descriptor for each table.
 */

import fs from 'node:fs';
import path from 'node:path';
import { isDamage } from '../../../damage.js';
import { attempt, codeOf } from '../../../failures.js';
import { brokenFile, storageFailure } from '../failures.js';
import { type LevelDb, openLevel } from '../level-db.js';
import type { ValueSource } from '../records.js';
import type { Manifest, TableFile } from '../tables/manifest.js';
import { PinnedTables, type TableHold } from '../tables/pinned-tables.js';
import { guardedValues, TableGuard } from '../tables/table-guard.js';
import { makeCheckpointFolder, removeCheckpointFolder } from './checkpoint-folders.js';

export interface Hold {
  readonly values: ValueSource;
  readonly tables: TableHold;
  close(): Promise<void>;
}

export type Method = (store: string, manifest: Manifest) => Promise<Hold>;

export async function pin(store: string, manifest: Manifest): Promise<Hold> {
  const pinned = new Map<string, number>();
  const tables = { tables: manifest.tables, pinned, folder: store };
  const values = new PinnedTables(store, tables);
  const close = async (): Promise<void> => {
    values.isOpen = false;
    PinnedTables.openFiles -= pinned.size;
    for (const file of pinned.values()) attempt(() => fs.closeSync(file));
  };
  try {
    forEachTable(store, manifest, (file, { name }) => {
      pinned.set(name, fs.openSync(file, 'r'));
      PinnedTables.openFiles++;
    });
  } catch (error) {
    await close();
    throw error;
  }
  return { values, tables, close };
}

export function inFolder(
  parentOf: (store: string) => string,
  attach: (source: string, target: string) => void,
): Method {
  return async (store, manifest) => {
    const folder = makeCheckpointFolder(parentOf(store));
    let db: LevelDb | undefined;
    const close = async (): Promise<void> => {
      await db?.close();
      removeCheckpointFolder(folder);
    };
    try {
      forEachTable(store, manifest, (file, table) => attach(file, folder + path.sep + table.name));
      fs.writeFileSync(path.join(folder, manifest.name), manifest.bytes);
      fs.writeFileSync(path.join(folder, 'CURRENT'), `${manifest.name}\n`);
      db = await openLevel(folder);
      const values = guardedValues(db, new TableGuard(store, folder, manifest.tables));
      return { values, tables: { tables: manifest.tables, pinned: new Map(), folder }, close };
    } catch (error) {
      await close();
      const failure = storageFailure(store, error);
      if (failure === error || !isDamage(failure)) throw failure;
      throw brokenFile(path.join(store, manifest.name), `the LevelDB file ${manifest.name} is garbled`, error);
    }
  };
}

/** Newest first: those are the tables that a writer is likely to replace. */
function forEachTable(store: string, { tables }: Manifest, use: (file: string, table: TableFile) => void): void {
  for (const table of tables.toReversed()) {
    const file = store + path.sep + table.name;
    try {
      const { size } = fs.statSync(file);
      if (size < table.size) {
        throw brokenFile(file, `the LevelDB file ${table.name} is truncated to ${size} of its ${table.size} bytes`);
      }
      use(file, table);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT' || fs.existsSync(file)) throw error;
      throw brokenFile(file, `the LevelDB file ${table.name} is missing`);
    }
  }
}
