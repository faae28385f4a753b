/**
 * The sideways axes of a set, through the pre/post plane. The contexts are pruned to those whose regions cover the
 * others', and each region is a stretch of `pre`. Two seeks cut it out of a path: the directory passes over the blocks
 * outside it, and those inside are taken unread.
 */
import type { Task } from '../../reconstruct/sink.js';
import type { PathCursor } from '../../store/read/path-cursor.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import type { Clock } from '../clock.js';
import { childPaths, lowerBound, type StoreView } from './axis-paths.js';
import { putRuns, type NodeSet } from './node-set.js';
import { findRun, RunsBuilder, type Runs } from './runs.js';

/** Disjoint stretches `[from[i], to[i])` of `pre`, ascending. */
interface Regions {
  readonly from: Float64Array;
  readonly to: Float64Array;
}

/** Calls `visit` once for each node on the path `scope` that holds contexts, with the first or last of them. */
function pruneContexts(
  scopes: PathCursor,
  contexts: PathCursor,
  runs: Runs,
  forward: boolean,
  visit: (scope: number, context: number) => void,
): void {
  for (let run = 0, ordinal = runs[0]; ;) {
    const scope = scopes.count === 1 ? 0 : scopes.seek(contexts.pre(ordinal)) - 1;
    const next = scopes.count === 1 ? contexts.count : contexts.seek(scopes.end(scope));
    run = findRun(runs, next, run);
    const continues = run < runs.length && runs[run] < next;
    visit(scope, forward ? ordinal : (continues ? next : runs[run - 1]) - 1);
    if (run === runs.length) return;
    ordinal = Math.max(next, runs[run]);
  }
}

/** The regions after or before the contexts, each inside its node on the path `scope`: a parent or a document. */
function regionsOf(view: StoreView, set: NodeSet, paths: readonly number[], scope: number, forward: boolean): Regions {
  const scopes = view.snapshot.cursor(scope);
  let ordinals: number[] = [];
  let edges: number[] = [];
  for (const path of paths) {
    const contexts = view.snapshot.cursor(path);
    pruneContexts(scopes, contexts, set.get(path)!, forward, (ordinal, context) => {
      ordinals.push(ordinal);
      edges.push(forward ? contexts.end(context) : contexts.pre(context));
    });
  }
  if (paths.length > 1) {
    // Scopes do not overlap, so the edges sort as their scopes do, and the widest region is at one end of each group.
    const sortedOrdinals = Int32Array.from(ordinals).sort();
    const sortedEdges = Float64Array.from(edges).sort();
    ordinals = [];
    edges = [];
    for (let i = 0; i < sortedOrdinals.length; i++) {
      if (sortedOrdinals[i] === sortedOrdinals[forward ? i - 1 : i + 1]) continue;
      ordinals.push(sortedOrdinals[i]);
      edges.push(sortedEdges[i]);
    }
  }
  const limits = new Float64Array(ordinals.length);
  for (let i = 0; i < limits.length; i++) limits[i] = forward ? scopes.end(ordinals[i]) : scopes.pre(ordinals[i]);
  return forward ? { from: new Float64Array(edges), to: limits } : { from: limits, to: new Float64Array(edges) };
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
