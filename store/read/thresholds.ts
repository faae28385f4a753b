/**
 * The sizes at which reading changes its way of working. No answer depends on them. Tests call `shrinkReadThresholds`,
 * so that small stores reach every way.
 */

const NORMAL = {
  /** Cursors let go of their blocks whenever the cache has taken in this many bytes. */
  pinnedBytes: 16 * 2 ** 20,
  /** They also let go when this many of them hold one. */
  pinningCursors: 32_768,
  /** The most entries in a list of the blocks that a query has read. */
  listedBlocks: 2 ** 20,
  /** Tiny blocks cost the garbage collector by their number rather than by their bytes, so the cache counts them too. */
  cachedBlocks: 65_536,
  /** Once so many bytes have been read from a store that is far away, it is read ahead. */
  readAheadBytes: 1 << 20,
  /** A scan of more paths than this is not read ahead: its requests grow until they take everything anyway. */
  readAheadStreams: 4096,
  /** The nodes of a family of more paths than this are gathered into windows. */
  wideFamily: 64,
  /** A window is gathered once it has been used this often. */
  usesBeforeGathering: 3,
  /** The windows that one family keeps. */
  familyWindows: 64,
  /** Up to this size, walking a subtree is cheaper than asking all its child paths. */
  smallSubtree: 64,
  /** The plane holds the text too if the store has no more nodes than this for each path, and no more characters for each node. */
  textNodesPerPath: 64,
  textPerNode: 64,
};

type Thresholds = typeof NORMAL;

const TINY: Thresholds = {
  pinnedBytes: 256,
  pinningCursors: 4,
  listedBlocks: 4,
  cachedBlocks: 24,
  readAheadBytes: 64,
  readAheadStreams: 8,
  wideFamily: 2,
  usesBeforeGathering: 1,
  familyWindows: 2,
  smallSubtree: 3,
  textNodesPerPath: 3,
  textPerNode: 2,
};

export const readThresholds: Readonly<Thresholds> = { ...NORMAL };

/** For tests: sets these thresholds to tiny values in this thread, or back. No query may be running. */
export function shrinkReadThresholds(tiny: boolean): void {
  Object.assign(readThresholds, tiny ? TINY : NORMAL);
}
