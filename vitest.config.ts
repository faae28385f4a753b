import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { FULL } from './test/support/full.js';

/** QT3 takes a quarter as long as all the rest, so it runs when it is named, and in the long run. */
const RUNS_QT3 = FULL || process.argv.some((argument) => argument.includes('qt3'));

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.ts',
    include: ['test/**/*.test.ts'],
    exclude: RUNS_QT3 ? [] : ['test/qt3/qt3.test.ts'],
    maxWorkers: Math.min(availableParallelism(), 8),
    testTimeout: FULL ? 3600_000 : 120_000,
    hookTimeout: 120_000,
  },
});
