/**
 * StackTreeAnc as a semi-join: the ancestors of a set. As in StackTreeDesc the stack holds paths. A path that closes
 * hands its matches to the open one above it, so each path is joined once.
 */
import type { Task } from '../../reconstruct/sink.js';
import type { Clock } from '../clock.js';
import { hasPath, pairsOff, type StoreView } from './axis-paths.js';
import { pathsOf, putRuns, type NodeSet } from './node-set.js';
import { isWhole, NO_RUNS, oneRun, RunsBuilder, uniteAllRuns, uniteRuns, type Runs } from './runs.js';

/** The nodes on path `above` that hold one of the given nodes of path `below`. */
export function ascend(view: StoreView, below: number, runs: Runs, above: number): Runs {
  if (runs.length === 0 || pairsOff(view, above, below)) return runs;
  const { count, nPlus } = view.summary;
  const noGaps = view.minimize && nPlus[above] === nPlus[below];
  if (count[above] === 1 || (noGaps && isWhole(runs, count[below]))) return oneRun(0, count[above]);
  const ancestors = view.snapshot.cursor(above);
  const descendants = view.snapshot.cursor(below);
  const out = new RunsBuilder();
  let end = -1;
  for (let run = 0; run < runs.length; run += 2) {
    const to = runs[run + 1];
    if (noGaps && to - runs[run] > 2) {
      out.add(ancestors.seek(descendants.pre(runs[run])) - 1, ancestors.seek(descendants.pre(to - 1)));
      continue;
    }
    for (let ordinal = runs[run]; ordinal < to;) {
      const pre = descendants.pre(ordinal);
      if (pre < end) {
        ordinal = descendants.seek(end);
        continue;
      }
      const ancestor = ancestors.seek(pre) - 1;
      out.add(ancestor, ancestor + 1);
      end = ancestors.end(ancestor);
      ordinal++;
    }
  }
  return out.build();
}

/** The matches that one path has received. Once they cover it, further joins are left out. */
class Matches {
  readonly #parts: Runs[] = [];
  #whole = false;

  constructor(readonly path: number) {}

  receive(view: StoreView, below: number, runs: Runs): void {
    if (this.#whole) return;
    const part = ascend(view, below, runs, this.path);
    this.#whole = isWhole(part, view.summary.count[this.path]);
    if (this.#whole) this.#parts.length = 0;
    this.#parts.push(part);
  }

  runs(): Runs {
    return uniteAllRuns(this.#parts);
  }
}

export function* parentsOfSet(view: StoreView, set: NodeSet, targets: Int32Array, clock: Clock): Task<NodeSet> {
  const parents = new Map<number, Matches>();
  for (const [path, runs] of set) {
    const parent = view.summary.parent[path];
    if (path === 0 || !hasPath(targets, parent)) continue;
    let matches = parents.get(parent);
    if (!matches) parents.set(parent, (matches = new Matches(parent)));
    matches.receive(view, path, runs);
    if (clock.charge(runs[runs.length - 1] - runs[0])) yield;
  }
  const out = new Map<number, Runs>();
  for (const [path, matches] of parents) out.set(path, matches.runs());
  return out;
}

export function* stackTreeAnc(view: StoreView, set: NodeSet, targets: Int32Array, clock: Clock): Task<NodeSet> {
  const { end } = view.summary;
  const out = new Map<number, Runs>();
  const open: Matches[] = [];
  const closeBefore = (path: number): void => {
    while (open.length > 0 && end[open[open.length - 1].path] <= path) {
      const closed = open.pop()!;
      const runs = closed.runs();
      putRuns(out, closed.path, runs);
      open.at(-1)?.receive(view, closed.path, uniteRuns(runs, set.get(closed.path) ?? NO_RUNS));
    }
  };
  let next = 0;
  for (const path of pathsOf(set)) {
    closeBefore(path);
    for (; next < targets.length && targets[next] < path; next++) {
      if (end[targets[next]] > path) open.push(new Matches(targets[next]));
    }
    const runs = set.get(path)!;
    if (next < targets.length && targets[next] === path) open.push(new Matches(targets[next++]));
    else open.at(-1)?.receive(view, path, runs);
    if (clock.charge(runs[runs.length - 1] - runs[0])) yield;
  }
  closeBefore(Infinity);
  return out;
}
