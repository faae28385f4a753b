/** Drives a `Gatherer` for the formats that print a subtree's nodes in document order. */
import type { NodeVector } from '../../vectors/vector.js';
import { ELEMENT } from '../../xml/node-kind.js';
import type { ByteOutput } from '../bytes/byte-output.js';
import type { Gatherer } from './gatherer.js';
import type { PathReader, PathReaders } from './path-reader.js';
import { Reconstruct } from './reconstruct.js';
import { SortedOuterUnion } from './sorted-outer-union.js';

export interface GatherOptions {
  readonly method?: 'reconstruct' | 'sorted-outer-union';
  /** The slots in Reconstruct's window. Tests make it tiny. */
  readonly windowSize?: number;
}

export abstract class SubtreePrinter {
  protected readonly output: ByteOutput;
  protected readonly readers: PathReaders;
  /** The baseline takes no shortcuts. */
  protected readonly gathersLeaves: boolean;
  readonly #gatherer: Gatherer;
  /** The next slot of a paused subtree, or -1. */
  #slot = -1;

  constructor(output: ByteOutput, readers: PathReaders, { method, windowSize }: GatherOptions) {
    this.output = output;
    this.readers = readers;
    this.gathersLeaves = method === 'sorted-outer-union';
    this.#gatherer = this.gathersLeaves ? new SortedOuterUnion(readers) : new Reconstruct(readers, windowSize);
  }

  /** Prints item `index`, and pauses as a `VectorPrinter` does. The items after it and before `limit` follow. */
  print(nodes: NodeVector, index: number, limit: number): boolean {
    if (this.#slot < 0) {
      const root = this.readers.of(nodes.paths[index]);
      if (root.kind > ELEMENT || (root.leaf && !this.gathersLeaves)) {
        this.printSimple(root, nodes.ordinals[index]);
        return true;
      }
      this.#gatherer.start(nodes, index, limit);
      this.#slot = this.#gatherer.from + 1;
      this.openRoot(root, nodes.ordinals[index]);
    }
    return this.#printRest();
  }

  #printRest(): boolean {
    const gatherer = this.#gatherer;
    this.#slot = this.sweep(gatherer.readerIds, gatherer.ordinals, this.#slot, gatherer.to);
    if (this.#slot < gatherer.to) return false;
    if (gatherer.advance()) {
      this.#slot = gatherer.from;
      return false;
    }
    this.closeRoot();
    this.#slot = -1;
    return true;
  }

  /** Prints a leaf element, or a node that can have no children. */
  protected abstract printSimple(reader: PathReader, ordinal: number): void;
  protected abstract openRoot(reader: PathReader, ordinal: number): void;
  /** Prints the nodes in the slots `[from, to)`, or fewer once the output is due. Returns the next slot. */
  protected abstract sweep(readerIds: Int32Array, ordinals: Int32Array, from: number, to: number): number;
  protected abstract closeRoot(): void;
}
