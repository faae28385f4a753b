/** Binary search. Both functions look at the indexes from `from` up to, but not including, `to`. */

/**
 * The first index for which `isBefore` is false, or `to` if there is none. `isBefore` must be true for some first part
 * of the range, and false for all the rest.
 */
export function partitionPoint(from: number, to: number, isBefore: (index: number) => boolean): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (isBefore(middle)) from = middle + 1;
    else to = middle;
  }
  return from;
}

/**
 * The first index whose number is at least `value`, or `to` if there is none. It repeats the loop above because the
 * hottest seeks use it, and a callback would slow them by a quarter.
 */
export function lowerBound(sorted: ArrayLike<number>, value: number, from = 0, to = sorted.length): number {
  while (from < to) {
    const middle = (from + to) >>> 1;
    if (sorted[middle] < value) from = middle + 1;
    else to = middle;
  }
  return from;
}
