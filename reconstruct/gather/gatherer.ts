import type { NodeVector } from '../../vectors/vector.js';

/**
 * Brings the nodes of a subtree back from their paths into document order. After each call the slots `[from, to)`
 * hold the next of them, each as the id of a `PathReader` and an ordinal. The subtree's root is the very first.
 */
export interface Gatherer {
  readonly readerIds: Int32Array;
  readonly ordinals: Int32Array;
  readonly from: number;
  readonly to: number;
  /** Starts on item `index`. The items after it and before `limit` are likely to follow. */
  start(nodes: NodeVector, index: number, limit: number): void;
  /** Goes on with the same item. False if it has no more nodes. */
  advance(): boolean;
}

export const NO_SLOTS = new Int32Array(0);
