/** Every step maps paths to paths in the summary before it reads anything. Lists of paths are sorted. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Summary } from '../../summary/summary.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT, PROCESSING_INSTRUCTION } from '../../xml/node-kind.js';
import type { Axis, NodeTest } from '../../xquery/model/node-test.js';

/** The axes that run on stored IDs. `descendant-attribute` is `//@x` as one step. */
export type StoredAxis = Exclude<Axis, 'namespace'> | 'descendant-attribute';

export interface StoreView {
  readonly snapshot: Snapshot;
  readonly summary: Summary;
  /** Whether the summary's annotations may stand in for a join. */
  readonly minimize: boolean;
}

/** The paths on which a step may end. */
export interface Targets {
  /** Those that it may reach from another node. */
  readonly paths: Int32Array;
  /** For the axes that include the context node itself. */
  includesSelf(path: number): boolean;
}

const NO_PATHS = new Int32Array(0);

export function lowerBound(sorted: Int32Array | Float64Array, value: number, low = 0, high = sorted.length): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function hasPath(paths: Int32Array, path: number): boolean {
  const index = lowerBound(paths, path);
  return index < paths.length && paths[index] === path;
}

export function pathMatches(summary: Summary, path: number, test: NodeTest): boolean {
  const kind = summary.kind[path];
  if (test.never || (test.kind !== null && test.kind !== kind)) return false;
  if (test.uri === null && test.local === null) return true;
  if (kind !== ELEMENT && kind !== ATTRIBUTE && kind !== PROCESSING_INSTRUCTION) return false;
  const name = summary.names[summary.name[path]];
  return (test.uri === null || test.uri === name.uri) && (test.local === null || test.local === name.local);
}

export function targetsOfTest(summary: Summary, axis: StoredAxis, test: NodeTest): Targets {
  return { paths: pathsOfTest(summary, axis, test), includesSelf: (path) => pathMatches(summary, path, test) };
}

export function targetsOfPaths(paths: Int32Array): Targets {
  return { paths, includesSelf: (path) => hasPath(paths, path) };
}

const contentPaths = new WeakMap<Summary, Int32Array>();

function pathsOfTest(summary: Summary, axis: StoredAxis, test: NodeTest): Int32Array {
  if (test.never || axis === 'self') return NO_PATHS;
  if (axis === 'attribute' || axis === 'descendant-attribute') {
    return test.kind === null || test.kind === ATTRIBUTE
      ? summary.pathsMatching({ ...test, kind: ATTRIBUTE })
      : NO_PATHS;
  }
  if (test.kind === ATTRIBUTE) return NO_PATHS;
  if (test.kind === DOCUMENT) return Int32Array.of(0);
  if (test.kind !== null) return summary.pathsMatching(test);
  let paths = contentPaths.get(summary);
  if (!paths) {
    const content = summary.pathsMatching(test).filter((path) => path > 0 && summary.kind[path] !== ATTRIBUTE);
    paths = new Int32Array(content.length + 1);
    paths.set(content, 1);
    contentPaths.set(summary, paths);
  }
  return paths;
}

export function descendantPaths(summary: Summary, path: number, targets: Int32Array): Int32Array {
  const from = lowerBound(targets, path + 1);
  const to = lowerBound(targets, summary.end[path], from);
  return from === to ? NO_PATHS : targets.subarray(from, to);
}

export function childPaths(summary: Summary, path: number, targets: Int32Array): number[] {
  const children: number[] = [];
  const from = lowerBound(targets, path + 1);
  const to = lowerBound(targets, summary.end[path], from);
  if (to - from <= 8) {
    for (let i = from; i < to; i++) if (summary.parent[targets[i]] === path) children.push(targets[i]);
  } else {
    for (let child = path + 1; child < summary.end[path]; child = summary.end[child]) {
      if (hasPath(targets, child)) children.push(child);
    }
  }
  return children;
}

/** The nearest `most` of them, outermost first. */
export function ancestorPaths(summary: Summary, path: number, targets: Int32Array, most = Infinity): number[] {
  const ancestors: number[] = [];
  for (let above = path; above > 0 && ancestors.length < most;) {
    above = summary.parent[above];
    if (hasPath(targets, above)) ancestors.push(above);
  }
  return ancestors.reverse();
}

/** Given that one path is above the other: their nodes pair off, so that equal ordinals belong together. */
export function pairsOff(view: StoreView, above: number, below: number): boolean {
  return above === below || (view.minimize && view.summary.n1[above] === view.summary.n1[below]);
}

/** The condition of section 4.2: no path is an ancestor of another, so no node contains another. */
export function areDisjoint(summary: Summary, paths: Int32Array): boolean {
  for (let i = 1; i < paths.length; i++) if (paths[i] < summary.end[paths[i - 1]]) return false;
  return true;
}
