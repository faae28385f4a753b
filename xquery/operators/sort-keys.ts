/** The order of `fn:sort`, whose keys are sequences. */
import { atomize, type Sequence } from '../model/item.js';
import type { Atomic } from '../types/atomic.js';
import type { Collation } from './collation.js';
import { compareOrder, difference } from './compare.js';

/** Value by value. A key comes before those that extend it. */
export function compareSortKeys(
  a: readonly Atomic[],
  b: readonly Atomic[],
  collation: Collation,
  implicitTimezone: number,
): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    // Within longer keys, equal values need no order.
    if (a.length + b.length > 2 && difference(a[i], b[i], false, collation, implicitTimezone) === 0) continue;
    const order = compareOrder(a[i], b[i], collation, implicitTimezone);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** Stable. There is one key for each of the sequences. */
export function sortByKeys(
  sequences: readonly Sequence[],
  keys: readonly Sequence[],
  collation: Collation,
  implicitTimezone: number,
): Sequence[] {
  return sequences
    .map((sequence, i) => ({ sequence, key: atomize(keys[i]) }))
    .sort((a, b) => compareSortKeys(a.key, b.key, collation, implicitTimezone))
    .map(({ sequence }) => sequence);
}
