/** Every step maps paths to paths in the summary before anything is read. Lists of paths are ascending. */
import { lowerBound } from '../../basics/search.js';
import { NO_PATHS } from '../../summary/name-index.js';
import type { Summary } from '../../summary/summary.js';
import { bytes, indexesOf, ints, part } from '../../basics/typed-arrays.js';
import { ATTRIBUTE, DOCUMENT } from '../../xml/node-kind.js';
import type { NodeTest } from '../../xquery/model/node-test.js';
import { includesSelf, isAttributeAxis, isDownward, isUpward, reachesAnyDepth } from './axes.js';
import type { StepAxis } from './plan.js';

/** A list of paths that also tells quickly whether it holds one. */
export class PathSet {
  readonly list: Int32Array;
  readonly #summarySize: number;
  #mask: Uint8Array | null;

  constructor(summary: Summary, list: Int32Array, mask: Uint8Array | null = null) {
    this.#mask = mask;
    this.list = list;
    this.#summarySize = summary.size;
  }

  /** 1 for each path of the summary that is in the set. */
  get mask(): Uint8Array {
    if (this.#mask) return this.#mask;
    const { list } = this;
    const mask = bytes(this.#summarySize);
    for (let i = 0; i < list.length; i++) mask[list[i]] = 1;
    return (this.#mask = mask);
  }

  has(path: number): boolean {
    const { list } = this;
    if (list.length > 4) return this.mask[path] === 1;
    for (let i = 0; i < list.length; i++) if (list[i] === path) return true;
    return false;
  }

  /** The members that lie below the path. */
  below(summary: Summary, path: number): Int32Array {
    const from = lowerBound(this.list, path + 1);
    return part(this.list, from, lowerBound(this.list, summary.end[path], from));
  }

  childrenOf(summary: Summary, path: number): number[] {
    const { list } = this;
    const { end, parent } = summary;
    const children: number[] = [];
    if (list.length <= 8) {
      for (let i = 0; i < list.length; i++) if (parent[list[i]] === path) children.push(list[i]);
    } else {
      for (let child = path + 1; child < end[path]; child = end[child]) if (this.has(child)) children.push(child);
    }
    return children;
  }

  /** The nearest `most` members above the path, outermost first. */
  ancestorsOf(summary: Summary, path: number, most = Infinity): number[] {
    const ancestors: number[] = [];
    for (let above = path; above > 0 && ancestors.length < most;) {
      above = summary.parent[above];
      if (this.has(above)) ancestors.push(above);
    }
    return ancestors.reverse();
  }
}

export const ROOT_PATH = Int32Array.of(0);

/** The paths on which a step can end, from contexts on the given paths, or with null on any. */
export function pathsOfStep(summary: Summary, contexts: Int32Array | null, axis: StepAxis, test: NodeTest): Int32Array {
  if (axis === 'namespace' || contexts?.length === 0) return NO_PATHS;
  if (isAttributeAxis(axis) && (test.kind ?? ATTRIBUTE) !== ATTRIBUTE) return NO_PATHS;
  let candidates = summary.pathsMatching(isAttributeAxis(axis) ? { ...test, kind: ATTRIBUTE } : test);
  if (contexts?.length === 1 && isDownward(axis)) {
    const from = lowerBound(candidates, contexts[0] + (includesSelf(axis) ? 0 : 1));
    candidates = part(candidates, from, lowerBound(candidates, summary.end[contexts[0]], from));
    if (reachesAnyDepth(axis) && test.kind !== null && (test.kind !== ATTRIBUTE || isAttributeAxis(axis))) {
      return candidates;
    }
  }
  if (axis === 'parent' && contexts && test.kind === null) return parentPaths(summary, contexts).list;
  const isContent = test.kind !== null && test.kind !== ATTRIBUTE && test.kind !== DOCUMENT;
  if (isContent && (axis === 'following' || axis === 'preceding')) return candidates;
  const own = contexts && new PathSet(summary, contexts);
  const reached = own
    ? reachedAmong(summary, own, axis, candidates)
    : bytes(candidates.length).fill(Number(axis !== 'self'));
  const { kind } = summary;
  const wantsAttributes = isAttributeAxis(axis);
  const wantsSelf = includesSelf(axis);
  const least = isUpward(axis) ? 0 : 1;
  const kept = ints(candidates.length);
  let length = 0;
  for (let i = 0; i < candidates.length; i++) {
    const path = candidates[i];
    const fits = reached[i] === 1 && (kind[path] === ATTRIBUTE) === wantsAttributes && path >= least;
    if (fits || (wantsSelf && (own?.has(path) ?? true))) kept[length++] = path;
  }
  return length === candidates.length ? candidates : part(kept, 0, length);
}

/** Marks the candidates to which the axis leads from another node on one of the contexts' paths. */
function reachedAmong(summary: Summary, contexts: PathSet, axis: StepAxis, candidates: Int32Array): Uint8Array {
  const { parent, end } = summary;
  const { list } = contexts;
  const { length } = candidates;
  const reached = bytes(length);
  switch (axis) {
    case 'self':
    case 'namespace':
      return reached;
    case 'child':
    case 'attribute':
    case 'following-sibling':
    case 'preceding-sibling': {
      const { mask } = isDownward(axis) ? contexts : parentPaths(summary, list);
      for (let i = candidates[0] === 0 ? 1 : 0; i < length; i++) reached[i] = mask[parent[candidates[i]]];
      return reached;
    }
    case 'descendant':
    case 'descendant-or-self':
    case 'descendant-attribute':
      for (let i = 0, next = 0, covered = 0; i < length; i++) {
        for (; next < list.length && list[next] < candidates[i]; next++) covered = Math.max(covered, end[list[next]]);
        if (candidates[i] < covered) reached[i] = 1;
      }
      return reached;
    case 'ancestor':
    case 'ancestor-or-self':
      for (let i = 0, next = 0; i < length; i++) {
        while (next < list.length && list[next] <= candidates[i]) next++;
        if (next < list.length && list[next] < end[candidates[i]]) reached[i] = 1;
      }
      return reached;
    case 'parent': {
      const { mask } = parentPaths(summary, list);
      for (let i = 0; i < length; i++) reached[i] = mask[candidates[i]];
      return reached;
    }
    case 'following':
    case 'preceding':
      return reached.fill(1);
  }
}

export function parentPaths(summary: Summary, paths: ArrayLike<number>): PathSet {
  const marks = bytes(summary.size);
  const parents: number[] = [];
  for (let i = 0; i < paths.length; i++) {
    const parent = summary.parent[paths[i]];
    if (parent < 0 || marks[parent] === 1) continue;
    marks[parent] = 1;
    parents.push(parent);
  }
  return new PathSet(summary, parents.length > 64 ? indexesOf(marks, 1) : new Int32Array(parents).sort(), marks);
}

export function keepPathsWhere(paths: Int32Array, keep: (path: number) => boolean): Int32Array {
  const kept = ints(paths.length);
  let length = 0;
  for (let i = 0; i < paths.length; i++) if (keep(paths[i])) kept[length++] = paths[i];
  return length === paths.length ? paths : part(kept, 0, length);
}

export function unitePaths(a: Int32Array, b: Int32Array): Int32Array {
  if (a.length === 0 || a === b) return b;
  if (b.length === 0) return a;
  const all = ints(a.length + b.length);
  let length = 0;
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const path = j === b.length || (i < a.length && a[i] <= b[j]) ? a[i++] : b[j++];
    if (length === 0 || all[length - 1] !== path) all[length++] = path;
  }
  return part(all, 0, length);
}

export function nodesOnPaths({ count }: Summary, paths: Int32Array): number {
  let nodes = 0;
  for (let i = 0; i < paths.length; i++) nodes += count[paths[i]];
  return nodes;
}

/** The condition of section 4.2: no path is an ancestor of another, so no node contains another. */
export function areDisjoint(summary: Summary, paths: Int32Array): boolean {
  for (let i = 1; i < paths.length; i++) if (paths[i] < summary.end[paths[i - 1]]) return false;
  return true;
}

/** Whether no node of the path `above` has two nodes of the path `below` under it. */
export function holdsAtMostOne({ parent, count, holders }: Summary, above: number, below: number): boolean {
  for (let path = below; path !== above; path = parent[path]) if (count[path] !== holders[path]) return false;
  return true;
}
