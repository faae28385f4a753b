import { expect, test } from 'vitest';
import type { PlanOptions } from '../../planner/query.js';
import { snapshotOf, TINY } from '../memory-store.js';
import { outcome, print, SWITCHES } from './running.js';

/** A query, and its items apart by spaces or `error CODE`. */
export type Row = readonly [query: string, expected: string];

/** Each row is a test of the canonical plan, the optimised one, and the optimised one with each switch off. */
export function table(
  documents: Record<string, string> | string,
  rows: readonly Row[],
  options: PlanOptions = {},
): void {
  const snapshot = snapshotOf(documents, TINY);
  const plans: PlanOptions[] = [{ optimize: false }, {}, ...SWITCHES.map((name) => ({ disable: [name] }))];
  test.for(rows)('%s', ([query, expected]) => {
    for (const plan of plans) {
      const result = outcome(() => print(snapshot, query, { ...options, ...plan }));
      expect(result.replaceAll('\n', ' '), JSON.stringify(plan)).toBe(expected);
    }
  });
}
