import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { FULL } from './test/support/full.js';

export default defineConfig({
  test: {
    globalSetup: 'test/support/build.ts',
    include: ['test/**/*.test.ts'],
    maxWorkers: Math.min(availableParallelism(), 8),
    testTimeout: FULL ? 3600_000 : 120_000,
    hookTimeout: 120_000,
  },
});
