/** Picks the backend for a place. Each is loaded only when it is used. */

import type { RecordSource } from '../records.js';
import type { Backend, SharedCheckpoint } from './backend.js';
import type { SharedFolder } from './leveldb/reading/checkpoint.js';

export interface BackendOptions {
  /** Whether to create a store that does not exist. */
  readonly create: boolean;
  /** The bytes that a store in memory may hold before it moves to a temporary file. */
  readonly memoryBudget?: number;
}

export async function readShared(shared: SharedCheckpoint): Promise<RecordSource> {
  return (await import('./leveldb/reading/checkpoint.js')).readSharedFolder(shared as SharedFolder);
}

/** With no place, a new store in memory. */
export async function openBackend(place: string | undefined, options: BackendOptions): Promise<Backend> {
  if (place === undefined) {
    const { MemoryBackend } = await import('./memory/backend.js');
    return new MemoryBackend(options.memoryBudget);
  }
  const { openLevelDbBackend } = await import('./leveldb/backend.js');
  return openLevelDbBackend(place, options.create);
}
