/**
 * Lets a long scan use other cores. Unpacking records is much of the work of a scan that misses the cache, so once a
 * snapshot has moved forward through some megabytes, Node's threads are asked for the same paths further on. The scan
 * never waits for them: what has not arrived, it reads itself.
 */
import { partitionPoint } from '../../basics/search.js';
import type { BlockRef } from '../groups/block-ref.js';
import type { Prefetch, RecordAddress } from '../records.js';
import type { StoreState } from './store-state.js';
import { readThresholds } from './thresholds.js';

const ROUNDS_AHEAD = 3;

export class ReadAhead {
  readonly #state: StoreState;
  /** What the scan has read: twice the path for its IDs, and one more for its values. */
  readonly #streams = new Set<number>();
  /** Those that may still be of use, oldest first. */
  readonly #prefetches: Prefetch[] = [];
  #bytes = 0;
  #roundStart = 0;
  #requestedUpTo = 0;

  constructor(state: StoreState) {
    this.#state = state;
  }

  /** Call for each block that is about to be decoded. */
  missed(block: BlockRef, path: number, values: boolean): void {
    if (this.#bytes === 0) this.#roundStart = block.firstPre;
    if (this.#streams.size <= readThresholds.readAheadStreams) this.#streams.add(2 * path + Number(values));
    this.#bytes += values ? block.valuesLength : block.idsLength;
    if (this.#bytes < readThresholds.readAheadBytes) return;
    const span = block.firstPre - this.#roundStart;
    if (span <= 0) {
      // Another scan has begun.
      this.#requestedUpTo = 0;
      this.#streams.clear();
    } else if (this.#streams.size <= readThresholds.readAheadStreams) {
      // A first request leaves out the next round, which the scan would reach before its records.
      const from = this.#requestedUpTo > block.firstPre ? this.#requestedUpTo : block.firstPre + span;
      this.#request(from, block.firstPre + ROUNDS_AHEAD * span);
    }
    this.#bytes = 0;
  }

  #request(from: number, to: number): void {
    const records = new Map<string, RecordAddress>();
    let bytes = 0;
    for (const stream of this.#streams) {
      const blocks = this.#state.blocks(stream >> 1);
      for (let index = firstFrom(blocks, from); index < blocks.length && blocks[index].firstPre < to; index++) {
        const block = blocks[index];
        const [length, record, cached] =
          stream & 1
            ? [block.valuesLength, block.valuesRecord, block.values]
            : [block.idsLength, block.idsRecord, block.ids];
        if (length === 0 || cached !== null || block.group === null) continue;
        // So much more than was read of late means that the scan passes over most blocks.
        if ((bytes += length) > 2 * ROUNDS_AHEAD * readThresholds.readAheadBytes) return;
        records.set(`${block.group.blocks} ${record}`, [block.group.blocks, record]);
      }
    }
    this.#requestedUpTo = Math.max(from, to);
    const prefetch = this.#state.prefetch([...records.values()].sort((a, b) => a[0] - b[0] || a[1] - b[1]));
    if (prefetch) this.#prefetches.push(prefetch);
    if (this.#prefetches.length > ROUNDS_AHEAD + 1) this.#prefetches.shift()!.drop();
  }

  stop(): void {
    for (const prefetch of this.#prefetches.splice(0)) prefetch.drop();
  }
}

function firstFrom(blocks: readonly BlockRef[], pre: number): number {
  return partitionPoint(0, blocks.length, (block) => blocks[block].firstPre < pre);
}
