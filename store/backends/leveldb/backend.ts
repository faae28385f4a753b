/**
 * A store in a folder: small objects in LevelDB, large ones in packs, and the head in a file beside them.
 * Readers take checkpoints, and a writer
 * holds the lock only while its change runs, so any number of processes can share the folder.
 */

import fs from 'node:fs';
import path from 'node:path';
import { attempt, codeOf } from '../../failures.js';
import { storageFailure } from './failures.js';
import type { Backend } from '../backend.js';
import { createHead, readHead } from './head.js';
import { removeDeadCheckpoints } from './reading/checkpoint-folders.js';
import { openCheckpoint } from './reading/checkpoint.js';
import { packFolder } from './packs/pack-files.js';

export async function openLevelDbBackend(given: string, create: boolean): Promise<Backend> {
  const folder = locate(given, create);
  await removeDeadCheckpoints(folder);
  return {
    place: folder,
    head: async () => readHead(folder),
    read: () => openCheckpoint(folder),
    write: async (request) => (await import('./writing/writer.js')).LevelDbWriter.begin(folder, request),
    size: async () => sizeOnDisk(folder) + sizeOnDisk(packFolder(folder)),
    close: async () => {},
  };
}

/** The real path of the store, so that neither a change of directory nor of a link can move it. */
function locate(folder: string, create: boolean): string {
  try {
    try {
      readHead(folder);
    } catch (error) {
      if (!create || codeOf(error) !== 'STORE_NOT_FOUND') throw error;
      createHead(path.resolve(folder));
    }
    return fs.realpathSync.native(folder);
  } catch (error) {
    throw storageFailure(folder, error);
  }
}

function sizeOnDisk(folder: string): number {
  let bytes = 0;
  attempt(() => {
    for (const name of fs.readdirSync(folder)) attempt(() => (bytes += fs.statSync(path.join(folder, name)).size));
  });
  return bytes;
}
