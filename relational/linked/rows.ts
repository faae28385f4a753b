/** Reads the rows of a linked table, in document order. */
import { CellValues } from '../../reconstruct/table/cell-values.js';
import { PathValues } from '../../reconstruct/values/path-values.js';
import type { PathCursor } from '../../store/read/path-cursor.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { isBlank } from '../../xml/names.js';
import { TEXT } from '../../xml/node-kind.js';
import type { Row } from '../relation.js';
import type { Field, RowPath, Source } from './mapping.js';

interface Stream {
  readonly rowPath: RowPath;
  readonly cursor: PathCursor;
  /** The keys are still to be filled in, and every field is null. */
  readonly template: Row;
  readonly sources: (Source & { readonly cell: number })[];
  ordinal: number;
  pre: number;
}

/** A row has its `pre`, that of the row above it, its document's name, the constants of its path, and the fields. */
export function* readRows(
  snapshot: Snapshot,
  rowPaths: readonly RowPath[],
  constantsOf: (rowPath: RowPath) => Row,
  fields: readonly Field[],
): Generator<Row> {
  const streams = new Map<number, Stream>();
  for (const rowPath of rowPaths) {
    const cursor = snapshot.cursor(rowPath.path);
    const template = [0, null, null, ...constantsOf(rowPath), ...fields.map(() => null)];
    streams.set(rowPath.path, { rowPath, cursor, template, sources: [], ordinal: 0, pre: cursor.pre(0) });
  }
  fields.forEach(({ sources }, at) => {
    for (const source of sources) {
      const stream = streams.get(source.rowPath)!;
      stream.sources.push({ ...source, cell: stream.template.length - fields.length + at });
    }
  });

  const values = new CellValues(snapshot, { types: true });
  // Sorted, it is a heap with the next row on top.
  const heap = [...streams.values()].sort((a, b) => a.pre - b.pre);
  while (heap.length > 0) {
    const next = heap[0];
    yield rowOf(values, next);
    if (++next.ordinal < next.cursor.count) next.pre = next.cursor.pre(next.ordinal);
    else if (heap.length === 1) return;
    else heap[0] = heap.pop()!;
    siftDown(heap);
  }
}

function siftDown(heap: Stream[]): void {
  const moving = heap[0];
  let at = 0;
  for (let child = 1; child < heap.length; at = child, child = 2 * child + 1) {
    if (child + 1 < heap.length && heap[child + 1].pre < heap[child].pre) child++;
    if (heap[child].pre > moving.pre) break;
    heap[at] = heap[child];
  }
  heap[at] = moving;
}

function rowOf(values: CellValues, { rowPath, cursor, template, sources, ordinal, pre }: Stream): Row {
  const { snapshot } = values.readers;
  const { n1 } = snapshot.summary;
  const row = template.slice();
  row[0] = pre;
  if (rowPath.above > 0) {
    const above = snapshot.cursor(rowPath.above);
    row[1] = above.pre(above.seek(pre + 1) - 1);
  }
  row[2] = snapshot.documentName(snapshot.cursor(0).seek(pre) - 1);
  for (const { path, cell, ownTextOnly } of sources) {
    const reader = values.readers.of(path);
    let at = ordinal;
    if (n1[path] !== n1[rowPath.path]) {
      at = reader.cursor.seek(pre);
      if (at === reader.cursor.count || reader.cursor.pre(at) >= cursor.end(ordinal)) continue;
    }
    row[cell] = ownTextOnly ? ownText(snapshot, path, at) : (values.stored(reader, at) as string | null);
  }
  return row;
}

/** The element's own text nodes that are not indentation, joined. */
function ownText(snapshot: Snapshot, path: number, ordinal: number): string {
  const textPath = new PathValues(snapshot).childPath(path, TEXT);
  if (textPath < 0) return '';
  const [element, texts] = [snapshot.cursor(path), snapshot.cursor(textPath)];
  let text = '';
  for (let at = texts.seek(element.pre(ordinal)), end = texts.seek(element.end(ordinal)); at < end; at++) {
    if (!isBlank(texts.string(at))) text += texts.string(at);
  }
  return text;
}
