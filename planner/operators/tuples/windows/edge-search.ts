/**
 * Finds the starts and ends of windows. A condition is tested in batches, and so also on items that turn out not to
 * matter. An error there must not count, so a batch that fails is tested again item by item.
 */
import type { Task } from '../../../../vectors/task.js';
import { thresholds } from '../../../../vectors/thresholds.js';
import type { Run } from '../../run.js';

export const NOT_FOUND = -1;

/** The truth of a condition at each of the items, in windows that begin at `starts`. */
export type EdgeTest = (items: readonly number[], starts: readonly number[]) => Task<Uint8Array>;

export interface EdgeSearch {
  /** The first item from `from` up to `to` at which the condition holds, in a window that begins at `start`. */
  find(from: number, to: number, start: number): Task<number>;
}

function indexes(from: number, to: number): number[] {
  const all: number[] = [];
  for (let index = from; index < to; index++) all.push(index);
  return all;
}

/** Null if the test raises an error of the query. */
function* tryTest(run: Run, test: Task<Uint8Array>): Task<Uint8Array | null> {
  try {
    return yield* test;
  } catch (error) {
    if (run.isCatchable(error)) return null;
    throw error;
  }
}

/** For a condition that depends on the item alone. Each item is tested once, since `from` never goes back past a find. */
export class ItemSearch implements EdgeSearch {
  /** The items before this have been passed. */
  #next = 0;
  #testedFrom = 0;
  #truths: Uint8Array = new Uint8Array(0);
  #carefulUntil = 0;

  constructor(
    private readonly run: Run,
    private readonly test: EdgeTest,
  ) {}

  *find(from: number, to: number): Task<number> {
    for (this.#next = Math.max(this.#next, from); this.#next < to;) {
      if (this.#next >= this.#testedFrom + this.#truths.length) yield* this.#testFrom(this.#next, to);
      const found = this.#truths.indexOf(1, this.#next - this.#testedFrom);
      this.#next = this.#testedFrom + (found < 0 ? this.#truths.length : found);
      if (found >= 0) return this.#next;
    }
    return NOT_FOUND;
  }

  *#testFrom(from: number, to: number): Task {
    const end = Math.min(to, from + thresholds.batchRows);
    const truths = from < this.#carefulUntil ? null : yield* tryTest(this.run, this.test(indexes(from, end), []));
    if (!truths && from >= this.#carefulUntil) this.#carefulUntil = end;
    this.#truths = truths ?? (yield* this.test([from], []));
    this.#testedFrom = from;
  }
}

/**
 * For an end that depends on its start, as in `$e - $s eq 2`. It guesses that the next windows are like the last one,
 * and tests as many of them in one batch as its guesses have been right.
 */
export class PairSearch implements EdgeSearch {
  /** By the start. */
  readonly #ends = new Map<number, number>();
  #lastLength = 1;
  #guessed = 1;
  #used = 0;

  constructor(
    private readonly run: Run,
    private readonly test: EdgeTest,
    private readonly sliding: boolean,
  ) {}

  *find(from: number, to: number, start: number): Task<number> {
    if (from === start && !this.#ends.has(start)) yield* this.#guess(start, to);
    let end = this.#ends.get(start);
    if (end === undefined) end = yield* this.#scan(from, to, start);
    else this.#used++;
    if (end !== NOT_FOUND) this.#lastLength = end - start + 1;
    return end;
  }

  *#guess(first: number, to: number): Task {
    const length = this.#lastLength;
    const [stride, width] = this.sliding ? [1, length + (length >> 1)] : [length, length];
    const fitting = Math.floor(thresholds.batchRows / width);
    this.#guessed = Math.min(fitting, 2 * this.#used >= this.#guessed ? 2 * this.#guessed + 1 : 1);
    this.#used = 0;
    this.#ends.clear();
    const [items, starts]: number[][] = [[], []];
    for (let start = first; start < first + this.#guessed * stride; start += stride) {
      for (let item = start; item < start + width && item < to; item++) starts[items.push(item) - 1] = start;
    }
    const truths = items.length > 0 ? yield* tryTest(this.run, this.test(items, starts)) : null;
    if (!truths) return;
    for (let row = truths.length - 1; row >= 0; row--) if (truths[row]) this.#ends.set(starts[row], items[row]);
  }

  *#scan(from: number, to: number, start: number): Task<number> {
    for (let size = 2 * this.#lastLength + 8; from < to; size *= 2) {
      const items = indexes(from, Math.min(to, from + Math.min(size, thresholds.batchRows)));
      const truths = yield* tryTest(
        this.run,
        this.test(
          items,
          items.map(() => start),
        ),
      );
      for (const [row, item] of items.entries()) {
        if (truths ? truths[row] : (yield* this.test([item], [start]))[0]) return item;
      }
      from += items.length;
    }
    return NOT_FOUND;
  }
}
