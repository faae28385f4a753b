/**
 * LevelDB admits one process and has no read-only mode, so each reader opens a private checkpoint: a folder with
 * links to the live table files and a copy of the manifest. Write logs are left out, as they never hold anything
 * committed. The links keep the tables alive, whatever a writer deletes afterwards.
 */

import fs from 'node:fs';
import path from 'node:path';
import {
  makeCheckpointFolder,
  parentInMemory,
  parentInStore,
  removeCheckpointFolder,
  temporaryParent,
} from './checkpoint-folders.js';
import { attempt, brokenFile, codeOf, isDamage, storageFailure } from './failures.js';
import { type Head, readHead, sameHead } from './head.js';
import { type LevelDb, openLevel } from './level-db.js';
import { type Manifest, readManifest, type TableFile } from './tables/manifest.js';
import { RecordReader } from './records.js';
import { TableGuard } from './tables/table-guard.js';

export interface Checkpoint {
  readonly head: Head;
  readonly records: RecordReader;
  close(): Promise<void>;
}

/** Makes a table file appear at `target`. May return a descriptor that must stay open for it. */
type Attach = (source: string, target: string) => number | void;

/** Needs no write permission on the store, and works across file systems. */
const pin: Attach = (source, target) => {
  const descriptor = fs.openSync(source, 'r');
  try {
    fs.symlinkSync(`/proc/self/fd/${descriptor}`, target);
  } catch (error) {
    fs.closeSync(descriptor);
    throw error;
  }
  return descriptor;
};

const copy: Attach = (source, target) => fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE);

/** From the cheapest to the one that always works. */
function* placements(store: string): Generator<[parent: string, Attach]> {
  yield [temporaryParent(), fs.linkSync];
  yield [parentInStore(store), fs.linkSync];
  if (fs.existsSync('/proc/self/fd')) {
    yield [temporaryParent(), pin];
    yield [parentInMemory(), pin];
  }
  yield [temporaryParent(), copy];
  yield [parentInStore(store), copy];
}

/** Opens the last commit of a store that has one. */
export async function openCheckpoint(store: string): Promise<Checkpoint> {
  let suspected: string | undefined;
  for (;;) {
    try {
      const head = readHead(store);
      const manifest = readManifest(store);
      // A manifest from after a later commit may have lost this one's objects.
      if (sameHead(head, readHead(store))) return await openAnywhere(store, head, manifest);
    } catch (error) {
      if (!isDamage(error)) throw storageFailure(store, error);
      // A file also goes missing when a writer has just replaced it, but then never the same file twice.
      if (error.message === suspected) throw error;
      suspected = error.message;
    }
  }
}

async function openAnywhere(store: string, head: Head, manifest: Manifest): Promise<Checkpoint> {
  if (!manifest.tables.some(({ first, last }) => first <= head.commit && head.commit <= last)) {
    const what = `the LevelDB file ${manifest.name} is truncated, or older than the last commit`;
    throw brokenFile(path.join(store, manifest.name), what);
  }
  let failure: unknown;
  for (const [parent, attach] of placements(store)) {
    try {
      return await openIn(makeCheckpointFolder(parent), attach, store, head, manifest);
    } catch (error) {
      if (isDamage(error)) throw error;
      // A link can fail for harmless reasons, so the first copy has the most telling error.
      if (attach === copy) failure ??= error;
    }
  }
  throw failure;
}

async function openIn(
  folder: string,
  attach: Attach,
  store: string,
  head: Head,
  manifest: Manifest,
): Promise<Checkpoint> {
  const descriptors: number[] = [];
  let db: LevelDb | undefined;
  const close = async (): Promise<void> => {
    await db?.close();
    for (const descriptor of descriptors.splice(0)) attempt(() => fs.closeSync(descriptor));
    removeCheckpointFolder(folder);
  };
  try {
    // Newest first: those are the tables that a writer is likely to replace.
    for (const table of manifest.tables.toReversed()) {
      const descriptor = attachTable(store, table, folder, attach);
      if (descriptor !== undefined) descriptors.push(descriptor);
    }
    fs.writeFileSync(path.join(folder, manifest.name), manifest.bytes);
    fs.writeFileSync(path.join(folder, 'CURRENT'), `${manifest.name}\n`);
    db = await openLevel(folder);
    return { head, records: new RecordReader(store, db, new TableGuard(store, folder, manifest.tables)), close };
  } catch (error) {
    await close();
    const failure = storageFailure(store, error);
    if (failure === error || !isDamage(failure)) throw failure;
    throw brokenFile(path.join(store, manifest.name), `the LevelDB file ${manifest.name} is garbled`, error);
  }
}

function attachTable(store: string, table: TableFile, folder: string, attach: Attach): number | void {
  const source = store + path.sep + table.name;
  try {
    const { size } = fs.statSync(source);
    if (size >= table.size) return attach(source, folder + path.sep + table.name);
    throw brokenFile(source, `the LevelDB file ${table.name} is truncated to ${size} of its ${table.size} bytes`);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' || fs.existsSync(source)) throw error;
    throw brokenFile(source, `the LevelDB file ${table.name} is missing`);
  }
}
