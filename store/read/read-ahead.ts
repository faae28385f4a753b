/**
 * Hides the round trips of a scan of a store that is far away. Once a snapshot has read enough to be a scan, the paths that
 * it reads are asked for group by group, one group ahead. A group has a path's blocks side by side, so that takes few requests.
 */
import { partitionPoint } from '../../basics/search.js';
import type { BlockRef } from '../groups/block-ref.js';
import { type GroupInfo, groupIndexAt } from '../groups/group.js';
import type { RecordAddress } from '../records.js';
import type { StoreState } from './store-state.js';
import { readThresholds } from './thresholds.js';

/** It pauses while it has asked for so many times what was used, as for a scan that passes over most blocks. */
const MOST_WASTE = 4;
/** So many groups are remembered as asked for. */
const RECENT_GROUPS = 4;

export class ReadAhead {
  /** No group is asked for that starts at this position or later. */
  limit = Infinity;
  readonly #state: StoreState;
  /** What has been read: twice the path for its IDs, and one more for its values. Each has the number of the round that last did. */
  readonly #streams = new Map<number, number>();
  #recent: GroupInfo[] = [];
  #round = 0;
  #usedBytes = 0;
  #askedBytes = 0;

  constructor(state: StoreState) {
    this.#state = state;
  }

  /** Call for each block that is about to be decoded. */
  missed(block: BlockRef, path: number, values: boolean): void {
    if (this.#streams.size <= readThresholds.readAheadStreams)
      this.#streams.set(2 * path + Number(values), this.#round);
    this.#usedBytes += values ? block.valuesLength : block.idsLength;
    if (this.#usedBytes < readThresholds.readAheadBytes || this.#streams.size > readThresholds.readAheadStreams) return;
    const { groups } = this.#state;
    const index = groupIndexAt(groups, block.firstPre);
    for (const group of groups.slice(index, index + 2)) {
      const isWanted = group.base < this.limit && this.#askedBytes <= MOST_WASTE * this.#usedBytes;
      if (isWanted && !this.#recent.includes(group)) this.#request(group);
    }
  }

  #request(group: GroupInfo): void {
    this.#recent = [group, ...this.#recent.slice(0, RECENT_GROUPS - 1)];
    this.#round++;
    const records: RecordAddress[] = [];
    for (const [stream, round] of this.#streams) {
      // An earlier scan has read it.
      if (round < this.#round - 2 * RECENT_GROUPS) this.#streams.delete(stream);
      const blocks = this.#state.blocks(stream >> 1);
      const first = partitionPoint(0, blocks.length, (index) => blocks[index].firstPre < group.base);
      for (let index = first; index < blocks.length && blocks[index].firstPre < group.end; index++) {
        const block = blocks[index];
        const [length, record, cached] =
          stream & 1
            ? [block.valuesLength, block.valuesRecord, block.values]
            : [block.idsLength, block.idsRecord, block.ids];
        if (length === 0 || cached !== null || block.group === null) continue;
        this.#askedBytes += length;
        records.push([group.blocks, record]);
      }
    }
    this.#state.prefetch(records);
  }
}
