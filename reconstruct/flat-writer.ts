/** The frame of the formats that print items one after another, with no constructor streamed around them. */
import type { Snapshot } from '../store/read/snapshot.js';
import { storedNodesOf } from '../vectors/items.js';
import type { NodeVector, Vector } from '../vectors/vector.js';
import type { ByteOutput } from './bytes/byte-output.js';
import { ChunkedWriter, VectorPrinter } from './writer.js';

export abstract class FlatWriter extends ChunkedWriter {
  readonly snapshot: Snapshot;
  #dropsStart = false;

  constructor(snapshot: Snapshot) {
    super();
    this.snapshot = snapshot;
  }

  beginPart(): void {
    this.output.clear();
    this.#dropsStart = true;
  }

  protected beginAppended(): void {
    this.beginItem();
  }

  beginItem(): void {
    this.writeSeparator();
    if (this.#dropsStart) this.output.clear();
    this.#dropsStart = false;
  }

  /** Writes what precedes an item. */
  protected abstract writeSeparator(): void;
  /** Prints a node of the snapshot, and pauses as a `VectorPrinter` does. */
  abstract printStored(nodes: NodeVector, index: number, limit: number): boolean;
  abstract printOther(items: Vector, index: number): void;

  protected printerOf(items: Vector): VectorPrinter {
    return new FlatPrinter(this.output, this, items);
  }
}

class FlatPrinter extends VectorPrinter {
  readonly #writer: FlatWriter;
  readonly #items: Vector;
  readonly #stored: NodeVector | null;

  constructor(output: ByteOutput, writer: FlatWriter, items: Vector) {
    super(output);
    this.#writer = writer;
    this.#items = items;
    this.#stored = storedNodesOf(writer.snapshot, items);
  }

  protected begin(): void {
    this.#writer.beginItem();
  }

  protected item(index: number, limit: number): boolean {
    if (this.#stored && this.#stored.paths[index] >= 0) return this.#writer.printStored(this.#stored, index, limit);
    this.#writer.printOther(this.#items, index);
    return true;
  }
}
