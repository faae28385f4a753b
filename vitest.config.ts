import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { FULL } from './test/support/full.js';

/** These take too long for every run. They run when a file or folder is named, in the long run, and with `--mode slow`. */
const SLOW = [
  'test/bench/bench.test.ts',
  'test/cli/shared-cases.test.ts',
  'test/planner/agreement/saxon.test.ts',
  'test/qt3/qt3.test.ts',
  'test/reconstruct/corpus.test.ts',
  'test/server/page.test.ts',
  'test/store/durability/damage.test.ts',
  'test/store/fast-path/agreement.test.ts',
  'test/update/suite.test.ts',
];
const isNamed = process.argv.some((argument) => /^(\.[\\/])?test[\\/]|^qt3/.test(argument));

/** Their files leave no state behind, so they share processes, and the engine is imported and compiled once in each. */
const SHARING = [
  'test/{planner,xquery,xml,reconstruct,relational,update}/*.test.ts',
  'test/planner/agreement/*.test.ts',
];

export default defineConfig(({ mode }) => {
  const limits = { testTimeout: FULL ? 3600_000 : 120_000, hookTimeout: 120_000 };
  const slow = FULL || isNamed ? [] : SLOW;
  const usual = [
    { test: { ...limits, name: 'sharing', include: SHARING, exclude: slow, isolate: false } },
    { test: { ...limits, name: 'alone', include: ['test/**/*.test.ts'], exclude: [...SHARING, ...slow] } },
  ];
  return {
    test: {
      globalSetup: 'test/support/build.ts',
      maxWorkers: Math.min(availableParallelism(), 8),
      projects: mode === 'slow' ? [{ test: { ...limits, name: 'slow', include: SLOW } }] : usual,
    },
  };
});
