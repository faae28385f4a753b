/** What every collation offers. */

/** Where a match must stand in the text. */
export type Anchor = 'start' | 'end' | 'anywhere';
/** Indexes of UTF-16 units. */
export type Span = readonly [from: number, to: number];
/** Gives equal keys exactly to the strings that compare equal. */
export type TextKey = (text: string) => string;

export interface Collation {
  readonly uri: string;
  /** Gives -1, 0 or 1. */
  readonly compare: (a: string, b: string) => number;
  /**
   * A key that depends on the string alone, and whose code points are in the collation's order.
   * Null if the collation can only compare: then `textKeys` makes keys.
   */
  readonly key: TextKey | null;
  /** The first of the shortest stretches of `text` that equal `part`. */
  readonly find: (text: string, part: string, anchor: Anchor) => Span | null;
}
