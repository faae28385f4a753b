/**
 * The IDs of a whole store in memory, indexed by `pre`. Storage by path is at its worst where a query visits thousands
 * of paths for a few nodes each, or walks from node to node. With the plane, a neighbour is one array access away.
 */
import { lowerBound } from '../../basics/search.js';
import { ints } from '../../basics/typed-arrays.js';
import type { Summary } from '../../summary/summary.js';
import { isInTag } from '../../xml/node-kind.js';

/** Four columns by `pre`, and one by path and ordinal. */
export const PLANE_BYTES_PER_NODE = 20;

/** Reads the IDs of one path. A `PathCursor` is one. */
export interface IdCursor {
  readonly path: number;
  readonly count: number;
  pre(ordinal: number): number;
  end(ordinal: number): number;
  seek(pre: number): number;
}

class PlaneCursor implements IdCursor {
  constructor(
    readonly path: number,
    readonly count: number,
    private readonly first: number,
    private readonly pres: Int32Array,
    private readonly ends: Int32Array,
  ) {}

  pre(ordinal: number): number {
    return this.pres[this.first + ordinal];
  }

  end(ordinal: number): number {
    return this.ends[this.pres[this.first + ordinal]];
  }

  seek(pre: number): number {
    return lowerBound(this.pres, pre, this.first, this.first + this.count) - this.first;
  }
}

export class Plane {
  /** -1 at the positions between documents. */
  readonly path: Int32Array;
  readonly ordinal: Int32Array;
  readonly end: Int32Array;
  /** The `pre` of the parent, and -1 for a document. */
  readonly parent: Int32Array;
  readonly #kind: Uint8Array;
  readonly #count: Int32Array;
  /** The `pre` of all nodes, path after path, and where each path begins there. */
  readonly #pres: Int32Array;
  readonly #firstOfPath: Int32Array;
  readonly #cursors: (PlaneCursor | undefined)[];

  /** `span` is above every `pre`. */
  constructor(summary: Summary, span: number, cursorOf: (path: number) => IdCursor) {
    const paths = (this.path = new Int32Array(span + 1).fill(-1));
    const ordinals = (this.ordinal = new Int32Array(span));
    const ends = (this.end = new Int32Array(span));
    const pres = (this.#pres = new Int32Array(summary.count.reduce((sum, count) => sum + count, 0)));
    this.#kind = summary.kind;
    this.#count = summary.count;
    this.#firstOfPath = new Int32Array(summary.size);
    this.#cursors = new Array<undefined>(summary.size);
    for (let path = 0, slot = 0; path < summary.size; path++) {
      const cursor = cursorOf(path);
      this.#firstOfPath[path] = slot;
      for (let ordinal = 0; ordinal < cursor.count; ordinal++) {
        const pre = (pres[slot++] = cursor.pre(ordinal));
        paths[pre] = path;
        ordinals[pre] = ordinal;
        ends[pre] = cursor.end(ordinal);
      }
    }
    this.parent = parentsOf(paths, ends);
  }

  pre(path: number, ordinal: number): number {
    return this.#pres[this.#firstOfPath[path] + ordinal];
  }

  /** The same for many nodes. In a loop of its own, the processor overlaps their cache misses. */
  positions(paths: Int32Array, ordinals: Int32Array): Int32Array {
    const all = this.#pres;
    const firstOfPath = this.#firstOfPath;
    const pres = ints(paths.length);
    for (let i = 0; i < pres.length; i++) pres[i] = all[firstOfPath[paths[i]] + ordinals[i]];
    return pres;
  }

  /** The position after the node's attributes and namespace declarations. */
  contentStart(pre: number): number {
    let at = pre + 1;
    while (at < this.end[pre] && isInTag(this.#kind[this.path[at]])) at++;
    return at;
  }

  /** The child of `parent` that ends at the position, or -1. */
  childBefore(parent: number, position: number): number {
    let at = position - 1;
    if (at === parent) return -1;
    while (this.parent[at] !== parent) at = this.parent[at];
    return isInTag(this.#kind[this.path[at]]) ? -1 : at;
  }

  /** The child of `parent` that starts at the position, which lies in its content or at its end. Otherwise -1. */
  childAt(parent: number, position: number): number {
    return position < this.end[parent] ? position : -1;
  }

  cursor(path: number): IdCursor {
    return (this.#cursors[path] ??= new PlaneCursor(
      path,
      this.#count[path],
      this.#firstOfPath[path],
      this.#pres,
      this.end,
    ));
  }
}

function parentsOf(paths: Int32Array, ends: Int32Array): Int32Array {
  const parents = new Int32Array(ends.length);
  for (let pre = 0, open = -1; pre < ends.length; pre++) {
    while (open >= 0 && ends[open] <= pre) open = parents[open];
    parents[pre] = open;
    if (paths[pre] >= 0) open = pre;
  }
  return parents;
}
