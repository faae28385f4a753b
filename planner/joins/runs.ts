import { lowerBound } from '../../basics/search.js';

/**
 * A selection of one path's nodes: ascending pairs `[from, to)` of ordinals that neither overlap nor touch. A whole
 * path is one pair, so selecting it costs no read, and a join costs two seeks for a run however long it is.
 */
export type Runs = readonly number[];

export const NO_RUNS: Runs = [];

/** Most paths of a large summary have a few nodes, and share these. */
const SHORT_PATHS: readonly Runs[] = Array.from({ length: 32 }, (_, count) => (count === 0 ? NO_RUNS : [0, count]));

export function oneRun(from: number, to: number): Runs {
  if (from >= to) return NO_RUNS;
  return from === 0 && to < SHORT_PATHS.length ? SHORT_PATHS[to] : [from, to];
}

export function isWhole(runs: Runs, count: number): boolean {
  return runs.length === 2 && runs[0] === 0 && runs[1] === count;
}

/** `from` may not lie before that of the last run. */
export function addRun(runs: number[], from: number, to: number): void {
  if (from >= to) return;
  const last = runs.length - 1;
  if (last < 0 || runs[last] < from) runs.push(from, to);
  else if (to > runs[last]) runs[last] = to;
}

export function sizeOfRuns(runs: Runs): number {
  let size = 0;
  for (let i = 0; i < runs.length; i += 2) size += runs[i + 1] - runs[i];
  return size;
}

/** The index of the first run that ends after `ordinal`, searching from index `from`. It is quickest for a near one. */
export function findRun(runs: Runs, ordinal: number, from = 0): number {
  let step = 2;
  while (from + step <= runs.length && runs[from + step - 1] <= ordinal) {
    from += step;
    step *= 2;
  }
  // Starts and ends ascend together, so the first of them above the ordinal belongs to the run.
  return step === 2 ? from : lowerBound(runs, ordinal + 1, from, Math.min(runs.length, from + step)) & ~1;
}

function covers(outer: Runs, inner: Runs): boolean {
  return outer === inner || (outer.length === 2 && outer[0] <= inner[0] && outer[1] >= inner[inner.length - 1]);
}

export function uniteRuns(a: Runs, b: Runs): Runs {
  if (b.length === 0 || covers(a, b)) return a;
  if (a.length === 0 || covers(b, a)) return b;
  const out: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    if (j === b.length || (i < a.length && a[i] <= b[j])) addRun(out, a[i++], a[i++]);
    else addRun(out, b[j++], b[j++]);
  }
  return out;
}

export function uniteAllRuns(all: readonly Runs[], from = 0, to = all.length): Runs {
  if (to - from <= 1) return all[from] ?? NO_RUNS;
  const middle = (from + to) >>> 1;
  return uniteRuns(uniteAllRuns(all, from, middle), uniteAllRuns(all, middle, to));
}

export function intersectRuns(a: Runs, b: Runs): Runs {
  if (a.length === 0 || b.length === 0) return NO_RUNS;
  if (covers(a, b)) return b;
  if (covers(b, a)) return a;
  const out: number[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    addRun(out, Math.max(a[i], b[j]), Math.min(a[i + 1], b[j + 1]));
    if (a[i + 1] < b[j + 1]) i += 2;
    else j += 2;
  }
  return out;
}

export function subtractRuns(a: Runs, b: Runs): Runs {
  if (b.length === 0) return a;
  if (covers(b, a)) return NO_RUNS;
  const out: number[] = [];
  for (let i = 0, j = 0; i < a.length; i += 2) {
    let from = a[i];
    for (j = findRun(b, from, j); j < b.length && b[j] < a[i + 1]; j += 2) {
      addRun(out, from, b[j]);
      from = b[j + 1];
      if (from > a[i + 1]) break;
    }
    addRun(out, from, a[i + 1]);
  }
  return out;
}
