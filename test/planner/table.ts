import { expect, test } from 'vitest';
import { snapshotOf, TINY } from '../memory-store.js';
import { ALL_PLANS } from './comparing.js';
import { expectTrueExplanation } from './explained.js';
import { isError, outcome, print, type RunOptions } from './running.js';

/** A query, and its items apart by spaces or `error CODE`. */
export type Row = readonly [query: string, expected: string];

const EXPLAINED: RunOptions[] = [{}, { tiny: true }, { optimize: false }, { disable: ['path-partitions'] }];

/** Each row is a test of the canonical plan, of all the others, and of what `explain` says. */
export function table(
  documents: Record<string, string> | string,
  rows: readonly Row[],
  options: RunOptions = {},
  plans = ALL_PLANS,
): void {
  const snapshot = snapshotOf(documents, TINY);
  test.for(rows)('%s', ([query, expected]) => {
    for (const plan of [{ optimize: false }, ...plans]) {
      const result = outcome(() => print(snapshot, query, { ...options, ...plan }));
      expect(result.replaceAll('\n', ' '), JSON.stringify(plan)).toBe(expected);
    }
    for (const plan of isError(expected) ? [] : EXPLAINED)
      expectTrueExplanation(snapshot, query, { ...options, ...plan });
  });
}
