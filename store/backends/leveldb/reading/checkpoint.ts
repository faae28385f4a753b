/**
 * LevelDB admits one process and has no read-only mode, so each reader takes a private checkpoint: a hold on the table
 * files that the manifest lists, which keeps them alive whatever a writer deletes afterwards. Write logs are left out,
 * as they never hold anything committed.
 */

import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDamage } from '../../../damage.js';
import { type Checkpoint, type Head, sameHead } from '../../backend.js';
import { brokenFile, storageFailure } from '../failures.js';
import { readHead } from '../head.js';
import { startPatience } from '../patience.js';
import { RecordReader } from '../records.js';
import { type Manifest, readManifest } from '../tables/manifest.js';
import { PinnedTables } from '../tables/pinned-tables.js';
import { parentInStore, temporaryParent } from './checkpoint-folders.js';
import { type Hold, inFolder, type Method, pin } from './holds.js';

/** The descriptors that all checkpoints of a thread take by choice. The program has its own uses for the rest. */
const MAX_PINNED_TABLES = 256;
/** Windows lets a process have 8,192 files open. */
const MAX_PINNED_ON_WINDOWS = 4000;

/** Systems clear old files out of the temporary folder, so a checkpoint is not used for longer than this. */
const LIFETIME_MS = 6 * 3600_000;

const link = (source: string, target: string): void => fs.linkSync(source, target);
const copy = (source: string, target: string): void => fs.copyFileSync(source, target, fs.constants.COPYFILE_FICLONE);

const LINKS = [inFolder(temporaryParent, link), inFolder(parentInStore, link)];
const COPIES = [inFolder(temporaryParent, copy), inFolder(parentInStore, copy)];

/** From the best to the one that always works. */
function methodsFor(head: Head, { tables }: Manifest): Method[] {
  // On Windows, a table that LevelDB has open through one link cannot be deleted through another.
  if (process.platform === 'win32' && tables.length <= MAX_PINNED_ON_WINDOWS) return [pin];
  if (PinnedTables.openFiles + tables.length > MAX_PINNED_TABLES) return [...LINKS, pin, ...COPIES];
  const pinFirst: Method = async (store, manifest) => withReadAhead(await pin(store, manifest), store, head, manifest);
  return [pinFirst, ...LINKS, ...COPIES];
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
  return firstThatWorks(methodsFor(head, manifest), store, manifest);
}

async function firstThatWorks(methods: readonly Method[], store: string, manifest: Manifest): Promise<Hold> {
  let failure: unknown;
  for (const method of methods) {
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

/** Once a scan first asks for records ahead, adds a LevelDB to fetch them. If that fails, the scan reads them itself. */
function withReadAhead(pinned: Hold, store: string, head: Head, manifest: Manifest): Hold {
  let helper: Promise<Hold | undefined> | undefined;
  const openHelper = async (): Promise<Hold | undefined> => {
    const linked = await firstThatWorks(LINKS, store, manifest).catch(() => undefined);
    // Under another head the folder may be another store, with other tables of the same names.
    if (linked === undefined || hasHead(store, head)) return linked;
    await linked.close();
    return undefined;
  };
  return {
    values: {
      get isOpen() {
        return pinned.values.isOpen;
      },
      get: (key) => pinned.values.get(key),
      async getMany(keys) {
        const linked = pinned.values.isOpen ? await (helper ??= openHelper()) : undefined;
        return linked?.values.getMany?.(keys) ?? [];
      },
    },
    async close() {
      await pinned.close();
      await (await helper)?.close();
    },
  };
}

function hasHead(store: string, head: Head): boolean {
  try {
    return sameHead(head, readHead(store));
  } catch {
    return false;
  }
}
