/** Cuts the positions of a store into parts, at blocks of the driving paths, or at groups. It reads only directories. */
import type { Snapshot } from '../../../store/read/snapshot.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Stretch } from '../crew.js';

export interface Part extends Stretch {
  readonly blocks: number;
  /** The share of all parts that is done after it. */
  readonly progress: number;
}

/** The size of a part changes by at most this factor from one to the next. */
const MOST_CHANGE = 4;

export class Parts {
  /** Where each block starts, ascending. */
  readonly #starts: Float64Array;
  #next = 0;
  #blocksPerPart = 1;

  /** Other `machines` get whole groups if there are enough for all, since a part of one takes as many requests as the whole. */
  constructor(snapshot: Snapshot, paths: Int32Array, machines: number) {
    const byGroups = machines > 0 && snapshot.groupStarts.length >= machines;
    const starts = byGroups ? snapshot.groupStarts : [];
    for (const path of byGroups ? [] : paths) {
      const cursor = snapshot.cursor(path);
      for (let block = 0; block < cursor.blockCount; block++) starts.push(cursor.blockFirstPre(block));
    }
    this.#starts = Float64Array.from(starts).sort();
  }

  /** How many blocks are in no part yet. */
  get left(): number {
    return this.#starts.length - this.#next;
  }

  /** With others at work, no part takes more than one in `sharers` of what is left, so that all end together. */
  take(sharers: number): Part {
    const starts = this.#starts;
    const from = this.#next;
    const blocks = Math.min(Math.round(this.#blocksPerPart), Math.ceil(this.left / sharers));
    const to = (this.#next += blocks);
    return { from: from === 0 ? 0 : starts[from], to: starts[to] ?? Infinity, blocks, progress: to / starts.length };
  }

  /** Sizes the next parts by what this one took: its time, and its share of the room for a result. */
  learn({ blocks }: Part, milliseconds: number, fullness: number, patience = 1): void {
    const byTime = (patience * thresholds.partMilliseconds) / Math.max(milliseconds, 0.01);
    const change = Math.min(byTime, 1 / (4 * fullness), MOST_CHANGE);
    this.#blocksPerPart = Math.max(1, blocks * Math.max(change, 1 / MOST_CHANGE));
  }
}
