/**
 * StackTreeDesc as a semi-join: the descendants of a set. The nodes of one path never nest, so the stack of open
 * ancestors holds paths, not nodes, and the join of two paths is a merge in which each side seeks past the other.
 */
import type { Task } from '../../reconstruct/sink.js';
import type { Clock } from '../clock.js';
import { childPaths, lowerBound, pairsOff, type StoreView } from './axis-paths.js';
import { pathsOf, putRuns, type NodeSet } from './node-set.js';
import { findRun, isWhole, NO_RUNS, oneRun, RunsBuilder, uniteRuns, type Runs } from './runs.js';

/** The nodes on path `below` that lie under the given nodes of path `above`. */
export function descend(view: StoreView, above: number, runs: Runs, below: number): Runs {
  if (pairsOff(view, above, below)) return runs;
  if (view.minimize && isWhole(runs, view.summary.count[above])) return oneRun(0, view.summary.count[below]);
  const ancestors = view.snapshot.cursor(above);
  const descendants = view.snapshot.cursor(below);
  const out = new RunsBuilder();
  for (let run = 0; run < runs.length;) {
    const from = descendants.seek(ancestors.pre(runs[run]));
    if (from === descendants.count) break;
    const to = descendants.seek(ancestors.end(runs[run + 1] - 1));
    out.add(from, to);
    run += 2;
    if (from === to && run < runs.length) run = findRun(runs, ancestors.seek(descendants.pre(from)) - 1, run);
  }
  return out.build();
}

export function* childrenOfSet(view: StoreView, set: NodeSet, targets: Int32Array, clock: Clock): Task<NodeSet> {
  const out = new Map<number, Runs>();
  for (const [path, runs] of set) {
    for (const child of childPaths(view.summary, path, targets)) putRuns(out, child, descend(view, path, runs, child));
    if (clock.charge(runs.length)) yield;
  }
  return out;
}

export function* stackTreeDesc(view: StoreView, set: NodeSet, targets: Int32Array, clock: Clock): Task<NodeSet> {
  const { end } = view.summary;
  const contexts = pathsOf(set);
  const out = new Map<number, Runs>();
  // Each open path comes with its nodes that are in the set or under a node of it: nested contexts are pruned.
  const open: { path: number; covered: Runs }[] = [];
  const under = (path: number): Runs => {
    while (open.length > 0 && end[open[open.length - 1].path] <= path) open.pop();
    const top = open.at(-1);
    return top ? descend(view, top.path, top.covered, path) : NO_RUNS;
  };
  let next = 0;
  for (let t = 0; t < targets.length; t++) {
    const target = targets[t];
    for (; next < contexts.length && contexts[next] < target; next++) {
      const path = contexts[next];
      if (end[path] <= target) continue;
      const own = set.get(path)!;
      const whole = isWhole(own, view.summary.count[path]);
      open.push({ path, covered: whole ? own : uniteRuns(own, out.get(path) ?? under(path)) });
    }
    const runs = under(target);
    putRuns(out, target, runs);
    if (open.length === 0) {
      if (next === contexts.length) break;
      t = lowerBound(targets, contexts[next] + 1, t + 1) - 1;
    } else if (clock.charge(open[open.length - 1].covered.length)) yield;
  }
  return out;
}
