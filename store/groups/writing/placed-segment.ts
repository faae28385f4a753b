/** A segment with its place in a store, as a group takes it. */
import type { BlockTable } from '../../segments/block-table.js';
import type { Span } from '../directory.js';

/** A node that ends after the segment in which it starts. */
export interface OpenNode {
  /** Infinity until it is known. */
  end: number;
}

export interface PlacedSegment extends Span {
  readonly documents: number;
  /** By local path. */
  readonly keys: Int32Array;
  readonly holders: Int32Array;
  readonly blocks: BlockTable;
  /** Outermost first. */
  readonly openNodes: readonly OpenNode[];
}
