import type { NodeVector } from '../../reconstruct/vector.js';
import { bytes } from '../batches/arrays.js';
import {
  findRun,
  intersectRuns,
  NO_RUNS,
  RunsBuilder,
  sizeOfRuns,
  subtractRuns,
  uniteRuns,
  type Runs,
} from './runs.js';
import { thresholds } from '../thresholds.js';

/** Stored nodes, kept apart by path: distinct, and in no order across paths. No path has empty runs. */
export type NodeSet = ReadonlyMap<number, Runs>;

export const NO_NODES: NodeSet = new Map();

export function putRuns(set: Map<number, Runs>, path: number, runs: Runs): void {
  if (runs.length > 0) set.set(path, runs);
}

export function pathsOf(set: NodeSet): Int32Array {
  const paths = new Int32Array(set.size);
  let length = 0;
  for (const path of set.keys()) paths[length++] = path;
  return length > 1 ? paths.sort() : paths;
}

export function sizeOfSet(set: NodeSet): number {
  let size = 0;
  for (const runs of set.values()) size += sizeOfRuns(runs);
  return size;
}

export function keepPaths(set: NodeSet, keep: (path: number) => boolean): NodeSet {
  const out = new Map<number, Runs>();
  for (const [path, runs] of set) if (keep(path)) out.set(path, runs);
  return out;
}

export function uniteSets(a: NodeSet, b: NodeSet): NodeSet {
  if (a.size === 0) return b;
  if (b.size === 0) return a;
  const out = new Map(a);
  for (const [path, runs] of b) out.set(path, uniteRuns(out.get(path) ?? NO_RUNS, runs));
  return out;
}

export function intersectSets(a: NodeSet, b: NodeSet): NodeSet {
  const out = new Map<number, Runs>();
  for (const [path, runs] of a) {
    const other = b.get(path);
    if (other) putRuns(out, path, intersectRuns(runs, other));
  }
  return out;
}

export function subtractSets(a: NodeSet, b: NodeSet): NodeSet {
  if (b.size === 0) return a;
  const out = new Map<number, Runs>();
  for (const [path, runs] of a) putRuns(out, path, subtractRuns(runs, b.get(path) ?? NO_RUNS));
  return out;
}

interface Collected {
  ascending: RunsBuilder;
  last: number;
  /** Ordinals that came out of order, and wait for a sort. */
  late: number[];
  sorted: Runs;
}

/** Collects nodes in any order, with duplicates. It is quickest when each path's nodes ascend. */
export class NodeSetBuilder {
  readonly #paths = new Map<number, Collected>();

  /** Adds the nodes `from` up to `to`, or those of them that `mask` marks. */
  add({ paths, ordinals }: NodeVector, from: number, to: number, mask?: Uint8Array): void {
    for (let i = from; i < to;) {
      const path = paths[i];
      const collected = this.#collected(path);
      for (; i < to && paths[i] === path; i++) {
        if (mask !== undefined && mask[i] === 0) continue;
        const ordinal = ordinals[i];
        if (ordinal < collected.last) collected.late.push(ordinal);
        else collected.ascending.add((collected.last = ordinal), ordinal + 1);
      }
      if (collected.late.length > thresholds.lateNodes) sortLate(collected);
    }
  }

  #collected(path: number): Collected {
    let collected = this.#paths.get(path);
    if (!collected)
      this.#paths.set(path, (collected = { ascending: new RunsBuilder(), last: 0, late: [], sorted: NO_RUNS }));
    return collected;
  }

  build(): NodeSet {
    const out = new Map<number, Runs>();
    for (const [path, collected] of this.#paths) {
      if (collected.late.length > 0) sortLate(collected);
      putRuns(out, path, uniteRuns(collected.ascending.build(), collected.sorted));
    }
    return out;
  }
}

function sortLate(collected: Collected): void {
  const runs = new RunsBuilder();
  for (const ordinal of Int32Array.from(collected.late).sort()) runs.add(ordinal, ordinal + 1);
  collected.sorted = uniteRuns(collected.sorted, runs.build());
  collected.late = [];
}

export function setOfVector(nodes: NodeVector, from = 0, to = nodes.length): NodeSet {
  const builder = new NodeSetBuilder();
  builder.add(nodes, from, to);
  return builder.build();
}

/** Marks the nodes that are in the set. */
export function membersOf(set: NodeSet, { paths, ordinals, length }: NodeVector): Uint8Array {
  const mask = bytes(length);
  for (let i = 0; i < length;) {
    const path = paths[i];
    const runs = set.get(path) ?? NO_RUNS;
    for (let run = 0, last = 0; i < length && paths[i] === path; i++) {
      const ordinal = ordinals[i];
      run = findRun(runs, ordinal, ordinal < last ? 0 : run);
      last = ordinal;
      if (run < runs.length && runs[run] <= ordinal) mask[i] = 1;
    }
  }
  return mask;
}
