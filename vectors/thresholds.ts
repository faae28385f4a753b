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

  /** A row with more items than this is worth a hash table in a comparison. */
  longRow: 16,
  /** A path in a loop runs on sets, one tuple after the other, if it handles about this many nodes for each. */
  nodesWorthASet: 256,
  /** A step on this many paths takes its IDs from the plane, if the store has no more than so many nodes for each. */
  widePaths: 256,
  planeNodesPerPath: 256,
  /** A set that is streamed is filtered in growing parts. The first has about this many nodes, unless its reader stops early. */
  firstSelection: 1 << 17,
  /** A search first tests so many items for each that it wants, and then so many times more in each round. */
  searchGrowth: 8,
  /** Row by row, a longer sequence than this is handled as a batch. */
  longestRowByRow: 32,
  /** After so many steps that change nothing, a fold tests the next items in a batch. */
  idleSteps: 32,
  /** So many calls of declared functions may wait on the native stack. */
  nativeCalls: 48,
  /** More wanted values than this are looked up as strings in a hash table, and not compared as bytes. */
  byteProbes: 4,
  /** The positions that the scans of all paths cover before any goes on. */
  scanStride: 1 << 16,
  /** Beyond this many entries, a table of remembered results starts afresh. */
  remembered: 1 << 20,
  /** Nodes that reach a set out of order are sorted in when there are this many. */
  lateNodes: 1 << 20,
  /** The most bytes that are sorted or grouped in one go, which bounds the time between two pauses. */
  chunkBytes: 96 << 20,
  /** Chunks that have been put aside stay in memory up to the budget, and at most up to this. */
  spooledBytes: Infinity,
  /** So many sorted runs are merged at once, and a grouping that is too large is split into so many partitions. */
  fanOut: 48,
  /** A grouping that only counts or sums drops its members whenever it has so many tuples. */
  foldRows: 1 << 16,
  /** The entries in a page of a join index that is not in memory. */
  pageRows: 64,
  /** A scan is cut into parts if the store spans so many positions, or with threads or workers asked for, the second many. */
  cutStore: 1 << 23,
  cutStoreOnRequest: 1 << 14,
  /** It is cut at the first step whose paths have so many nodes. */
  cutNodes: 1000,
  /** About how long a part should take. */
  partMilliseconds: 40,
  /** Threads are started once a scan looks like taking so much longer. */
  crewMilliseconds: 250,
};

type Thresholds = typeof NORMAL;

const TINY: Thresholds = {
  batchRows: 3,
  firstBatchRows: 1,
  batchItems: 6,
  workBetweenLooks: 64,
  sliceMilliseconds: 0,
  joinProbes: 1,

  longRow: 1,
  nodesWorthASet: 3,
  widePaths: 5,
  planeNodesPerPath: 256,
  firstSelection: 2,
  searchGrowth: 2,
  longestRowByRow: 2,
  idleSteps: 1,
  nativeCalls: 1,
  byteProbes: 1,
  scanStride: 4,
  remembered: 4,
  lateNodes: 1,
  chunkBytes: 700,
  spooledBytes: 4000,
  fanOut: 3,
  foldRows: 4,
  pageRows: 2,
  cutStore: 0,
  cutStoreOnRequest: 0,
  cutNodes: 2,
  partMilliseconds: 0,
  crewMilliseconds: 0,
};

export const thresholds: Readonly<Thresholds> = { ...NORMAL };

/** For tests: sets all thresholds of this thread to tiny values, or back. No query may be running. */
export function shrinkThresholds(tiny: boolean): void {
  Object.assign(thresholds, tiny ? TINY : NORMAL);
}
