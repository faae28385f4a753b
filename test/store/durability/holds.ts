/** The two ways in which a reader holds files (with links goes a lease on the packs), for tests that both must pass. */
import { onTestFinished } from 'vitest';
import { PinnedTables } from '../../../store/backends/leveldb/tables/pinned-tables.js';
import { packing } from '../../../store/backends/leveldb/packs/pack-files.js';

export const HOLDS = ['open files', 'links'] as const;

/** For the rest of the test, objects of this size get a file of their own. */
export function packFrom(bytes: number): void {
  const normal = packing.fromBytes;
  packing.fromBytes = bytes;
  onTestFinished(() => void (packing.fromBytes = normal));
}

/** For the rest of the test. Readers take links once the descriptors that they may take are used up. */
export function holdBy(hold: (typeof HOLDS)[number]): void {
  const taken = hold === 'links' ? 1e6 : 0;
  PinnedTables.openFiles += taken;
  onTestFinished(() => void (PinnedTables.openFiles -= taken));
}
