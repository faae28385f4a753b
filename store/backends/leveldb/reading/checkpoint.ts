/**
 * LevelDB admits one process and has no read-only mode, so each reader takes a private checkpoint: a hold on the table
 * files that the manifest lists, which keeps them alive whatever a writer deletes afterwards. Write logs are left out,
 * as they never hold anything committed. The hold is either the open files themselves, or a folder of links to them
 * with a LevelDB of its own.
 */

import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDamage } from '../../../damage.js';
import { makeCheckpointFolder, parentInStore, removeCheckpointFolder, temporaryParent } from './checkpoint-folders.js';
import { codeOf } from '../../../failures.js';
import { brokenFile, storageFailure } from '../failures.js';
import { type Checkpoint, type Head, sameHead } from '../../backend.js';
import { readHead } from '../head.js';
import { type LevelDb, openLevel } from '../level-db.js';
import { startPatience } from '../patience.js';
import { RecordReader, type ValueSource } from '../records.js';
import { type Manifest, readManifest, type TableFile } from '../tables/manifest.js';
import { PinnedTables } from '../tables/pinned-tables.js';
import { guardedValues, TableGuard } from '../tables/table-guard.js';

interface Hold {
  readonly values: ValueSource;
  close(): Promise<void>;
}

type Method = (store: string, manifest: Manifest) => Promise<Hold>;

/** Windows lets a process have 8,192 files open. */
const MAX_PINNED_TABLES = 4000;

/** Systems clear old files out of the temporary folder, so a checkpoint is not used for longer than this. */
const LIFETIME_MS = 6 * 3600_000;

const copy = (source: string, target: string): void => fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE);

/** From the best to the one that always works. */
function methodsFor({ tables }: Manifest): Method[] {
  const links = [inFolder(temporaryParent, fs.linkSync), inFolder(parentInStore, fs.linkSync)];
  const copies = [inFolder(temporaryParent, copy), inFolder(parentInStore, copy)];
  // On Windows, a table that LevelDB has open through one link cannot be deleted through another.
  if (process.platform === 'win32' && tables.length <= MAX_PINNED_TABLES) return [pin];
  return [...links, pin, ...copies];
}

/** Opens the last commit of a store that has one. */
export async function openCheckpoint(store: string): Promise<Checkpoint> {
  const pauseAfter = startPatience();
  let suspected: string | undefined;
  for (;;) {
    try {
      const head = readHead(store);
      const manifest = readManifest(store);
      // A manifest from after a later commit may have lost this one's objects.
      if (!sameHead(head, readHead(store))) continue;
      const { values, close } = await holdTables(store, head, manifest);
      return { head, records: new RecordReader(store, values), expires: Date.now() + LIFETIME_MS, close };
    } catch (error) {
      if (isDamage(error)) {
        // A file also goes missing when a writer has just replaced it, but then never the same file twice.
        if (error.message === suspected) throw error;
        suspected = error.message;
      } else {
        await sleep(pauseAfter(storageFailure(store, error)));
      }
    }
  }
}

async function holdTables(store: string, head: Head, manifest: Manifest): Promise<Hold> {
  if (!manifest.tables.some(({ first, last }) => first <= head.commit && head.commit <= last)) {
    const what = `the LevelDB file ${manifest.name} is truncated, or older than the last commit`;
    throw brokenFile(path.join(store, manifest.name), what);
  }
  let failure: unknown;
  for (const method of methodsFor(manifest)) {
    try {
      return await method(store, manifest);
    } catch (error) {
      if (isDamage(error)) throw error;
      // A link can fail for harmless reasons, so this is the most telling error.
      if (method === pin) failure = error;
    }
  }
  throw failure;
}

async function pin(store: string, manifest: Manifest): Promise<Hold> {
  const values = new PinnedTables(store);
  try {
    forEachTable(store, manifest, (file, table) => values.add(table, fs.openSync(file, 'r')));
  } catch (error) {
    values.close();
    throw error;
  }
  return { values, close: async () => values.close() };
}

function inFolder(parentOf: (store: string) => string, attach: (source: string, target: string) => void): Method {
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
      return { values: guardedValues(db, new TableGuard(store, folder, manifest.tables)), close };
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
