/**
 * The sizes at which the engine changes its way of working: batch sizes, and the points where an index or a scan begins
 * to pay. No answer depends on them. Tests call `shrinkThresholds`, so that small inputs reach every way.
 */

const NORMAL = {
  /** The most tuples in a batch. */
  batchRows: 4096,
  /** The first batch of a stream is small, since its reader may want only a few items. */
  firstBatchRows: 256,
  /** The items that the rows of one batch may hold together, in one column. */
  batchItems: 1 << 20,
  /** The work, roughly in items, between two looks at the time. */
  workBetweenLooks: 4096,
  /** How long a query runs before it pauses. */
  sliceMilliseconds: 4,
  /** With fewer probes for one sequence, scanning it for each is cheaper than an index. */
  joinProbes: 4,
  /** When a join's source varies, each must have this many tuples on average, or one nested loop is cheaper. */
  joinTuplesPerSource: 32,
  /** A row with more items than this is worth a hash table in a comparison. */
  longRow: 16,
  /** Up to this many tuples count their descendants one by one, as sets, where the summary may know the answer. */
  rowsCountedAsSets: 32,
  /** With this many contexts in a row, a sideways step prunes them as a set, and does not join each. */
  contextsWorthPruning: 16,
  /** Fewer nodes than this are not worth a scan of whole blocks. */
  nodesWorthScanning: 64,
  /** More wanted values than this are looked up as strings in a hash table, and not compared as bytes. */
  byteProbes: 4,
  /** The positions that the scans of all paths cover before any goes on. */
  scanStride: 1 << 16,
  /** Beyond this many entries, a table of remembered results starts afresh. */
  remembered: 1 << 20,
  /** Nodes that reach a set out of order are sorted in when there are this many. */
  lateNodes: 1 << 20,
};

type Thresholds = typeof NORMAL;

const TINY: Thresholds = {
  batchRows: 3,
  firstBatchRows: 1,
  batchItems: 6,
  workBetweenLooks: 64,
  sliceMilliseconds: 0,
  joinProbes: 1,
  joinTuplesPerSource: 1,
  longRow: 1,
  rowsCountedAsSets: 2,
  contextsWorthPruning: 1,
  nodesWorthScanning: 1,
  byteProbes: 1,
  scanStride: 4,
  remembered: 4,
  lateNodes: 1,
};

export const thresholds: Readonly<Thresholds> = { ...NORMAL };

/** For tests: sets all thresholds of this thread to tiny values, or back. No query may be running. */
export function shrinkThresholds(tiny: boolean): void {
  Object.assign(thresholds, tiny ? TINY : NORMAL);
}
