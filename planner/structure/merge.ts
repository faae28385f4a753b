/** Merge: the nodes of several paths in document order, through a heap of each path's next `pre`. */
import type { NodeVector } from '../../reconstruct/vector.js';
import type { PathCursor } from '../../store/read/path-cursor.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { NodeVectorBuilder } from '../batches/node-vector-builder.js';
import { sizeOfSet, type NodeSet } from './node-set.js';
import type { Runs } from './runs.js';

class Source {
  ordinal = 0;
  /** Where the current run ends. */
  limit = 0;
  run = 0;
  pre = 0.5;

  constructor(
    readonly path: number,
    readonly cursor: PathCursor,
    readonly runs: Runs | null,
  ) {}
}

abstract class Heap {
  protected readonly heap: Source[] = [];

  protected order(): void {
    for (let i = this.heap.length >> 1; i >= 0; i--) this.sink(i);
  }

  protected sink(index: number): void {
    const { heap } = this;
    const source = heap[index];
    for (let child = 2 * index + 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && heap[child + 1].pre < heap[child].pre) child++;
      if (heap[child].pre >= source.pre) break;
      heap[index] = heap[child];
      index = child;
    }
    heap[index] = source;
  }
}

/** Reads stretches of `pre` from one or more whole paths. Stretches that ascend cost only what they hold. */
export class PathMerge extends Heap {
  #position = Infinity;

  constructor(snapshot: Snapshot, paths: Iterable<number>) {
    super();
    for (const path of paths) this.heap.push(new Source(path, snapshot.cursor(path), null));
  }

  /** Appends the nodes with a `pre` in `[from, to)`, at most `most` of them. */
  read(from: number, to: number, most: number, out: NodeVectorBuilder): void {
    const { heap } = this;
    if (from < this.#position) {
      for (const source of heap) moveTo(source, source.cursor.seek(from));
      this.order();
    }
    for (let top = heap[0]; top.pre < to && most > 0; top = heap[0]) {
      if (top.pre < from) moveTo(top, top.cursor.seek(from));
      else {
        out.push(top.path, top.ordinal);
        most--;
        moveTo(top, top.ordinal + 1);
      }
      this.sink(0);
    }
    this.#position = to;
  }
}

function moveTo(source: Source, ordinal: number): void {
  source.ordinal = ordinal;
  source.pre = ordinal < source.cursor.count ? source.cursor.pre(ordinal) : Infinity;
}

/** Reads a set in batches. With `ordered` false, or one path, the paths follow each other and no ID is read. */
export class SetReader extends Heap {
  #remaining: number;
  readonly #merging: boolean;

  constructor(snapshot: Snapshot, set: NodeSet, ordered = true) {
    super();
    this.#remaining = sizeOfSet(set);
    this.#merging = ordered && set.size > 1;
    for (const [path, runs] of set) {
      const source = new Source(path, snapshot.cursor(path), runs);
      source.ordinal = runs[0];
      source.limit = runs[1];
      if (this.#merging) source.pre = source.cursor.pre(source.ordinal);
      this.heap.push(source);
    }
    if (this.#merging) this.order();
  }

  get remaining(): number {
    return this.#remaining;
  }

  next(most: number): NodeVector {
    const length = Math.min(most, this.#remaining);
    const out = new NodeVectorBuilder(length);
    const { heap } = this;
    while (out.length < length) {
      const source = heap[this.#merging ? 0 : heap.length - 1];
      const to = Math.min(source.limit, source.ordinal + length - out.length);
      source.ordinal =
        this.#merging && heap.length > 1
          ? this.#takeUntilRival(source, to, out)
          : out.pushRun(source.path, source.ordinal, to);
      const done = source.ordinal === source.limit && !nextRun(source);
      if (done) {
        const last = heap.pop()!;
        if (last !== source) heap[0] = last;
      } else if (this.#merging) source.pre = source.cursor.pre(source.ordinal);
      if (this.#merging && heap.length > 1) this.sink(0);
    }
    this.#remaining -= length;
    return out.build();
  }

  #takeUntilRival(source: Source, to: number, out: NodeVectorBuilder): number {
    const { heap } = this;
    const rival = heap.length > 2 ? Math.min(heap[1].pre, heap[2].pre) : heap[1].pre;
    let ordinal = source.ordinal;
    do out.push(source.path, ordinal++);
    while (ordinal < to && source.cursor.pre(ordinal) < rival);
    return ordinal;
  }
}

function nextRun(source: Source): boolean {
  const runs = source.runs!;
  source.run += 2;
  if (source.run === runs.length) return false;
  source.ordinal = runs[source.run];
  source.limit = runs[source.run + 1];
  return true;
}
