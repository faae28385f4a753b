/** A condition on a string value, in the forms that a scan can use: for a block's synopsis, its bytes, or a string. */
import type { ValueBlock } from '../../store/read/blocks.js';
import type { PathCursor } from '../../store/read/path-cursor.js';

export const FAILS = 0;
export const PASSES = 1;
export const UNDECIDED = 2;
export type Verdict = typeof FAILS | typeof PASSES | typeof UNDECIDED;

export interface ValueTest {
  /** `typed` if the node atomizes to a string, and not to an untyped value. */
  passes(value: string, typed: boolean): boolean;
  /** The verdict on all values of a block, without reading it. */
  judge?(cursor: PathCursor, block: number): Verdict;
  /** Gives a verdict to each entry. The array comes filled with `FAILS`. */
  mark?(block: ValueBlock, verdicts: Uint8Array): void;

  /** Set if all values of fewer UTF-16 units than this fail. */
  readonly shortest?: number;
  /** Set if the test is for containing this text, so that it passes if any part of the value does. */
  readonly needle?: Buffer;
  /**
   * Set if all values of more bytes than this get the same verdict, so that a long one need not be built. With `solid`,
   * white space does not count.
   */
  readonly longest?: { readonly bytes: number; readonly longerPass: boolean; readonly solid?: true };
}
