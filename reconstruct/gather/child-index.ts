/**
 * Finds the child paths that occur in a range, for a path that has very many, as when data is used for element names.
 * Asking each child's cursor every time would cost paths × nodes. So once the asking has cost as much as an index
 * would, the nodes of the rarer children are merged into one sorted list, and only the frequent ones are still asked.
 */
import { partitionPoint } from '../../basics/search.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { printThresholds } from '../thresholds.js';

/** The share of the parent's nodes that a child path must occur in, for asking it to be worthwhile. */
const FREQUENT = 1 / 8;

export class ChildIndex {
  readonly #snapshot: Snapshot;
  readonly #all: readonly number[];
  readonly #frequent: number[] = [];
  readonly #rare: number[] = [];
  readonly #rareNodes: number = 0;
  #asked = 0;
  #index: { readonly pres: Float64Array; readonly paths: Int32Array } | null = null;

  /** `children` are all the children of one path, ascending. */
  constructor(snapshot: Snapshot, children: readonly number[]) {
    const { count, holders, parent } = snapshot.summary;
    const parents = count[parent[children[0]]];
    this.#snapshot = snapshot;
    this.#all = children;
    for (const path of children.toSorted((a, b) => count[a] - count[b])) {
      const everywhere =
        count[path] >= printThresholds.wideElement &&
        holders[path] >= parents * FREQUENT &&
        parents >= printThresholds.wideElement;
      if (everywhere || this.#rareNodes + count[path] > printThresholds.indexedChildren + children.length) {
        this.#frequent.push(path);
      } else {
        this.#rare.push(path);
        this.#rareNodes += count[path];
      }
    }
  }

  /** Ascending child paths, among them all that have a node with a `pre` in `[from, to)`. */
  within(from: number, to: number): readonly number[] {
    if (this.#index === null) {
      const { first } = this.#snapshot.summary;
      const begun = this.#all.slice(
        0,
        partitionPoint(0, this.#all.length, (at) => first[this.#all[at]] < to),
      );
      this.#asked += begun.length;
      if (this.#asked <= this.#rareNodes) return begun;
      this.#index = this.#build();
    }
    const { pres, paths } = this.#index;
    const found = new Set(this.#frequent);
    for (let at = partitionPoint(0, pres.length, (at) => pres[at] < from); at < pres.length && pres[at] < to; at++) {
      found.add(paths[at]);
    }
    return [...found].sort((a, b) => a - b);
  }

  #build(): { pres: Float64Array; paths: Int32Array } {
    const pres = new Float64Array(this.#rareNodes);
    let size = 0;
    this.#eachRareNode((pre) => (pres[size++] = pre));
    pres.sort();
    const paths = new Int32Array(size);
    this.#eachRareNode((pre, path) => (paths[partitionPoint(0, size, (at) => pres[at] < pre)] = path));
    return { pres, paths };
  }

  #eachRareNode(visit: (pre: number, path: number) => void): void {
    for (const path of this.#rare) {
      const cursor = this.#snapshot.cursor(path);
      for (let ordinal = 0; ordinal < cursor.count; ordinal++) visit(cursor.pre(ordinal), path);
    }
  }
}
