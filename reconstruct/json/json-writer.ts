/** The `json` format, which is one array, and `jsonl`, which has an item a line and is therefore never indented. */
import type { Snapshot } from '../../store/read/snapshot.js';
import { itemAt } from '../../vectors/items.js';
import type { NodeVector, Vector } from '../../vectors/vector.js';
import { FlatWriter } from '../flat-writer.js';
import { JsonPrinter } from './json-printer.js';
import type { JsonStyle } from './json-style.js';
import { CLOSE_ARRAY, JsonSyntax, OPEN_ARRAY } from './json-syntax.js';
import { StoredJson } from './stored-json.js';

export class JsonWriter extends FlatWriter {
  readonly #lines: boolean;
  readonly #syntax: JsonSyntax;
  readonly #stored: StoredJson;
  readonly #printer: JsonPrinter;
  #started = false;

  constructor(snapshot: Snapshot, lines: boolean, indent: boolean, style: JsonStyle) {
    super(snapshot);
    this.#lines = lines;
    this.#syntax = new JsonSyntax(this.output, indent && !lines);
    this.#stored = new StoredJson(this.#syntax, snapshot, style);
    this.#printer = new JsonPrinter(this.#syntax, style);
    if (!lines) this.#syntax.open(OPEN_ARRAY);
  }

  protected writeSeparator(): void {
    if (!this.#lines) this.#syntax.member();
    else if (this.#started) this.output.string('\n');
    this.#started = true;
  }

  printStored(nodes: NodeVector, index: number): boolean {
    return this.#stored.print(nodes.paths[index], nodes.ordinals[index]);
  }

  printOther(items: Vector, index: number): void {
    this.#printer.print(itemAt(this.snapshot, items, index));
  }

  protected override writeEnd(): void {
    if (!this.#lines) this.#syntax.close(CLOSE_ARRAY);
  }
}
