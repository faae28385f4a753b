/** Keeps a commit's packs for a reader: a few by opening them all, and many by a lease, which costs the same for any number. */
import fs from 'node:fs';
import { attempt, codeOf } from '../../../failures.js';
import { listPacks, packFile, type PackHold } from '../packs/pack-files.js';
import { PinnedTables } from '../tables/pinned-tables.js';
import { makeLease, removeCheckpointFolder } from './checkpoint-folders.js';

/** It holds only if the head is still that of `commit` afterwards. */
export function holdPacks(store: string, commit: number, spareDescriptors: number): PackHold {
  const objects = listPacks(store, Math.max(0, spareDescriptors));
  if (objects.length <= Math.max(0, spareDescriptors)) return pin(store, objects, commit);
  try {
    return { pinned: new Map(), lease: makeLease(store) };
  } catch {
    // The reader may not write to the store.
    return pin(store, listPacks(store), commit);
  }
}

export function releasePacks({ pinned, lease }: PackHold): void {
  for (const descriptor of pinned.values()) attempt(() => fs.closeSync(descriptor));
  PinnedTables.openFiles -= pinned.size;
  if (lease !== undefined) removeCheckpointFolder(lease);
}

function pin(store: string, objects: readonly number[], commit: number): PackHold {
  const pinned = new Map<number, number>();
  for (const object of objects.filter((id) => id <= commit)) {
    try {
      pinned.set(object, fs.openSync(packFile(store, object), 'r'));
      PinnedTables.openFiles++;
    } catch (error) {
      // The file may be garbage on its way out. If it is not, reading it will say what is wrong.
      if (codeOf(error) !== 'EMFILE' && codeOf(error) !== 'ENFILE') continue;
      releasePacks({ pinned });
      throw error;
    }
  }
  return { pinned };
}
