/**
 * StackTreeAnc as a semi-join: the ancestors of a set. As in StackTreeDesc the stack holds paths. A path that closes
 * hands its matches to the open one above it, so each path is joined once.
 */
import type { Plane } from '../../store/read/plane.js';
import type { Task } from '../../vectors/task.js';
import { thresholds } from '../../vectors/thresholds.js';
import type { PathSet } from '../algebra/summary-axes.js';
import { NodeSet } from './node-set.js';
import { addRun, isWhole, NO_RUNS, oneRun, uniteAllRuns, uniteRuns, type Runs } from './runs.js';
import { pairsOff, type StoreView } from './view.js';

/** The nodes on path `above` that hold one of the given nodes of path `below`. */
export function ascend(view: StoreView, below: number, runs: Runs, above: number): Runs {
  if (runs.length === 0 || pairsOff(view, above, below)) return runs;
  const { count, nPlus } = view.summary;
  const noGaps = view.minimize && nPlus[above] === nPlus[below];
  if (count[above] === 1 || (noGaps && isWhole(runs, count[below]))) return oneRun(0, count[above]);
  const { plane } = view.snapshot;
  if (plane && count[below] <= thresholds.nodesWorthASet) return climb(plane, below, runs, above);
  const ancestors = view.snapshot.ids(above);
  const descendants = view.snapshot.ids(below);
  const out: number[] = [];
  let end = -1;
  for (let run = 0; run < runs.length; run += 2) {
    const to = runs[run + 1];
    if (noGaps && to - runs[run] > 2) {
      addRun(out, ancestors.seek(descendants.pre(runs[run])) - 1, ancestors.seek(descendants.pre(to - 1)));
      continue;
    }
    for (let ordinal = runs[run]; ordinal < to;) {
      const pre = descendants.pre(ordinal);
      if (pre < end) {
        ordinal = descendants.seek(end);
        continue;
      }
      const ancestor = ancestors.seek(pre) - 1;
      addRun(out, ancestor, ancestor + 1);
      end = ancestors.end(ancestor);
      ordinal++;
    }
  }
  return out;
}

/** The same for a few nodes, by their parents in the plane. */
function climb(plane: Plane, below: number, runs: Runs, above: number): Runs {
  const out: number[] = [];
  for (let run = 0; run < runs.length; run += 2) {
    for (let ordinal = runs[run]; ordinal < runs[run + 1]; ordinal++) {
      let pre = plane.parent[plane.pre(below, ordinal)];
      while (plane.path[pre] !== above) pre = plane.parent[pre];
      addRun(out, plane.ordinal[pre], plane.ordinal[pre] + 1);
    }
  }
  return out;
}

/** The matches that one path has received. Once they cover it, further joins are left out. */
class Matches {
  #runs = NO_RUNS;
  /** Long parts wait here, so that they are united in pairs. */
  #parts: Runs[] | null = null;

  constructor(readonly path: number) {}

  receive(view: StoreView, below: number, runs: Runs): void {
    if (isWhole(this.#runs, view.summary.count[this.path])) return;
    const part = ascend(view, below, runs, this.path);
    if (this.#runs.length <= 2 * part.length + 16) this.#runs = uniteRuns(this.#runs, part);
    else (this.#parts ??= []).push(part);
  }

  runs(): Runs {
    if (this.#parts) this.#runs = uniteRuns(this.#runs, uniteAllRuns(this.#parts));
    this.#parts = null;
    return this.#runs;
  }
}

function setOfMatches(all: readonly Matches[]): NodeSet {
  const out = new NodeSet();
  for (const matches of all) out.add(matches.path, matches.runs());
  return out;
}

/** The one level up is the same walk, in which a path hands nothing on. */
export function parentJoin(view: StoreView, set: NodeSet, targets: PathSet): Task<NodeSet> {
  return joinUpwards(view, set, targets.list, false);
}

export function stackTreeAnc(view: StoreView, set: NodeSet, targets: PathSet): Task<NodeSet> {
  return joinUpwards(view, set, targets.list, true);
}

function* joinUpwards(view: StoreView, set: NodeSet, targets: Int32Array, anyDepth: boolean): Task<NodeSet> {
  const { end, parent } = view.summary;
  const opened: Matches[] = [];
  const open: Matches[] = [];
  const closeBefore = (path: number): void => {
    while (open.length > 0 && end[open[open.length - 1].path] <= path) {
      const closed = open.pop()!;
      if (anyDepth && open.length > 0) open[open.length - 1].receive(view, closed.path, closed.runs());
    }
  };
  for (let i = 0, next = 0; i < set.paths.length; i++) {
    const path = set.paths[i];
    const runs = set.runs[i];
    closeBefore(path);
    for (; next < targets.length && targets[next] < path; next++) {
      if (end[targets[next]] <= path) continue;
      const matches = new Matches(targets[next]);
      open.push(matches);
      opened.push(matches);
    }
    if (open.length === 0) continue;
    const nearest = open[open.length - 1];
    if (anyDepth || nearest.path === parent[path]) nearest.receive(view, path, runs);
    if (view.clock.charge(runs[runs.length - 1] - runs[0])) yield;
  }
  closeBefore(view.summary.size);
  return setOfMatches(opened);
}
