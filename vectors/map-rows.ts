import type { Item, Sequence } from '../xquery/model/item.js';
import { ints } from '../basics/typed-arrays.js';
import { commonRows, denseColumn } from './column.js';
import type { Frame } from './frame.js';
import { RowReader, vectorOf } from './items.js';
import type { Column } from './vector.js';

/** Applies a function of sequences to each row of some columns. It gets a new array of arguments each time. */
export function mapRows(frame: Frame, columns: readonly Column[], apply: (args: Sequence[]) => Sequence): Column {
  const { snapshot } = frame.workspace;
  const readers = columns.map((column) => new RowReader(snapshot, column));
  const items: Item[] = [];
  const rows = columns.length > 0 ? commonRows(columns) : frame.rows;
  const offsets = ints(rows + 1);
  for (let row = 0; row < rows; row++) {
    const args = new Array<Sequence>(readers.length);
    for (let i = 0; i < args.length; i++) args[i] = readers[i].at(row);
    const result = apply(args);
    frame.admit(items.length + result.length);
    for (let i = 0; i < result.length; i++) items.push(result[i]);
    offsets[row + 1] = items.length;
  }
  return denseColumn(vectorOf(snapshot, items), offsets);
}
