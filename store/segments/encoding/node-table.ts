/**
 * The nodes of a segment in document order, before they are sorted into blocks. All values lie in one buffer and all
 * else in two arrays, so filling it leaves nothing for the garbage collector, and undoing is a truncation.
 */
import { ByteWriter } from '../bytes.js';

/** The fields of a node in `fields`. Positions count from the segment's base. */
export const PRE = 0;
/** For a node that ends in a later segment: -1 minus its index in `openEnds`. */
export const END = 1;
/** Its value ends here in `values`, and starts where that of the node before ends. */
export const VALUE_END = 2;
export const LABEL = 3;
export const FIELDS = 4;

export class NodeTable {
  count = 0;
  paths = new Int32Array(1024);
  fields = new Int32Array(1024 * FIELDS);
  readonly values = new ByteWriter();
  /** Label 0 is the empty one. */
  readonly labels = [''];
  readonly #labelIds = new Map<string, number>();

  /** Adds a leaf whose value is what `values` has gained since the last node. Returns its number. */
  add(path: number, pre: number, label: number): number {
    const node = this.count++;
    if (node === this.paths.length) this.#grow(node * 2);
    this.paths[node] = path;
    const fields = this.fields;
    const at = node * FIELDS;
    fields[at + PRE] = pre;
    fields[at + END] = pre + 1;
    fields[at + VALUE_END] = this.values.length;
    fields[at + LABEL] = label;
    return node;
  }

  /** Makes room for what so much XML may hold. Memory that is never touched costs nothing, unlike growing by steps. */
  expect(xmlBytes: number): void {
    if (this.paths.length < xmlBytes >> 3) this.#grow(xmlBytes >> 2);
    this.values.reserve(xmlBytes);
  }

  #grow(capacity: number): void {
    const { paths, fields } = this;
    (this.paths = new Int32Array(capacity)).set(paths);
    (this.fields = new Int32Array(capacity * FIELDS)).set(fields);
  }

  set(node: number, field: number, value: number): void {
    this.fields[node * FIELDS + field] = value;
  }

  valueStart(node: number): number {
    return node === 0 ? 0 : this.fields[(node - 1) * FIELDS + VALUE_END];
  }

  labelId(label: string): number {
    if (label === '') return 0;
    let id = this.#labelIds.get(label);
    if (id === undefined) this.#labelIds.set(label, (id = this.labels.push(label) - 1));
    return id;
  }

  /** Keeps the first `count` nodes. */
  truncate(count: number): void {
    this.values.length = this.valueStart(count);
    this.count = count;
  }

  clear(): void {
    this.truncate(0);
    this.labels.length = 1;
    this.#labelIds.clear();
  }
}
