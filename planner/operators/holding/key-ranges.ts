/**
 * Partitions strings under a collation that can only compare. Some strings are picked as splitters, and a string's place
 * among them stands in for its hash. So equal strings go to one partition, and nothing is kept for each distinct one.
 */
import { itemAt } from '../../../vectors/items.js';
import type { Column } from '../../../vectors/vector.js';
import type { Collation, TextKey } from '../../../xquery/operators/collations/contract.js';
import { firstNotBefore } from '../../../xquery/operators/collations/sorted-texts.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import type { Run } from '../run.js';

/** How many splitters are taken from one source. */
export const SPLITTERS = 128;

function evenlySpaced<Value>(values: ArrayLike<Value>, most: number): Value[] {
  const length = Math.min(values.length, most);
  return Array.from({ length }, (_, index) => values[Math.floor((index * values.length) / length)]);
}

/** The strings in at most so many of the rows. */
export function sampleTexts(run: Run, { vector, starts, ends }: Column, rows: Int32Array, most: number): string[] {
  return evenlySpaced(rows, most)
    .map((row) => (ends[row] > starts[row] ? (itemAt(run.snapshot, vector, starts[row]) as Atomic).value : null))
    .filter((value) => typeof value === 'string');
}

/** Equal strings get the same key, and a splitter shares its key with no other string. */
export function rangeKeys({ compare }: Collation, samples: readonly (readonly string[])[]): TextKey {
  const splitters = samples.flatMap((sample) => evenlySpaced(sample.toSorted(compare), SPLITTERS)).sort(compare);
  return (text) => {
    const place = firstNotBefore(splitters.length, (index) => compare(splitters[index], text) < 0);
    return place < splitters.length && compare(splitters[place], text) === 0 ? `=${place}` : `<${place}`;
  };
}
