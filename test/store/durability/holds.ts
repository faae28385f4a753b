/** The two ways in which a reader holds table files, for tests that both must pass. */
import { onTestFinished } from 'vitest';
import { PinnedTables } from '../../../store/backends/leveldb/tables/pinned-tables.js';

export const HOLDS = ['open files', 'links'] as const;

/** For the rest of the test. Readers take links once the descriptors that they may take are used up. */
export function holdBy(hold: (typeof HOLDS)[number]): void {
  const taken = hold === 'links' ? 1e6 : 0;
  PinnedTables.openFiles += taken;
  onTestFinished(() => void (PinnedTables.openFiles -= taken));
}
