/**
 * The sideways axes of a set, through the pre/post plane. The contexts are pruned to those whose regions cover the
 * others', and each region is a stretch of `pre`. Two seeks cut it out of a path: the directory passes over the blocks
 * outside it, and those inside are taken unread.
 */
import { lowerBound } from '../../basics/search.js';
import { doubles, part } from '../../basics/typed-arrays.js';
import type { IdCursor } from '../../store/read/plane.js';
import type { Task } from '../../vectors/task.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import { isReverseAxis, isSiblingAxis } from '../algebra/axes.js';
import type { PathSet } from '../algebra/summary-axes.js';
import type { StoredAxis } from '../physical/plan.js';
import { listIn, NodeSet } from './node-set.js';
import { addRun, findRun, sizeOfRuns, type Runs } from './runs.js';
import { pairsOff, type StoreView } from './view.js';

/** Disjoint stretches `[from[i], to[i])` of `pre`, ascending. */
interface Regions {
  readonly from: Float64Array;
  readonly to: Float64Array;
}

/** Keeps one context for each node of the path `scope` that holds any: the first, or the last. */
function prune(view: StoreView, path: number, runs: Runs, scope: number, forward: boolean): Regions {
  const { count, holders, parent } = view.summary;
  const scopes = view.snapshot.ids(scope);
  const contexts = view.snapshot.ids(path);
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
  if (paths.length === 1) return prune(view, paths[0], set.runsOf(paths[0]), scope, forward);
  const half = paths.length >> 1;
  return uniteRegions(
    regionsOf(view, set, paths.slice(0, half), scope, forward),
    regionsOf(view, set, paths.slice(half), scope, forward),
  );
}

/** The nodes that begin and end inside a region. Only a path's last one there can reach past it: an ancestor. */
function nodesInside(cursor: IdCursor, { from, to }: Regions, mayBeAncestor: boolean): Runs {
  const out: number[] = [];
  for (let i = 0; i < from.length;) {
    const first = cursor.seek(from[i]);
    if (first === cursor.count) break;
    const last = cursor.seek(to[i]);
    addRun(out, first, mayBeAncestor && last > first && cursor.end(last - 1) > to[i] ? last - 1 : last);
    i++;
    if (first === last && i < from.length && to[i] <= cursor.pre(first)) i = lowerBound(to, cursor.pre(first) + 1, i);
  }
  return out;
}

export function* planeScan(view: StoreView, set: NodeSet, targets: PathSet, axis: StoredAxis): Task<NodeSet> {
  const { summary } = view;
  const siblings = isSiblingAxis(axis);
  const scopeOf = (path: number): number => (siblings ? summary.parent[path] : 0);
  const takesPart = (path: number): boolean => path > 0 && !(siblings && summary.kind[path] === ATTRIBUTE);
  const contextsByScope = new Map<number, number[]>();
  for (const path of set.paths) if (takesPart(path)) listIn(contextsByScope, scopeOf(path)).push(path);
  const regionsByScope = new Map<number, Regions>();
  const out = new NodeSet();
  for (const target of targets.list) {
    const scope = scopeOf(target);
    const contexts = takesPart(target) && contextsByScope.get(scope);
    if (!contexts) continue;
    let regions = regionsByScope.get(scope);
    if (!regions) regionsByScope.set(scope, (regions = regionsOf(view, set, contexts, scope, !isReverseAxis(axis))));
    out.add(target, nodesInside(view.snapshot.ids(target), regions, axis === 'preceding'));
    if (view.clock.charge(regions.from.length)) yield;
  }
  return out;
}
