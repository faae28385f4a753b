import { expect, test } from 'vitest';
import { snapshotOf, TINY } from '../memory-store.js';
import { ALL_PLANS } from './comparing.js';
import { outcome, print, type RunOptions } from './running.js';

/** A query, and its items apart by spaces or `error CODE`. */
export type Row = readonly [query: string, expected: string];

/** Each row is a test of the canonical plan, and of all the others. */
export function table(
  documents: Record<string, string> | string,
  rows: readonly Row[],
  options: RunOptions = {},
): void {
  const snapshot = snapshotOf(documents, TINY);
  test.for(rows)('%s', ([query, expected]) => {
    for (const plan of [{ optimize: false }, ...ALL_PLANS]) {
      const result = outcome(() => print(snapshot, query, { ...options, ...plan }));
      expect(result.replaceAll('\n', ' '), JSON.stringify(plan)).toBe(expected);
    }
  });
}
