/**
 * Reconstruct (section 4.3 of the path summaries paper): reads the paths under a result in step, and keeps nothing
 * but one block for each. As `pre` numbers are dense, it need not search for the smallest next ID: for a window of
 * positions, each path scatters its nodes into the slot `pre - base`. A path is consulted only if its parent has a
 * node in the window, and its cursor is left alone while the window lies in a gap between its nodes.
 *
 * A large subtree takes many windows. Small ones that follow each other closely on a path share one, and a result
 * that lies inside an earlier one is served from the window that is already there.
 */
import type { NodeVector } from '../../vectors/vector.js';
import { ELEMENT } from '../../xml/node-kind.js';
import { printThresholds } from '../thresholds.js';
import { NO_SLOTS, type Gatherer } from './gatherer.js';
import type { PathReader, PathReaders } from './path-reader.js';

/** Scattering a few unwanted neighbours is cheaper than seeking past them on every path. */
const LARGEST_STRIDE = 4;

export class Reconstruct implements Gatherer {
  readerIds = NO_SLOTS;
  ordinals = NO_SLOTS;
  from = 0;
  to = 0;

  readonly #readers: PathReaders;
  readonly #size: number;
  /** Paths whose children have yet to scatter. */
  readonly #pending: PathReader[] = [];
  #window = 0;
  /** The window holds every node with a `pre` in `[base, limit)` and a path in `[rootPath, rootEnd)`. */
  #base = 0;
  #limit = 0;
  #rootPath = 0;
  #rootEnd = 0;
  #itemEnd = 0;

  constructor(readers: PathReaders, size = printThresholds.windowSlots) {
    this.#readers = readers;
    this.#size = size;
  }

  start(nodes: NodeVector, index: number, limit: number): void {
    const root = this.#readers.of(nodes.paths[index]);
    const ordinal = nodes.ordinals[index];
    const pre = root.cursor.pre(ordinal);
    const end = (this.#itemEnd = root.cursor.end(ordinal));
    if (pre < this.#base || end > this.#limit || root.path < this.#rootPath || root.path >= this.#rootEnd) {
      this.#startWindow(root, nodes, index, limit, pre);
    }
    this.from = (pre - this.#base) | 0;
    this.to = (Math.min(end, this.#limit) - this.#base) | 0;
  }

  advance(): boolean {
    if (this.#itemEnd <= this.#limit) return false;
    const last = this.#readers.all[this.readerIds[this.to - 1]];
    this.#moveWindow(this.#limit, Math.min(this.#itemEnd, this.#limit + this.#size));
    // Only the last node and its ancestors can have children in the new window.
    for (let open = last; ; open = open.parent!) {
      if (open.kind <= ELEMENT) this.#schedule(open);
      if (open.path === this.#rootPath) break;
    }
    this.from = 0;
    this.to = (this.#limit - this.#base) | 0;
    this.#scatterBelow(this.to, false);
    return true;
  }

  #startWindow(root: PathReader, nodes: NodeVector, index: number, limit: number, pre: number): void {
    const { paths, ordinals } = nodes;
    const furthest = pre + this.#size;
    let last = ordinals[index];
    let end = this.#itemEnd;
    for (let next = index + 1; next < limit && paths[next] === root.path; next++) {
      const stride = ordinals[next] - last;
      if (stride < 0 || stride > LARGEST_STRIDE) break;
      const nextEnd = root.cursor.end(ordinals[next]);
      if (nextEnd > furthest) break;
      last = ordinals[next];
      end = nextEnd;
    }
    this.#moveWindow(pre, Math.min(end, furthest));
    this.#rootPath = root.path;
    this.#rootEnd = this.#readers.snapshot.summary.end[root.path];
    const placed = this.#scatter(root, ordinals[index], last + 1);
    this.#scatterBelow(((this.#limit - pre) | 0) - placed, end <= furthest);
  }

  #moveWindow(base: number, limit: number): void {
    this.#window++;
    this.#base = base;
    this.#limit = limit;
    if (limit - base <= this.ordinals.length) return;
    // Node keeps typed arrays of up to 16 integers on the heap, where they are cheap.
    const size = Math.min(this.#size, limit - base <= 16 ? 16 : 2 * (limit - base));
    this.readerIds = new Int32Array(size);
    this.ordinals = new Int32Array(size);
  }

  /** `whole` says that no node is cut by the window's edges, so that all children of its nodes lie in it. */
  #scatterBelow(emptySlots: number, whole: boolean): void {
    const pending = this.#pending;
    let empty = emptySlots;
    for (let parent = pending.pop(); parent !== undefined; parent = pending.pop()) {
      if (empty === 0) continue;
      const children = parent.children(this.#base, this.#limit);
      for (let at = 0; at < children.length && empty > 0; at++) {
        const child = children[at];
        if (child.gapFrom <= this.#base && child.gapTo >= this.#limit) continue;
        if (whole && child.parallel) empty -= this.#scatter(child, parent.from, parent.to);
        else empty -= this.#scatter(child, child.cursor.seek(this.#base), child.cursor.count);
      }
    }
  }

  /** Places the nodes `[from, to)` of a path as far as the window reaches, and returns how many that was. */
  #scatter(reader: PathReader, from: number, to: number): number {
    const { readerIds, ordinals } = this;
    const { cursor, id } = reader;
    const base = this.#base;
    const limit = this.#limit;
    if (cursor.hasLoss) to = Math.min(to, cursor.seek(limit));
    let ordinal = from;
    for (; ordinal < to; ordinal++) {
      const pre = cursor.pre(ordinal);
      if (pre >= limit) {
        reader.gapFrom = limit;
        reader.gapTo = pre;
        break;
      }
      const slot = (pre - base) | 0;
      readerIds[slot] = id;
      ordinals[slot] = ordinal;
    }
    if (ordinal === cursor.count) {
      reader.gapFrom = limit;
      reader.gapTo = Infinity;
    }
    if (ordinal > from && reader.kind <= ELEMENT) {
      reader.from = from;
      reader.to = ordinal;
      this.#schedule(reader);
    }
    return ordinal - from;
  }

  #schedule(reader: PathReader): void {
    if (reader.window === this.#window) return;
    reader.window = this.#window;
    this.#pending.push(reader);
  }
}
