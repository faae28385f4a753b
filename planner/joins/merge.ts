/** Merge: the nodes of several paths in document order, through a heap of each path's next `pre`. */
import type { IdCursor } from '../../store/read/plane.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import type { NodeVectorBuilder } from '../../vectors/node-vector-builder.js';
import type { NodeSet } from './node-set.js';
import { NO_RUNS, type Runs } from './runs.js';

/** Where the reading of one path stands. */
class Head {
  ordinal = 0;
  /** The index of the current run. */
  run = 0;
  pre = 0.5;

  constructor(
    readonly cursor: IdCursor,
    readonly runs: Runs,
  ) {}

  moveTo(ordinal: number): void {
    this.ordinal = ordinal;
    this.pre = ordinal < this.cursor.count ? this.cursor.pre(ordinal) : Infinity;
  }
}

function sink(heap: Head[], index: number): void {
  const head = heap[index];
  for (let child = 2 * index + 1; child < heap.length; child = 2 * index + 1) {
    if (child + 1 < heap.length && heap[child + 1].pre < heap[child].pre) child++;
    if (heap[child].pre >= head.pre) break;
    heap[index] = heap[child];
    index = child;
  }
  heap[index] = head;
}

function heapify(heap: Head[]): void {
  for (let i = (heap.length >> 1) - 1; i >= 0; i--) sink(heap, i);
}

/** Reads stretches of `pre` from one or more whole paths. Stretches that ascend cost only what they hold. */
export class PathMerge {
  readonly #heap: Head[];
  #position = Infinity;

  constructor(snapshot: Snapshot, paths: ArrayLike<number>) {
    this.#heap = Array.from(paths, (path) => new Head(snapshot.ids(path), NO_RUNS));
  }

  /** Appends the nodes with a `pre` in `[from, to)`, at most `most` of them. */
  read(from: number, to: number, most: number, out: NodeVectorBuilder): void {
    const heap = this.#heap;
    if (from < this.#position) {
      for (const head of heap) head.moveTo(head.cursor.seek(from));
      heapify(heap);
    }
    for (let top = heap[0]; top.pre < to && most > 0; top = heap[0]) {
      if (top.pre < from) top.moveTo(top.cursor.seek(from));
      else {
        out.push(top.cursor.path, top.ordinal);
        most--;
        top.moveTo(top.ordinal + 1);
      }
      sink(heap, 0);
    }
    this.#position = to;
  }
}

/** Reads a set of several paths in document order. */
export class SetMerge {
  readonly #heap: Head[];

  constructor(snapshot: Snapshot, { paths, runs }: NodeSet) {
    this.#heap = paths.map((path, i) => new Head(snapshot.ids(path), runs[i]));
    for (const head of this.#heap) head.moveTo(head.runs[0]);
    heapify(this.#heap);
  }

  /** Appends the next `count` nodes. */
  read(count: number, out: NodeVectorBuilder): void {
    const heap = this.#heap;
    for (const length = out.length + count; out.length < length;) {
      const head = heap[0];
      const { cursor, runs } = head;
      const limit = runs[head.run + 1];
      const to = Math.min(limit, head.ordinal + length - out.length);
      const ordinal = heap.length === 1 ? out.pushRun(cursor.path, head.ordinal, to) : this.#takeUntilRival(to, out);
      if (ordinal < limit) head.moveTo(ordinal);
      else if ((head.run += 2) < runs.length) head.moveTo(runs[head.run]);
      else if (heap.length > 1) heap[0] = heap.pop()!;
      sink(heap, 0);
    }
  }

  #takeUntilRival(to: number, out: NodeVectorBuilder): number {
    const heap = this.#heap;
    const rival = heap.length > 2 ? Math.min(heap[1].pre, heap[2].pre) : heap[1].pre;
    const { cursor } = heap[0];
    let { ordinal } = heap[0];
    do out.push(cursor.path, ordinal++);
    while (ordinal < to && cursor.pre(ordinal) < rival);
    return ordinal;
  }
}
