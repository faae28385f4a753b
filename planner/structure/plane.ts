/**
 * The sideways axes of a set, through the pre/post plane. The contexts are pruned to those whose regions cover the
 * others', and each region is a stretch of `pre`. Two seeks cut it out of a path: the directory passes over the blocks
 * outside it, and those inside are taken unread.
 */
import type { Task } from '../../reconstruct/sink.js';
import type { PathCursor } from '../../store/read/path-cursor.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import { doubles, part } from '../batches/arrays.js';
import type { Clock } from '../clock.js';
import { childPaths, lowerBound, pairsOff, type StoreView } from './axis-paths.js';
import { putRuns, type NodeSet } from './node-set.js';
import { findRun, RunsBuilder, sizeOfRuns, type Runs } from './runs.js';

/** Disjoint stretches `[from[i], to[i])` of `pre`, ascending. */
interface Regions {
  readonly from: Float64Array;
  readonly to: Float64Array;
}

/** Keeps one context for each node of the path `scope` that holds any: the first, or the last. */
function prune(view: StoreView, path: number, runs: Runs, scope: number, forward: boolean): Regions {
  const { count, holders, parent } = view.summary;
  const scopes = view.snapshot.cursor(scope);
  const contexts = view.snapshot.cursor(path);
  const paired = pairsOff(view, scope, path);
  const alone = paired || (parent[path] === scope && count[path] === holders[path]);
  const most = Math.min(sizeOfRuns(runs), scopes.count);
  const [from, to] = [doubles(most), doubles(most)];
  let length = 0;
  for (let run = 0, ordinal = runs[0]; run < runs.length; length++) {
    const holder = paired ? ordinal : scopes.count === 1 ? 0 : scopes.seek(contexts.pre(ordinal)) - 1;
    const end = scopes.end(holder);
    const next = alone ? ordinal + 1 : contexts.seek(end);
    run = findRun(runs, next, run);
    const continues = run < runs.length && runs[run] < next;
    from[length] = forward ? contexts.end(ordinal) : scopes.pre(holder);
    to[length] = forward ? end : contexts.pre((continues ? next : runs[run - 1]) - 1);
    if (run < runs.length) ordinal = Math.max(next, runs[run]);
  }
  return { from: part(from, 0, length), to: part(to, 0, length) };
}

/** Regions in one scope share an edge, so the wider of two that meet covers the other. */
function uniteRegions(a: Regions, b: Regions): Regions {
  const [from, to] = [doubles(a.from.length + b.from.length), doubles(a.from.length + b.from.length)];
  let length = 0;
  for (let i = 0, j = 0; i < a.from.length || j < b.from.length;) {
    const takesA = j === b.from.length || (i < a.from.length && a.from[i] <= b.from[j]);
    const start = takesA ? a.from[i] : b.from[j];
    const end = takesA ? a.to[i++] : b.to[j++];
    if (length > 0 && start < to[length - 1]) to[length - 1] = Math.max(to[length - 1], end);
    else if (start < end) {
      from[length] = start;
      to[length++] = end;
    }
  }
  return { from: part(from, 0, length), to: part(to, 0, length) };
}

/** The regions after or before the contexts, each inside its node on the path `scope`: a parent or a document. */
function regionsOf(view: StoreView, set: NodeSet, paths: readonly number[], scope: number, forward: boolean): Regions {
  if (paths.length === 1) return prune(view, paths[0], set.get(paths[0])!, scope, forward);
  const half = paths.length >> 1;
  return uniteRegions(
    regionsOf(view, set, paths.slice(0, half), scope, forward),
    regionsOf(view, set, paths.slice(half), scope, forward),
  );
}

/** The nodes that begin and end inside a region. Only a path's last one there can reach past it: an ancestor. */
function nodesInside(cursor: PathCursor, { from, to }: Regions, mayBeAncestor: boolean): Runs {
  const out = new RunsBuilder();
  for (let i = 0; i < from.length;) {
    const first = cursor.seek(from[i]);
    if (first === cursor.count) break;
    const last = cursor.seek(to[i]);
    out.add(first, mayBeAncestor && last > first && cursor.end(last - 1) > to[i] ? last - 1 : last);
    i++;
    if (first === last && i < from.length && to[i] <= cursor.pre(first)) i = lowerBound(to, cursor.pre(first) + 1, i);
  }
  return out.build();
}

export function* followingOrPreceding(
  view: StoreView,
  set: NodeSet,
  targets: Int32Array,
  forward: boolean,
  clock: Clock,
): Task<NodeSet> {
  const paths = [...set.keys()].filter((path) => path > 0);
  const out = new Map<number, Runs>();
  if (paths.length === 0) return out;
  const regions = regionsOf(view, set, paths, 0, forward);
  for (const target of targets) {
    if (target > 0) putRuns(out, target, nodesInside(view.snapshot.cursor(target), regions, !forward));
    if (clock.charge(regions.from.length)) yield;
  }
  return out;
}

export function* siblingsOfSet(
  view: StoreView,
  set: NodeSet,
  targets: Int32Array,
  forward: boolean,
  clock: Clock,
): Task<NodeSet> {
  const { summary } = view;
  const families = new Map<number, number[]>();
  for (const path of set.keys()) {
    if (path === 0 || summary.kind[path] === ATTRIBUTE) continue;
    const family = families.get(summary.parent[path]);
    if (family) family.push(path);
    else families.set(summary.parent[path], [path]);
  }
  const out = new Map<number, Runs>();
  for (const [parent, paths] of families) {
    const siblings = childPaths(summary, parent, targets).filter((path) => summary.kind[path] !== ATTRIBUTE);
    if (siblings.length === 0) continue;
    const regions = regionsOf(view, set, paths, parent, forward);
    for (const sibling of siblings) {
      putRuns(out, sibling, nodesInside(view.snapshot.cursor(sibling), regions, false));
      if (clock.charge(regions.from.length)) yield;
    }
  }
  return out;
}
