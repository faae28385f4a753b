/** Reads the cells of rows. The values of a stored row's cell are one run of the column's path. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Item } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { PathReaders } from '../gather/path-reader.js';
import { fieldsOf } from './fields.js';
import type { TableLayout } from './layout.js';
import { intoSlots, type Cell, type Places } from './slots.js';
import type { Step } from './step.js';

const NOTHING: readonly never[] = [];

export class RowReader {
  readonly #readers: PathReaders;
  readonly #layout: TableLayout;
  /** By column: the path that filled it last. */
  readonly #valuePaths: number[] = [];

  constructor(snapshot: Snapshot, layout: TableLayout) {
    this.#readers = new PathReaders(snapshot);
    this.#layout = layout;
  }

  stored(row: number, ordinal: number): Cell[] {
    const cells = this.#emptyRow();
    const { snapshot } = this.#readers;
    const { n1 } = snapshot.summary;
    const pre = snapshot.cursor(row).pre(ordinal);
    const end = snapshot.cursor(row).end(ordinal);
    const { sources, elements } = known(this.#layout.rowPaths.get(row));
    for (const { path, column } of sources) {
      const reader = this.#readers.of(path);
      const parallel = n1[path] === n1[row];
      const from = parallel ? ordinal : reader.cursor.seek(pre);
      const to = parallel ? ordinal + 1 : reader.cursor.seek(end);
      if (from === to) continue;
      const values: string[] = [];
      for (let at = from; at < to; at++) values.push(reader.string(at));
      cells[column] = values;
      this.#valuePaths[column] = path;
    }
    if (this.#layout.slotted.length === 0) return cells;

    const found = new Map<number, Places>();
    const placesOn = (path: number | undefined): Places => {
      if (path === undefined) return NOTHING;
      if (!found.has(path)) found.set(path, this.#placesBetween(path, pre, end));
      return found.get(path)!;
    };
    return this.#withSlots(
      cells,
      (column) => placesOn(this.#valuePaths[column]),
      (step) => placesOn(elements.get(step)),
    );
  }

  other(row: Item): Cell[] {
    const cells = this.#emptyRow();
    const { fields, elements } = fieldsOf(row, this.#layout.root);
    const valuePlaces: Places[] = [];
    for (const { label, items, places = NOTHING } of fields) {
      const column = known(this.#layout.columns.get(label));
      cells[column] = items.map((item) => (item instanceof XNode ? item.stringValue() : item));
      valuePlaces[column] = places;
    }
    return this.#withSlots(
      cells,
      (column) => valuePlaces[column],
      (step) => elements.get(step) ?? NOTHING,
    );
  }

  /** Moves the values of each repeating column into their slots. */
  #withSlots(cells: Cell[], valuePlaces: (column: number) => Places, elementPlaces: (step: Step) => Places): Cell[] {
    for (const { column, levels } of this.#layout.slotted) {
      const values = cells[column];
      const slots = elementPlaces(levels[0]).length;
      const inPlace = levels.length === 1 && values.length === slots;
      if (slots === 0 || inPlace) continue;
      cells[column] = intoSlots(values, values.length > 0 ? valuePlaces(column) : NOTHING, levels.map(elementPlaces));
    }
    return cells;
  }

  #placesBetween(path: number, pre: number, end: number): Places {
    const { cursor } = this.#readers.of(path);
    const from = cursor.seek(pre);
    const to = cursor.seek(end);
    const places: number[] = [];
    for (let at = from; at < to; at++) places.push(cursor.pre(at));
    return places;
  }

  #emptyRow(): Cell[] {
    return this.#layout.names.map(() => NOTHING);
  }
}

function known<Found>(found: Found | undefined): Found {
  if (found === undefined) throw new Error('A row does not fit the layout that was made for its table.');
  return found;
}
