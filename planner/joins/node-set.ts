/** Stored nodes, kept apart by path: distinct, and in no order across paths. */
import { lowerBound } from '../../basics/search.js';
import { bytes } from '../../basics/typed-arrays.js';
import { thresholds } from '../../vectors/thresholds.js';
import type { NodeVector } from '../../vectors/vector.js';
import type { PathSet } from '../algebra/summary-axes.js';
import {
  addRun,
  findRun,
  intersectRuns,
  NO_RUNS,
  oneRun,
  sizeOfRuns,
  subtractRuns,
  uniteRuns,
  type Runs,
} from './runs.js';

export class NodeSet {
  /** Ascending. */
  readonly paths: number[] = [];
  /** Those of each path. None is empty. */
  readonly runs: Runs[] = [];

  /** Only for a set that is being made, and with a path above all that it has. */
  add(path: number, runs: Runs): this {
    if (runs.length > 0) {
      this.paths.push(path);
      this.runs.push(runs);
    }
    return this;
  }

  get isEmpty(): boolean {
    return this.paths.length === 0;
  }

  countNodes(): number {
    let size = 0;
    for (const runs of this.runs) size += sizeOfRuns(runs);
    return size;
  }

  runsOf(path: number): Runs {
    const index = lowerBound(this.paths, path);
    return index < this.paths.length && this.paths[index] === path ? this.runs[index] : NO_RUNS;
  }

  /** Replaces the runs of each path. */
  map(change: (path: number, runs: Runs) => Runs): NodeSet {
    const out = new NodeSet();
    for (let i = 0; i < this.paths.length; i++) out.add(this.paths[i], change(this.paths[i], this.runs[i]));
    return out;
  }

  onPaths(paths: PathSet): NodeSet {
    return this.map((path, runs) => (paths.has(path) ? runs : NO_RUNS));
  }
}

export const NO_NODES = new NodeSet();

export function setOfPaths(runsByPath: ReadonlyMap<number, Runs>): NodeSet {
  const set = new NodeSet();
  for (const path of Int32Array.from(runsByPath.keys()).sort()) set.add(path, runsByPath.get(path)!);
  return set;
}

function combineSets(a: NodeSet, b: NodeSet, combine: (a: Runs, b: Runs) => Runs): NodeSet {
  const out = new NodeSet();
  for (let i = 0, j = 0; i < a.paths.length || j < b.paths.length;) {
    const inA = j === b.paths.length || (i < a.paths.length && a.paths[i] <= b.paths[j]);
    const path = inA ? a.paths[i] : b.paths[j];
    const inB = j < b.paths.length && b.paths[j] === path;
    out.add(path, combine(inA ? a.runs[i++] : NO_RUNS, inB ? b.runs[j++] : NO_RUNS));
  }
  return out;
}

export function uniteSets(a: NodeSet, b: NodeSet): NodeSet {
  if (a.isEmpty) return b;
  return b.isEmpty ? a : combineSets(a, b, uniteRuns);
}

export function intersectSets(a: NodeSet, b: NodeSet): NodeSet {
  return combineSets(a, b, intersectRuns);
}

export function subtractSets(a: NodeSet, b: NodeSet): NodeSet {
  return b.isEmpty ? a : combineSets(a, b, subtractRuns);
}

/** Collects nodes in any order, with duplicates. It is quickest when each path's nodes ascend. */
export class NodeSetBuilder {
  readonly #runs = new Map<number, number[]>();
  /** Ordinals that came out of order, and wait for a sort. */
  readonly #late = new Map<number, number[]>();
  #waiting = 0;

  /** Adds the nodes, or those of them that `mask` marks. */
  add({ paths, ordinals, length }: NodeVector, mask?: Uint8Array): this {
    let path = -1;
    let runs: number[] = [];
    for (let i = 0; i < length; i++) {
      if (mask !== undefined && mask[i] === 0) continue;
      if (paths[i] !== path) runs = listIn(this.#runs, (path = paths[i]));
      if (runs.length === 0 || ordinals[i] >= runs[runs.length - 2]) addRun(runs, ordinals[i], ordinals[i] + 1);
      else {
        listIn(this.#late, path).push(ordinals[i]);
        this.#waiting++;
      }
    }
    if (this.#waiting > thresholds.lateNodes) this.#sortIn();
    return this;
  }

  #sortIn(): void {
    for (const [path, ordinals] of this.#late) {
      const sorted: number[] = [];
      for (const ordinal of new Int32Array(ordinals).sort()) addRun(sorted, ordinal, ordinal + 1);
      this.#runs.set(path, uniteRuns(this.#runs.get(path)!, sorted) as number[]);
    }
    this.#late.clear();
    this.#waiting = 0;
  }

  build(): NodeSet {
    this.#sortIn();
    return setOfPaths(this.#runs);
  }
}

/** The list under a key, which is made if there is none. */
export function listIn<Key, Member>(lists: Map<Key, Member[]>, key: Key): Member[] {
  let list = lists.get(key);
  if (!list) lists.set(key, (list = []));
  return list;
}

export function setOfVector(nodes: NodeVector): NodeSet {
  if (nodes.length === 1) return new NodeSet().add(nodes.paths[0], oneRun(nodes.ordinals[0], nodes.ordinals[0] + 1));
  return new NodeSetBuilder().add(nodes).build();
}

/** Marks the nodes that are in the set. */
export function membersOf(set: NodeSet, { paths, ordinals, length }: NodeVector): Uint8Array {
  const mask = bytes(length);
  for (let i = 0; i < length;) {
    const path = paths[i];
    const runs = set.runsOf(path);
    for (let run = 0, last = 0; i < length && paths[i] === path; i++) {
      const ordinal = ordinals[i];
      run = findRun(runs, ordinal, ordinal < last ? 0 : run);
      last = ordinal;
      if (run < runs.length && runs[run] <= ordinal) mask[i] = 1;
    }
  }
  return mask;
}
