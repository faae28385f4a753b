import type { IdBlock } from '../segments/id-block.js';
import type { Synopsis } from '../segments/synopsis.js';
import type { ValueBlock } from '../segments/value-block.js';
import type { GroupInfo } from './group.js';

/** One block of one path: what the directory says about it, and its parts while they are cached. */
export class BlockRef {
  /** The ordinal of its first node. */
  start = 0;
  count = 0;
  /** On a path's first block in a segment: the parents whose first child on the path is in that segment. */
  holders = 0;
  firstPre = 0;
  lastPre = 0;
  lastEnd = 0;
  idsRecord = 0;
  idsOffset = 0;
  idsLength = 0;
  valuesRecord = 0;
  valuesOffset = 0;
  valuesLength = 0;
  synopsisRecord = 0;
  synopsisOffset = 0;
  synopsisLength = 0;

  ids: IdBlock | null = null;
  values: ValueBlock | null = null;
  synopsis: Synopsis | null = null;
  /** What the cache has counted for the three. */
  cachedBytes = 0;
  recentlyUsed = false;
  /** The snapshots that last counted its IDs and its values as read. */
  idsReader = 0;
  valuesReader = 0;

  /** A null `group` stands for nodes whose directory is lost. */
  constructor(readonly group: GroupInfo | null) {}

  evict(): void {
    this.ids = this.values = this.synopsis = null;
  }
}
