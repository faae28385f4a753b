/** The positions `first` to `last`, both counted from 1, from the front or from the back of a sequence. */
export interface PositionRange {
  readonly first: number;
  readonly last: number;
  readonly fromEnd: boolean;
}

export const ALL_POSITIONS: PositionRange = { first: 1, last: Infinity, fromEnd: false };

/** Steps give their nodes in document order, in which a reverse axis counts from the back. */
export function inDocumentOrder(range: PositionRange, reverse: boolean): PositionRange {
  return reverse ? { first: range.first, last: range.last, fromEnd: !range.fromEnd } : range;
}

/** Where the range begins within the indexes `[from, to)`. */
export function rangeStart(range: PositionRange, from: number, to: number): number {
  return range.fromEnd ? Math.max(from, to - range.last) : Math.min(to, from + range.first - 1);
}

/** Where it ends, given that `last` is at least `first - 1`. */
export function rangeEnd(range: PositionRange, from: number, to: number): number {
  return range.fromEnd ? Math.max(from, to - range.first + 1) : Math.min(to, from + range.last);
}
