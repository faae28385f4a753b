/** The `text` format: the string value of each item, a line each. Maps and arrays have none, and print as JSON. */
import type { Snapshot } from '../store/read/snapshot.js';
import { itemAt } from '../vectors/items.js';
import type { NodeVector, Vector } from '../vectors/vector.js';
import { ELEMENT, TEXT } from '../xml/node-kind.js';
import { stringOf, type Item } from '../xquery/model/item.js';
import { XNode } from '../xquery/model/node.js';
import { Atomic } from '../xquery/types/atomic.js';
import { VERBATIM } from './bytes/escapes.js';
import { FlatWriter } from './flat-writer.js';
import { PathReaders, type PathReader } from './gather/path-reader.js';
import { SubtreePrinter, type GatherOptions } from './gather/subtree-printer.js';
import { jsonText } from './json/json-printer.js';

export class TextWriter extends FlatWriter {
  readonly #stored: StringValuePrinter;
  #started = false;

  constructor(snapshot: Snapshot, options: GatherOptions) {
    super(snapshot);
    this.#stored = new StringValuePrinter(this.output, new PathReaders(snapshot), options);
  }

  protected writeSeparator(): void {
    if (this.#started) this.output.string('\n');
    this.#started = true;
  }

  printStored(nodes: NodeVector, index: number, limit: number): boolean {
    return this.#stored.print(nodes, index, limit);
  }

  printOther(items: Vector, index: number): void {
    this.output.string(textOf(itemAt(this.snapshot, items, index)));
  }
}

export function textOf(item: Item): string {
  return item instanceof Atomic || item instanceof XNode ? stringOf(item) : jsonText(item, false);
}

class StringValuePrinter extends SubtreePrinter {
  protected printSimple(reader: PathReader, ordinal: number): void {
    if (reader.kind === ELEMENT) reader.writeLeafText(this.output, ordinal, VERBATIM, false);
    else reader.writeValue(this.output, ordinal, VERBATIM, false);
  }

  protected openRoot(): void {}

  protected sweep(readerIds: Int32Array, ordinals: Int32Array, from: number, to: number): number {
    const { output } = this;
    const { all } = this.readers;
    let slot = from;
    for (; slot < to && !output.due; slot++) {
      const reader = all[readerIds[slot]];
      if (reader.kind === TEXT) reader.writeValue(output, ordinals[slot], VERBATIM, false);
    }
    return slot;
  }

  protected closeRoot(): void {}
}
