/** The axes as walks through the plane in memory. A context costs what it passes, however many paths that lies on. */
import { lowerBound } from '../../basics/search.js';
import type { Plane } from '../../store/read/plane.js';
import type { Summary } from '../../summary/summary.js';
import { doubles, ints } from '../../basics/typed-arrays.js';
import { columnOf, packedColumn, type Budget } from '../../vectors/column.js';
import { NodeVectorBuilder } from '../../vectors/node-vector-builder.js';
import { rangeEnd, rangeStart, type PositionRange } from '../../vectors/position-range.js';
import type { Column, NodeVector } from '../../vectors/vector.js';
import { ATTRIBUTE, isInTag } from '../../xml/node-kind.js';
import { isSiblingAxis } from '../algebra/axes.js';
import type { StoredAxis } from '../physical/plan.js';
import type { RowJoin, Targets } from './view.js';

/** In place of infinity, so that the loops compare small integers. */
const ALL = 2 ** 30 - 1;

export class PlaneWalk implements RowJoin {
  readonly #last: number;
  readonly #kind: Uint8Array;
  readonly #wanted: Uint8Array;
  readonly #wantedAsSelf: Uint8Array;
  /** The `pre` of the nodes found for one context, in the order of the walk. */
  readonly #found: number[] = [];
  #count = 0;
  #ancestorsByPath: Int32Array | null = null;
  #siblingsByPre: Int32Array | null = null;

  constructor(
    private readonly plane: Plane,
    private readonly summary: Summary,
    private readonly axis: StoredAxis,
    targets: Targets,
    private readonly range: PositionRange,
  ) {
    this.#kind = summary.kind;
    this.#last = Math.min(range.last, ALL) | 0;
    this.#wanted = targets.others.mask;
    this.#wantedAsSelf = targets.own.mask;
  }

  join({ paths, ordinals, length }: NodeVector, budget: Budget): Column {
    const { plane, range } = this;
    const out = new NodeVectorBuilder(length, budget);
    const starts = ints(length);
    const ends = ints(length);
    const pres = plane.positions(paths, ordinals);
    const sharesSiblings = isSiblingAxis(this.axis) && !this.#stopsNearby();
    const families = sharesSiblings ? new Map<number, Family>() : null;
    for (let row = 0; row < length; row++) {
      const pre = pres[row];
      if (families) {
        if (!this.#hasSiblings(pre)) continue;
        const { first, members } = this.#familyOf(plane.parent[pre], families, out);
        const follows = this.axis === 'following-sibling';
        const from = first + (follows ? lowerBound(members, pre + 1) : 0);
        const to = first + (follows ? members.length : lowerBound(members, pre));
        starts[row] = rangeStart(range, from, to);
        ends[row] = rangeEnd(range, from, to);
      } else {
        starts[row] = out.length;
        const found = this.#found;
        const count = this.#walk(pre);
        for (let i = 0; i < count; i++) out.push(plane.path[found[i]], plane.ordinal[found[i]]);
        ends[row] = out.length;
      }
    }
    const vector = out.build();
    return families ? columnOf(vector, starts, ends) : packedColumn(vector, starts, ends);
  }

  count({ paths, ordinals, length }: NodeVector): Float64Array {
    const { plane, axis, range } = this;
    const counts = doubles(length);
    const pres = plane.positions(paths, ordinals);
    const sharesSiblings = isSiblingAxis(axis) && !this.#stopsNearby();
    const byPath = axis === 'ancestor' ? (this.#ancestorsByPath ??= this.#countAncestors()) : null;
    for (let row = 0; row < length; row++) {
      if (!byPath && !sharesSiblings) counts[row] = this.#walk(pres[row]);
      else {
        const all = byPath ? byPath[paths[row]] : this.#countSiblings(pres[row]);
        counts[row] = rangeEnd(range, 0, all) - rangeStart(range, 0, all);
      }
    }
    return counts;
  }

  /** The nodes of a path all have the same number of ancestors that pass the test. */
  #countAncestors(): Int32Array {
    const { parent, size } = this.summary;
    const counts = ints(size);
    for (let path = 1; path < size; path++) counts[path] = counts[parent[path]] + this.#wanted[parent[path]];
    return counts;
  }

  /** A whole family is counted when the first of it is asked for. The table holds each count plus one. */
  #countSiblings(pre: number): number {
    if (!this.#hasSiblings(pre)) return 0;
    const { plane } = this;
    const counts = (this.#siblingsByPre ??= ints(plane.end.length));
    if (counts[pre] > 0) return counts[pre] - 1;
    const first = plane.contentStart(plane.parent[pre]);
    const end = plane.end[plane.parent[pre]];
    let total = 0;
    for (let at = first; at < end; total += this.#wanted[plane.path[at]], at = plane.end[at]) counts[at] = total + 1;
    for (let at = first; this.axis === 'following-sibling' && at < end; at = plane.end[at]) {
      counts[at] = total - (counts[at] - 1) - this.#wanted[plane.path[at]] + 1;
    }
    return counts[pre] - 1;
  }

  /** Puts the nodes in the range for one context at the front of `#found`, in document order, and returns their number. */
  #walk(pre: number): number {
    this.#count = 0;
    const backwards = this.#visit(pre);
    const found = this.#found;
    const count = this.#count;
    for (let i = 0, j = count - 1; backwards && i < j; i++, j--) {
      const swapped = found[i];
      found[i] = found[j];
      found[j] = swapped;
    }
    if (this.range.first === 1 && count <= this.#last) return count;
    const from = rangeStart(this.range, 0, count);
    const to = rangeEnd(this.range, 0, count);
    for (let i = from; from > 0 && i < to; i++) found[i - from] = found[i];
    return to - from;
  }

  /** Whether the range counts from the context's side of a sibling axis, and ends. */
  #stopsNearby(): boolean {
    return this.#last < ALL && this.range.fromEnd === (this.axis === 'preceding-sibling');
  }

  #hasSiblings(pre: number): boolean {
    return this.plane.parent[pre] >= 0 && this.#kind[this.plane.path[pre]] !== ATTRIBUTE;
  }

  /** The rows of siblings are slices of their parent's children, which are listed once. */
  #familyOf(parent: number, families: Map<number, Family>, out: NodeVectorBuilder): Family {
    let family = families.get(parent);
    if (family) return family;
    this.#count = 0;
    this.#visitChain(parent + 1, this.plane.end[parent], ALL);
    families.set(parent, (family = { first: out.length, members: this.#found.slice(0, this.#count) }));
    for (const pre of family.members) out.push(this.plane.path[pre], this.plane.ordinal[pre]);
    return family;
  }

  /** Returns whether the walk went against document order. It stops early if it goes the way that the range counts. */
  #visit(pre: number): boolean {
    const { plane, axis } = this;
    const { fromEnd } = this.range;
    const last = this.#last;
    const forwardsMost = fromEnd ? ALL : last;
    const backwardsMost = fromEnd ? last : ALL;
    const end = plane.end[pre];
    switch (axis) {
      case 'self':
        this.#offerSelf(pre);
        return false;
      case 'child':
        this.#visitChain(pre + 1, end, forwardsMost);
        return false;
      case 'attribute':
        for (let at = pre + 1; at < end && isInTag(this.#kind[plane.path[at]]); at++) this.#offer(at);
        return false;
      case 'descendant-or-self':
        this.#offerSelf(pre);
        return this.#visitStretch(pre + 1, end, false, forwardsMost);
      case 'descendant':
      case 'descendant-attribute':
        return this.#visitStretch(pre + 1, end, fromEnd, last);
      case 'parent':
        if (plane.parent[pre] >= 0) this.#offer(plane.parent[pre]);
        return false;
      case 'ancestor':
      case 'ancestor-or-self':
        if (axis === 'ancestor-or-self') this.#offerSelf(pre);
        for (let at = plane.parent[pre]; at >= 0 && this.#count < backwardsMost; at = plane.parent[at]) this.#offer(at);
        return true;
      case 'following-sibling':
        if (this.#hasSiblings(pre)) this.#visitChain(end, plane.end[plane.parent[pre]], forwardsMost);
        return false;
      case 'preceding-sibling':
        if (this.#hasSiblings(pre)) this.#visitPrecedingSiblings(pre, backwardsMost);
        return true;
      case 'following':
        return this.#visitStretch(end, plane.end[this.#documentOf(pre)], fromEnd, last);
      case 'preceding':
        return this.#visitStretch(this.#documentOf(pre) + 1, pre, fromEnd, last);
    }
  }

  #documentOf(pre: number): number {
    while (this.plane.parent[pre] >= 0) pre = this.plane.parent[pre];
    return pre;
  }

  #offerSelf(pre: number): void {
    if (this.#wantedAsSelf[this.plane.path[pre]] === 1) this.#found[this.#count++] = pre;
  }

  #offer(pre: number): void {
    if (this.#wanted[this.plane.path[pre]] === 1) this.#found[this.#count++] = pre;
  }

  /** A node and its following siblings. */
  #visitChain(from: number, to: number, most: number): void {
    for (let at = from; at < to && this.#count < most; at = this.plane.end[at]) this.#offer(at);
  }

  #visitPrecedingSiblings(pre: number, most: number): void {
    const { parent } = this.plane;
    for (let at = pre - 1; at > parent[pre] && this.#count < most; at--) {
      while (parent[at] !== parent[pre]) at = parent[at];
      this.#offer(at);
    }
  }

  /** The nodes that begin and end within the stretch. Returns `backwards`. */
  #visitStretch(from: number, to: number, backwards: boolean, most: number): boolean {
    const { end, path } = this.plane;
    const wanted = this.#wanted;
    const found = this.#found;
    const step = backwards ? -1 : 1;
    let count = this.#count;
    for (let at = backwards ? to - 1 : from; at >= from && at < to && count < most; at += step) {
      if (wanted[path[at]] === 1 && end[at] <= to) found[count++] = at;
    }
    this.#count = count;
    return backwards;
  }
}

/** The children of one node that pass the test, and where they begin in the result. */
interface Family {
  readonly first: number;
  readonly members: readonly number[];
}
