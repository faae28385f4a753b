/**
 * The sizes at which printing changes its way of working. No output depends on them. Tests call
 * `shrinkPrintThresholds`, so that small results reach every way.
 */

const NORMAL = {
  /** The slots that Reconstruct scatters nodes into. */
  windowSlots: 8192,
  /** The number of child paths from which an index of children is considered. */
  wideElement: 64,
  /** Keeps that index from growing with the store. Each path may add one node beyond it. */
  indexedChildren: 4_000_000,
  /** Fewer items than this are printed in their own order, however they jump about. */
  itemsWorthReordering: 256,
  /** The room for items that are gathered ahead of their turn. Those that do not fit are gathered when it comes. */
  reorderedBytes: 16 * 2 ** 20,
  /** The tags that are kept ready for reuse. */
  sharedTags: 4096,
  /** The first buffer of an output. */
  firstChunkBytes: 512,
  /** Output is handed over in chunks of this size. */
  chunkBytes: 128 * 1024,
  /** From this length on, a native copy beats `putBytes`. */
  longBytes: 256,
  /** From this length on, a native call encodes a string faster than a loop. */
  longString: 40,
};

type Thresholds = typeof NORMAL;

const TINY: Thresholds = {
  windowSlots: 8,
  wideElement: 2,
  indexedChildren: 8,
  itemsWorthReordering: 2,
  reorderedBytes: 48,
  sharedTags: 2,
  firstChunkBytes: 16,
  chunkBytes: 64,
  longBytes: 3,
  longString: 3,
};

export const printThresholds: Readonly<Thresholds> = { ...NORMAL };

/** For tests: sets these thresholds to tiny values in this thread, or back. No query may be running. */
export function shrinkPrintThresholds(tiny: boolean): void {
  Object.assign(printThresholds, tiny ? TINY : NORMAL);
}
