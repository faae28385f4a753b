/** Numbering distinct values, and sorting by such numbers. */
import { ints } from '../basics/typed-arrays.js';

/** The key's number. Keys are numbered in the order of their first occurrence. */
export function numberIn<Key>(numbers: Map<Key, number>, key: Key): number {
  let number = numbers.get(key);
  if (number === undefined) numbers.set(key, (number = numbers.size));
  return number;
}

/** A stable counting sort of `order` by ranks below `size`. Also gives where each rank's run begins. */
export function sortByRank(
  order: Int32Array,
  ranks: Int32Array,
  size: number,
): { order: Int32Array; offsets: Int32Array } {
  const offsets = ints(size + 1);
  for (let i = 0; i < order.length; i++) offsets[ranks[order[i]] + 1]++;
  for (let rank = 0; rank < size; rank++) offsets[rank + 1] += offsets[rank];
  const next = offsets.slice();
  const sorted = ints(order.length);
  for (let i = 0; i < order.length; i++) sorted[next[ranks[order[i]]]++] = order[i];
  return { order: sorted, offsets };
}
