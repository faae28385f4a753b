/** What `push(...items)` and `Math.max(...numbers)` do, for any length. Arguments go on the stack, which holds about 120,000. */

export function pushAll<Item>(target: Item[], items: Iterable<Item>): void {
  for (const item of items) target.push(item);
}

/** `-Infinity` if there are none. */
export function maxOf(numbers: Iterable<number>): number {
  let most = -Infinity;
  for (const number of numbers) most = Math.max(most, number);
  return most;
}
