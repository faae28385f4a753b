/** Drives writers as a query would. */
import { createWriter, type OutputOptions, type Writer } from '../../reconstruct/output.js';
import { withoutPauses, type Task } from '../../vectors/task.js';
import { ColumnFinder } from '../../reconstruct/table/column-finder.js';
import type { TableLayout } from '../../reconstruct/table/layout.js';
import { createTableWriter, type TableWriterOptions } from '../../reconstruct/table/table.js';
import type { ItemVector, NodeVector, Vector } from '../../vectors/vector.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { NAMESPACE } from '../../xml/node-kind.js';
import type { Item } from '../../xquery/model/item.js';

export type NodeId = readonly [path: number, ordinal: number];

export function run(task: Task, onPause: () => void = () => {}): void {
  for (const inner of task) {
    if (inner) run(inner as Task, onPause);
    else onPause();
  }
}

/** Decodes each chunk apart, which fails the comparison if one ends inside a character. */
export function drain(writer: Writer, ...vectors: Vector[]): string {
  for (const vector of vectors) run(writer.write(vector));
  run(writer.finish());
  return writer.take().join('');
}

export function print(snapshot: Snapshot, vector: Vector, options: OutputOptions = {}): string {
  return drain(createWriter(snapshot, options), vector);
}

export function nodeVector(ids: readonly NodeId[]): NodeVector {
  const paths = Int32Array.from(ids, ([path]) => path);
  return { kind: 'nodes', length: ids.length, paths, ordinals: Int32Array.from(ids, ([, ordinal]) => ordinal) };
}

export function itemVector(...values: Item[]): ItemVector {
  return { kind: 'items', length: values.length, values };
}

/** The nodes on the paths that pass the test, in document order. */
export function nodeIds(snapshot: Snapshot, wanted: (path: number) => boolean = () => true): NodeId[] {
  const { size, count, kind } = snapshot.summary;
  const found: [number, NodeId][] = [];
  for (let path = 0; path < size; path++) {
    if (kind[path] === NAMESPACE || !wanted(path)) continue;
    for (let at = 0; at < count[path]; at++) found.push([snapshot.cursor(path).pre(at), [path, at]]);
  }
  return found.sort(([a], [b]) => a - b).map(([, id]) => id);
}

/** `//step`, or the documents for `/`. */
export function select(snapshot: Snapshot, step: string): NodeVector {
  return nodeVector(nodeIds(snapshot, (path) => snapshot.summary.step(path) === step));
}

export function layoutOf(snapshot: Snapshot, rows: Vector): TableLayout {
  const finder = new ColumnFinder(snapshot);
  run(finder.write(rows));
  return withoutPauses(finder.layout());
}

export function printTable(snapshot: Snapshot, rows: Vector, options: TableWriterOptions = {}): string {
  return drain(createTableWriter(snapshot, layoutOf(snapshot, rows), options), rows);
}
