/**
 * Hides the round trips of a scan of a store that is far away. Once a snapshot has moved forward through some blocks, the
 * same paths are asked for further on, all at once. The rounds start small and grow, so a short query fetches little.
 */
import { partitionPoint } from '../../basics/search.js';
import type { BlockRef } from '../groups/block-ref.js';
import type { RecordAddress } from '../records.js';
import type { StoreState } from './store-state.js';
import { readThresholds } from './thresholds.js';

const ROUNDS_AHEAD = 3;
/** The first round is this many times smaller than the largest. */
const FIRST_ROUND = 8;

export class ReadAhead {
  /** Nothing is asked for from this position on. */
  limit = Infinity;
  readonly #state: StoreState;
  /** What the scan has read: twice the path for its IDs, and one more for its values. */
  readonly #streams = new Set<number>();
  #roundBytes = readThresholds.readAheadBytes / FIRST_ROUND;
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
    if (this.#bytes < this.#roundBytes) return;

    const span = block.firstPre - this.#roundStart;
    if (span <= 0) {
      // Another scan has begun.
      this.#requestedUpTo = 0;
      this.#streams.clear();
    } else if (this.#streams.size <= readThresholds.readAheadStreams) {
      const to = Math.min(this.limit, block.firstPre + ROUNDS_AHEAD * span);
      this.#request(Math.max(this.#requestedUpTo, block.firstPre), to);
      this.#roundBytes = Math.min(2 * this.#roundBytes, readThresholds.readAheadBytes);
    }
    this.#bytes = 0;
  }

  #request(from: number, to: number): void {
    const records: RecordAddress[] = [];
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
        if ((bytes += length) > 2 * ROUNDS_AHEAD * this.#roundBytes) return;
        records.push([block.group.blocks, record]);
      }
    }
    this.#requestedUpTo = Math.max(from, to);
    this.#state.prefetch(records);
  }
}

function firstFrom(blocks: readonly BlockRef[], pre: number): number {
  return partitionPoint(0, blocks.length, (block) => blocks[block].firstPre < pre);
}
