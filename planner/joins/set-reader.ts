/** Reads a node set in batches. */
import type { Plane } from '../../store/read/plane.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { ints } from '../../basics/typed-arrays.js';
import { NodeVectorBuilder } from '../../vectors/node-vector-builder.js';
import { thresholds } from '../../vectors/thresholds.js';
import type { NodeVector } from '../../vectors/vector.js';
import { SetMerge } from './merge.js';
import type { NodeSet } from './node-set.js';

interface NodeSource {
  /** Appends the next `count` nodes. */
  read(count: number, out: NodeVectorBuilder): void;
}

/** Path after path, which reads no ID. */
class PathByPath implements NodeSource {
  #index = 0;
  #run = 0;
  #ordinal = 0;

  constructor(private readonly set: NodeSet) {}

  read(count: number, out: NodeVectorBuilder): void {
    const { paths, runs } = this.set;
    for (const length = out.length + count; out.length < length;) {
      const own = runs[this.#index];
      const from = Math.max(this.#ordinal, own[this.#run]);
      const limit = own[this.#run + 1];
      this.#ordinal = out.pushRun(paths[this.#index], from, Math.min(limit, from + length - out.length));
      if (this.#ordinal < limit || (this.#run += 2) < own.length) continue;
      this.#index++;
      this.#run = this.#ordinal = 0;
    }
  }
}

/** In document order, by marking the nodes in the plane. Its cost does not depend on the number of paths. */
class MarkedInPlane implements NodeSource {
  readonly #marks: Int32Array;
  #word = 0;

  constructor(
    private readonly plane: Plane,
    { paths, runs }: NodeSet,
  ) {
    const marks = (this.#marks = ints((plane.end.length >> 5) + 1));
    for (let i = 0; i < paths.length; i++) {
      const own = runs[i];
      for (let run = 0; run < own.length; run += 2) {
        for (let ordinal = own[run]; ordinal < own[run + 1]; ordinal++) {
          const pre = plane.pre(paths[i], ordinal);
          marks[pre >> 5] |= 1 << pre;
        }
      }
    }
  }

  read(count: number, out: NodeVectorBuilder): void {
    const marks = this.#marks;
    const { path, ordinal } = this.plane;
    let word = this.#word;
    for (; count > 0; count--) {
      while (marks[word] === 0) word++;
      const lowest = marks[word] & -marks[word];
      const pre = 32 * word + 31 - Math.clz32(lowest);
      marks[word] ^= lowest;
      out.push(path[pre], ordinal[pre]);
    }
    this.#word = word;
  }
}

export class SetReader {
  #remaining: number;
  readonly #source: NodeSource;

  /** With `ordered` false, the paths follow each other. */
  constructor(snapshot: Snapshot, set: NodeSet, ordered = true) {
    const { plane } = snapshot;
    const paths = set.paths.length;
    this.#remaining = set.countNodes();
    if (!ordered || paths <= 1) this.#source = new PathByPath(set);
    else if (plane && paths * thresholds.planeNodesPerPath * 16 > plane.end.length)
      this.#source = new MarkedInPlane(plane, set);
    else this.#source = new SetMerge(snapshot, set);
  }

  get remaining(): number {
    return this.#remaining;
  }

  next(most = Infinity): NodeVector {
    const count = Math.min(most, this.#remaining);
    const out = new NodeVectorBuilder(count);
    this.#source.read(count, out);
    this.#remaining -= count;
    return out.build();
  }
}
