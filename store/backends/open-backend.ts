/** Picks the backend for a place. Each is loaded only when it is used. */

import { isAddress } from '../../basics/addresses.js';
import type { RecordSource } from '../records.js';
import type { Backend, SharedCheckpoint } from './backend.js';
import type { SharedFolder } from './leveldb/reading/checkpoint.js';

import fs from 'node:fs';
import path from 'node:path';
import type { SharedObjects } from './objects/records.js';

export interface BackendOptions {
  /** Whether to create a store that does not exist. */
  readonly create: boolean;
  /** The bytes that a store in memory may hold before it moves to a temporary file. */
  readonly memoryBudget?: number;
  /** Of a new store in a folder. */
  readonly layout?: 'objects';
}

export async function readShared(shared: SharedCheckpoint): Promise<RecordSource> {
  if (shared.kind === 'objects')
    return (await import('./objects/records.js')).readSharedObjects(shared as SharedObjects);
  return (await import('./leveldb/reading/checkpoint.js')).readSharedFolder(shared as SharedFolder);
}

function hasObjects(folder: string): boolean {
  try {
    return fs.readFileSync(folder + path.sep + 'TWIGDB', 'utf8').includes('\nobjects ');
  } catch {
    return false;
  }
}

/** With no place, a new store in memory. */
export async function openBackend(place: string | undefined, options: BackendOptions): Promise<Backend> {
  if (place === undefined) {
    const { MemoryBackend } = await import('./memory/backend.js');
    return new MemoryBackend(options.memoryBudget);
  }
  if (isAddress(place) || options.layout === 'objects' || hasObjects(place)) {
    const { ObjectsBackend } = await import('./objects/backend.js');
    return new ObjectsBackend(isAddress(place) ? place : path.resolve(place), options.create);
  }
  const { openLevelDbBackend } = await import('./leveldb/backend.js');
  return openLevelDbBackend(place, options.create);
}
