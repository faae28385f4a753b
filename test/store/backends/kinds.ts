/** The backends, for tests that every one must pass. */
import path from 'node:path';
import { scratchFolder } from '../durability/scenario.js';

export const BACKENDS = [
  { kind: 'LevelDB', newPlace: () => path.join(scratchFolder(), 'store'), options: {} },
  { kind: 'memory', newPlace: () => undefined, options: {} },
  // The tests' data grows past this budget, and shrinks below it again.
  { kind: 'memory with a budget', newPlace: () => undefined, options: { memoryBudget: 20_000 } },
];
