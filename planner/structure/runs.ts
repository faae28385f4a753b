import { ints } from '../batches/arrays.js';

/**
 * A selection of one path's nodes: ascending pairs `[from, to)` of ordinals that neither overlap nor touch. A whole
 * path is one pair, so selecting it costs no read, and a join costs two seeks for a run however long it is.
 */
export type Runs = Int32Array;

export const NO_RUNS: Runs = new Int32Array(0);

export function oneRun(from: number, to: number): Runs {
  if (from >= to) return NO_RUNS;
  const runs = new Int32Array(2);
  runs[0] = from;
  runs[1] = to;
  return runs;
}

export function isWhole(runs: Runs, count: number): boolean {
  return runs.length === 2 && runs[0] === 0 && runs[1] === count;
}

export class RunsBuilder {
  #runs: Int32Array = new Int32Array(16);
  #length = 0;

  /** `from` may not lie before that of an earlier call. */
  add(from: number, to: number): void {
    if (from >= to) return;
    const length = this.#length;
    if (length > 0 && this.#runs[length - 1] >= from) {
      if (to > this.#runs[length - 1]) this.#runs[length - 1] = to;
      return;
    }
    if (length === this.#runs.length) this.#grow();
    this.#runs[length] = from;
    this.#runs[length + 1] = to;
    this.#length = length + 2;
  }

  #grow(): void {
    const larger = ints(this.#length * 4);
    larger.set(this.#runs);
    this.#runs = larger;
  }

  build(): Runs {
    if (this.#length === 0) return NO_RUNS;
    return this.#length <= 16 ? this.#runs.slice(0, this.#length) : this.#runs.subarray(0, this.#length);
  }
}

export function sizeOfRuns(runs: Runs): number {
  let size = 0;
  for (let i = 0; i < runs.length; i += 2) size += runs[i + 1] - runs[i];
  return size;
}

/** The index of the first run that ends after `ordinal`, searching from index `from`. */
export function findRun(runs: Runs, ordinal: number, from = 0): number {
  if (from >= runs.length || runs[from + 1] > ordinal) return from;
  let low = (from >> 1) + 1;
  let step = 1;
  const count = runs.length >> 1;
  while (low + step <= count && runs[2 * (low + step) - 1] <= ordinal) {
    low += step;
    step *= 2;
  }
  let high = Math.min(low + step - 1, count);
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (runs[2 * middle + 1] <= ordinal) low = middle + 1;
    else high = middle;
  }
  return 2 * low;
}

export function uniteRuns(a: Runs, b: Runs): Runs {
  if (a.length === 0) return b;
  if (b.length === 0) return a;
  const out = new RunsBuilder();
  let i = 0;
  let j = 0;
  while (i < a.length || j < b.length) {
    if (j === b.length || (i < a.length && a[i] <= b[j])) {
      out.add(a[i], a[i + 1]);
      i += 2;
    } else {
      out.add(b[j], b[j + 1]);
      j += 2;
    }
  }
  return out.build();
}

export function uniteAllRuns(all: readonly Runs[], from = 0, to = all.length): Runs {
  if (to - from <= 1) return all[from] ?? NO_RUNS;
  const middle = (from + to) >>> 1;
  return uniteRuns(uniteAllRuns(all, from, middle), uniteAllRuns(all, middle, to));
}

function covers(outer: Runs, inner: Runs): boolean {
  return outer === inner || (outer.length === 2 && outer[0] <= inner[0] && outer[1] >= inner[inner.length - 1]);
}

export function intersectRuns(a: Runs, b: Runs): Runs {
  if (covers(a, b)) return b;
  if (covers(b, a)) return a;
  const out = new RunsBuilder();
  let i = 0;
  let j = 0;
  while (i < a.length && j < b.length) {
    out.add(Math.max(a[i], b[j]), Math.min(a[i + 1], b[j + 1]));
    if (a[i + 1] < b[j + 1]) i += 2;
    else j += 2;
  }
  return out.build();
}

export function subtractRuns(a: Runs, b: Runs): Runs {
  if (b.length === 0) return a;
  const out = new RunsBuilder();
  let j = 0;
  for (let i = 0; i < a.length; i += 2) {
    let from = a[i];
    for (j = findRun(b, from, j); j < b.length && b[j] < a[i + 1]; j += 2) {
      out.add(from, b[j]);
      from = b[j + 1];
      if (from > a[i + 1]) break;
    }
    out.add(from, a[i + 1]);
  }
  return out.build();
}
