/**
 * StackTreeDesc as a semi-join: the descendants of a set. The nodes of one path never nest, so the stack of open
 * ancestors holds paths, not nodes, and the join of two paths is a merge in which each side seeks past the other.
 */
import { lowerBound } from '../../basics/search.js';
import type { Task } from '../../vectors/task.js';
import type { PathSet } from '../algebra/summary-axes.js';
import { NodeSet } from './node-set.js';
import { addRun, findRun, isWhole, NO_RUNS, oneRun, uniteRuns, type Runs } from './runs.js';
import { pairsOff, type StoreView } from './view.js';

/** The nodes on path `below` that lie under the given nodes of path `above`. */
export function descend(view: StoreView, above: number, runs: Runs, below: number): Runs {
  if (runs.length === 0 || pairsOff(view, above, below)) return runs;
  const { count } = view.summary;
  if (view.minimize && isWhole(runs, count[above])) return oneRun(0, count[below]);
  const ancestors = view.snapshot.ids(above);
  const descendants = view.snapshot.ids(below);
  const out: number[] = [];
  for (let run = 0; run < runs.length;) {
    const from = descendants.seek(ancestors.pre(runs[run]));
    if (from === descendants.count) break;
    const to = descendants.seek(ancestors.end(runs[run + 1] - 1));
    addRun(out, from, to);
    run += 2;
    if (from === to && run < runs.length) run = findRun(runs, ancestors.seek(descendants.pre(from)) - 1, run);
  }
  return out;
}

/** One level down, each target path is joined with its one parent path. */
export function* childJoin(view: StoreView, set: NodeSet, { list: targets }: PathSet): Task<NodeSet> {
  const { parent, end } = view.summary;
  const contexts = set.paths;
  const out = new NodeSet();
  // The indexes in the set of the paths above the target.
  const open: number[] = [];
  for (let t = 0, next = 0; t < targets.length; t++) {
    const target = targets[t];
    while (open.length > 0 && end[contexts[open[open.length - 1]]] <= target) open.pop();
    for (; next < contexts.length && contexts[next] < target; next++) if (end[contexts[next]] > target) open.push(next);
    if (open.length === 0) {
      if (next === contexts.length) break;
      t = lowerBound(targets, contexts[next] + 1, t + 1) - 1;
      continue;
    }
    const nearest = open[open.length - 1];
    if (contexts[nearest] !== parent[target]) continue;
    out.add(target, descend(view, contexts[nearest], set.runs[nearest], target));
    if (view.clock.charge(set.runs[nearest].length)) yield;
  }
  return out;
}

export function* stackTreeDesc(view: StoreView, set: NodeSet, { list: targets }: PathSet): Task<NodeSet> {
  const { end, count } = view.summary;
  const contexts = set.paths;
  const out = new NodeSet();
  if (view.minimize && contexts[0] === 0 && isWhole(set.runs[0], count[0])) {
    // Every node lies under a document.
    for (let t = targets[0] === 0 ? 1 : 0; t < targets.length; t++) out.add(targets[t], oneRun(0, count[targets[t]]));
    return out;
  }
  // Each open path comes with its nodes that are in the set or under a node of it: nested contexts are pruned.
  const open: number[] = [];
  const covered: Runs[] = [];
  const under = (path: number): Runs => {
    let top = open.length - 1;
    for (; top >= 0 && end[open[top]] <= path; top--) {
      open.pop();
      covered.pop();
    }
    return top < 0 ? NO_RUNS : descend(view, open[top], covered[top], path);
  };
  for (let t = 0, next = 0; t < targets.length; t++) {
    const target = targets[t];
    for (; next < contexts.length && contexts[next] < target; next++) {
      const path = contexts[next];
      if (end[path] <= target) continue;
      const runs = isWhole(set.runs[next], count[path]) ? set.runs[next] : uniteRuns(set.runs[next], under(path));
      open.push(path);
      covered.push(runs);
    }
    out.add(target, under(target));
    if (open.length === 0) {
      if (next === contexts.length) break;
      t = lowerBound(targets, contexts[next] + 1, t + 1) - 1;
    } else if (view.clock.charge(covered[covered.length - 1].length)) yield;
  }
  return out;
}
