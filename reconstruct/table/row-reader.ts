/** Reads the cells of rows. The values of a stored row's cell are one run of the column's path. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Item } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { PathReaders } from '../gather/path-reader.js';
import { fieldsOf } from './fields.js';
import type { TableLayout } from './layout.js';

/** A node gives its string value. Other items stay as they are, so that JSON can keep their types. */
export type CellValue = string | Exclude<Item, XNode>;
/** The values of each column. */
export type Cells = (readonly CellValue[])[];

const NO_VALUES: readonly CellValue[] = [];

export class RowReader {
  readonly #readers: PathReaders;
  readonly #layout: TableLayout;

  constructor(snapshot: Snapshot, layout: TableLayout) {
    this.#readers = new PathReaders(snapshot);
    this.#layout = layout;
  }

  stored(row: number, ordinal: number): Cells {
    const cells = this.#emptyRow();
    const { snapshot } = this.#readers;
    const { n1 } = snapshot.summary;
    const pre = snapshot.cursor(row).pre(ordinal);
    const end = snapshot.cursor(row).end(ordinal);
    for (const { path, column } of known(this.#layout.sources.get(row))) {
      const reader = this.#readers.of(path);
      const parallel = n1[path] === n1[row];
      const from = parallel ? ordinal : reader.cursor.seek(pre);
      const to = parallel ? ordinal + 1 : reader.cursor.seek(end);
      if (from === to) continue;
      const values: string[] = [];
      for (let at = from; at < to; at++) values.push(reader.string(at));
      cells[column] = cells[column].length === 0 ? values : [...cells[column], ...values];
    }
    return cells;
  }

  other(row: Item): Cells {
    const cells = this.#emptyRow();
    for (const [label, items] of fieldsOf(row)) {
      const values = items.map((item) => (item instanceof XNode ? item.stringValue() : item));
      cells[known(this.#layout.columns.get(label))] = values;
    }
    return cells;
  }

  #emptyRow(): Cells {
    return this.#layout.names.map(() => NO_VALUES);
  }
}

function known<Found>(found: Found | undefined): Found {
  if (found === undefined) throw new Error('A row does not fit the layout that was made for its table.');
  return found;
}
