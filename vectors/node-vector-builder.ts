import { ints, part } from '../basics/typed-arrays.js';
import type { Budget } from './column.js';
import type { NodeVector } from './vector.js';

export class NodeVectorBuilder {
  length = 0;
  #paths: Int32Array;
  #ordinals: Int32Array;

  /** The budget is asked before each growth. */
  constructor(
    capacity: number,
    private readonly budget?: Budget,
  ) {
    this.#paths = ints(capacity);
    this.#ordinals = ints(capacity);
  }

  push(path: number, ordinal: number): void {
    if (this.length === this.#paths.length) this.#grow(this.length + 1);
    this.#paths[this.length] = path;
    this.#ordinals[this.length++] = ordinal;
  }

  /** Returns `to`. */
  pushRun(path: number, from: number, to: number): number {
    let { length } = this;
    if (length + to - from > this.#paths.length) this.#grow(length + to - from);
    const paths = this.#paths;
    const ordinals = this.#ordinals;
    for (let ordinal = from; ordinal < to; ordinal++) {
      paths[length] = path;
      ordinals[length++] = ordinal;
    }
    this.length = length;
    return to;
  }

  pushAll(nodes: NodeVector): void {
    if (this.length + nodes.length > this.#paths.length) this.#grow(this.length + nodes.length);
    this.#paths.set(nodes.paths, this.length);
    this.#ordinals.set(nodes.ordinals, this.length);
    this.length += nodes.length;
  }

  #grow(needed: number): void {
    this.budget?.admit(needed);
    const capacity = Math.max(needed, this.length * (this.length < 1 << 16 ? 4 : 2), 16);
    const paths = ints(capacity);
    const ordinals = ints(capacity);
    paths.set(this.#paths);
    ordinals.set(this.#ordinals);
    this.#paths = paths;
    this.#ordinals = ordinals;
  }

  build(): NodeVector {
    const { length } = this;
    return { kind: 'nodes', length, paths: part(this.#paths, 0, length), ordinals: part(this.#ordinals, 0, length) };
  }
}
