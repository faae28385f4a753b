/**
 * A stable sort of any number of tuples by their first columns. What does not fit one chunk is sorted chunk by chunk into
 * runs, which are put aside in pages and merged.
 */
import { part } from '../../../basics/typed-arrays.js';
import type { Frame } from '../../../vectors/frame.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import { CODEPOINT_COLLATION } from '../../../xquery/operators/collation.js';
import type { Run } from '../run.js';
import { mergeRuns } from './merge-runs.js';
import { type SortOrder, sortTuples } from './sort-tuples.js';
import { Spool, type Spooled } from './spool.js';
import { pickTuples, TupleBuffer, type Tuples, type TuplesConsumer } from './tuple-buffer.js';

/** For a column of numbers. */
export const ASCENDING: SortOrder = { descending: false, emptyGreatest: false, collation: CODEPOINT_COLLATION, at: 0 };

interface SortedRun {
  /** How many merges its tuples have been through. */
  readonly level: number;
  readonly pages: Spooled[];
}

export class Sorter {
  /** Whether it has dropped tuples that come after the first `limit`. */
  pruned = false;
  readonly #buffer: TupleBuffer;
  readonly #runs: SortedRun[] = [];
  #spool: Spool | null = null;
  /** So many tuples make a page, such that one page of each run in a merge is about a chunk. */
  #pageRows = Infinity;

  constructor(
    private readonly run: Run,
    private readonly outer: Frame,
    private readonly keys: readonly SortOrder[],
    private readonly limit = Infinity,
  ) {
    this.#buffer = new TupleBuffer(run, outer);
  }

  *add(tuples: Tuples): Task {
    const buffer = this.#buffer;
    buffer.add(tuples);
    const isFull = buffer.isFull();
    if (buffer.rows > 2 * this.limit + (isFull ? 0 : 4 * thresholds.batchRows)) {
      const [all, order] = yield* this.#sortBuffer();
      buffer.add(pickTuples(all, part(order, 0, this.limit), this.outer));
      this.pruned = true;
    } else if (isFull) {
      yield* this.#makeRun();
    }
  }

  /** Hands on all tuples in order. Returns true if the consumer ended that. */
  *drain(consume: TuplesConsumer): Task<boolean> {
    if (this.#runs.length === 0) {
      if (this.#buffer.rows === 0) return false;
      const [tuples, order] = yield* this.#sortBuffer();
      return yield* consume(tuples, order);
    }
    if (this.#buffer.rows > 0) yield* this.#makeRun();
    return yield* this.#merge(this.#runs, consume);
  }

  close(): void {
    this.#spool?.close();
  }

  *#sortBuffer(): Task<[Tuples, Int32Array]> {
    const tuples = this.#buffer.drain();
    return [tuples, yield* sortTuples(this.run, this.keys, this.outer, tuples)];
  }

  *#makeRun(): Task {
    const runs = this.#runs;
    const { fanOut } = thresholds;
    if (this.#buffer.isFull()) this.#pageRows = Math.min(this.#pageRows, Math.ceil(this.#buffer.rows / (2 * fanOut)));
    const [tuples, order] = yield* this.#sortBuffer();
    runs.push({ level: 0, pages: [] });
    yield* this.#append(runs[runs.length - 1], tuples, order);

    // Runs of one level are neighbours, so merging them keeps the sort stable.
    while (runs.at(-fanOut)?.level === runs[runs.length - 1].level) {
      const merged = { level: runs[runs.length - 1].level + 1, pages: [] };
      yield* this.#merge(runs.splice(-fanOut), (batch, rows) => this.#append(merged, batch, rows));
      runs.push(merged);
    }
  }

  *#append({ pages }: SortedRun, tuples: Tuples, order: Int32Array): Task<boolean> {
    const spool = (this.#spool ??= new Spool(this.run));
    for (let from = 0; from < order.length; from += this.#pageRows) {
      const rows = part(order, from, Math.min(order.length, from + this.#pageRows));
      pages.push(spool.put(pickTuples(tuples, rows, this.outer).columns));
      if (this.run.clock.charge(rows.length * 8)) yield;
    }
    return false;
  }

  #merge(runs: readonly SortedRun[], consume: TuplesConsumer): Task<boolean> {
    const spool = this.#spool!;
    const readers = runs.map(function* ({ pages }) {
      for (const page of pages) yield spool.get(page);
    });
    const batchRows = Math.min(thresholds.batchRows, this.#pageRows * thresholds.fanOut);
    return mergeRuns(this.run, this.outer, this.keys, readers, batchRows, consume);
  }
}
