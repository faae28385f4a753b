import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { FULL } from './test/support/full.js';

/** These take too long for every run. They run when a file or folder is named, in the long run, and with `--mode slow`. */
const SLOW = [
  'test/bench/bench.test.ts',
  'test/cli/shared-cases.test.ts',
  'test/docs/examples.test.ts',
  'test/planner/agreement/random-xquery.test.ts',
  'test/planner/agreement/saxon.test.ts',
  'test/planner/work/limits.test.ts',
  'test/qt3/qt3.test.ts',
  'test/reconstruct/corpus.test.ts',
  'test/server/page.test.ts',
  'test/store/backends/model.test.ts',
  'test/store/durability/crashes.test.ts',
  'test/store/durability/damage.test.ts',
  'test/store/fast-path/agreement.test.ts',
  'test/update/suite.test.ts',
];
const isNamed = process.argv.some((argument) => /^(\.[\\/])?test[\\/]|^qt3/.test(argument));

export default defineConfig(({ mode }) => ({
  test: {
    globalSetup: 'test/support/build.ts',
    include: mode === 'slow' ? SLOW : ['test/**/*.test.ts'],
    exclude: mode === 'slow' || FULL || isNamed ? [] : SLOW,
    maxWorkers: Math.min(availableParallelism(), 8),
    testTimeout: FULL ? 3600_000 : 120_000,
    hookTimeout: 120_000,
  },
}));
