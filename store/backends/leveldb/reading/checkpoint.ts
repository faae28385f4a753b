/**
 * LevelDB admits one process and has no read-only mode, so each reader takes a private checkpoint: a hold on the table
 * files that the manifest lists, and on the packs, which keeps them alive whatever a writer deletes afterwards. Write
 * logs are left out, as they never hold anything committed.
 */
import fs from 'node:fs';
import path from 'node:path';
import { isDamage } from '../../../damage.js';
import type { RecordSource } from '../../../records.js';
import { type Checkpoint, type Head, sameHead } from '../../backend.js';
import { brokenFile, storageFailure } from '../failures.js';
import { type FolderHead, readHead } from '../head.js';
import type { PackHold } from '../packs/pack-files.js';
import { startPatience } from '../patience.js';
import { RecordReader } from '../records.js';
import { type Manifest, readManifest } from '../tables/manifest.js';
import { PinnedTables, type TableHold } from '../tables/pinned-tables.js';
import { parentInStore, temporaryParent } from './checkpoint-folders.js';
import { type Hold, inFolder, type Method, pin } from './holds.js';
import { holdPacks, releasePacks } from './pack-holds.js';

/** The descriptors that all checkpoints of a thread take by choice. The program has its own uses for the rest. */
const MAX_PINNED = 256;
/** Opening so many packs takes about as long as making a lease. */
const MAX_PINNED_PACKS = 64;
/** Windows lets a process have 8,192 files open. */
const MAX_PINNED_ON_WINDOWS = 4000;
/** Systems clear old files out of the temporary folder, so a checkpoint is not used for longer than this. */
const LIFETIME_MS = 6 * 3600_000;

const link = (source: string, target: string): void => fs.linkSync(source, target);
const copy = (source: string, target: string): void => fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE);
const LINKS = [inFolder(temporaryParent, link), inFolder(parentInStore, link)];
const COPIES = [inFolder(temporaryParent, copy), inFolder(parentInStore, copy)];

/** What another thread needs to read a checkpoint. */
export interface SharedFolder {
  readonly kind: 'folder';
  readonly store: string;
  readonly older: number;
  readonly tables: TableHold;
  readonly packs: PackHold;
}

export function readSharedFolder({ store, older, tables, packs }: SharedFolder): RecordSource {
  return new RecordReader(store, new PinnedTables(store, tables), packs, older);
}

/** From the best to the one that always works. */
function methodsFor({ tables }: Manifest): Method[] {
  // On Windows, a table that LevelDB has open through one link cannot be deleted through another.
  if (process.platform === 'win32' && tables.length <= MAX_PINNED_ON_WINDOWS) return [pin];
  return PinnedTables.openFiles + tables.length > MAX_PINNED ? [...LINKS, pin, ...COPIES] : [pin, ...LINKS, ...COPIES];
}

/** Opens the last commit of a store that has one. */
export async function openCheckpoint(store: string): Promise<Checkpoint> {
  const pauseAfter = startPatience();
  let suspected: string | undefined;
  for (;;) {
    try {
      const checkpoint = await tryCheckpoint(store, readHead(store));
      if (checkpoint !== undefined) return checkpoint;
    } catch (error) {
      if (isDamage(error)) {
        // A file also goes missing when a writer has just replaced it, but then never the same file twice.
        if (error.message === suspected) throw error;
        suspected = error.message;
      } else {
        const milliseconds = pauseAfter(storageFailure(store, error));
        await new Promise((resolve) => setTimeout(resolve, milliseconds));
      }
    }
  }
}

/** Undefined if the head has moved meanwhile. */
async function tryCheckpoint(store: string, head: FolderHead): Promise<Checkpoint | undefined> {
  const manifest = readManifest(store);
  const packs = holdPacks(store, head.commit, Math.min(MAX_PINNED_PACKS, MAX_PINNED - PinnedTables.openFiles));
  let held: Hold | undefined;
  try {
    // After a later commit, the manifest and the packs may have lost this one's objects.
    if (sameHead(head, readHead(store))) held = await holdTables(store, head, manifest);
  } finally {
    if (held === undefined) releasePacks(packs);
  }
  if (held === undefined) return undefined;

  const { values, tables, close } = held;
  const records = new RecordReader(store, values, packs, head.older);
  return {
    head,
    records,
    shared: { kind: 'folder', store, older: head.older, tables, packs } as SharedFolder,
    expires: Date.now() + LIFETIME_MS,
    close() {
      records.close();
      releasePacks(packs);
      return close();
    },
  };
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
      // A link can fail for harmless reasons, so the first other error is the most telling.
      if (!LINKS.includes(method)) failure ??= error;
    }
  }
  throw failure;
}
