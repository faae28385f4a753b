/** Reads the cells of rows. The values of a stored row's cell are one run of the column's path. */
import { pushAll } from '../../basics/arrays.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { itemAt, storedNodesOf } from '../../vectors/items.js';
import type { Vector } from '../../vectors/vector.js';
import type { Item, Sequence } from '../../xquery/model/item.js';
import { CellValues } from './cell-values.js';
import { fieldsOf } from './fields.js';
import type { TableLayout } from './layout.js';
import { splitRow, type SplitRow } from './row-parts.js';
import { intoSlots, type Cell, type Places, type Slot } from './slots.js';
import type { Step } from './step.js';

const NOTHING: readonly never[] = [];

export class RowReader {
  readonly #snapshot: Snapshot;
  readonly #values: CellValues;
  readonly #layout: TableLayout;
  /** By field: the path that filled it last. */
  readonly #valuePaths: number[] = [];
  /** By path: its places in the row that starts at `pre`. The columns below one element share them. */
  readonly #lastPlaces: ({ pre: number; places: Places } | undefined)[] = [];

  constructor(snapshot: Snapshot, layout: TableLayout) {
    this.#snapshot = snapshot;
    this.#values = new CellValues(snapshot, layout.options);
    this.#layout = layout;
  }

  *all(rows: Vector): Generator<Cell[]> {
    const stored = storedNodesOf(this.#snapshot, rows);
    for (let index = 0; index < rows.length; index++) {
      if (stored && stored.paths[index] >= 0) yield this.stored(stored.paths[index], stored.ordinals[index]);
      else yield this.other(itemAt(this.#snapshot, rows, index));
    }
  }

  stored(path: number, ordinal: number): Cell[] {
    return this.#columnsOf(this.#storedFields(path, ordinal));
  }

  other(row: Item): Cell[] {
    const { parts } = this.#layout;
    return this.#columnsOf(parts ? this.#partFields(splitRow(row, parts)) : this.#otherFields(row));
  }

  #columnsOf(fields: readonly Cell[]): Cell[] {
    return this.#layout.columns.map(({ field }) => fields[field]);
  }

  #partFields({ own, pivots, named }: SplitRow): Cell[] {
    let cells: Cell[];
    if (own instanceof StoredNode && own.snapshot === this.#snapshot) cells = this.#storedFields(own.path, own.ordinal);
    else cells = own === undefined ? this.#emptyFields() : this.#otherFields(own);
    named.forEach((items, field) => (cells[field] = this.#cellOf(items)));
    pivots.forEach((entries, pivot) => {
      for (const { key, values } of entries) {
        const field = known(this.#layout.pivoted[pivot].get(key));
        if (cells[field] === NOTHING) cells[field] = [];
        pushAll(cells[field] as Slot[], this.#cellOf(values));
      }
    });
    return cells;
  }

  #cellOf(items: Sequence): Cell {
    return items.map((item) => this.#values.of(item));
  }

  #storedFields(row: number, ordinal: number): Cell[] {
    const cells = this.#emptyFields();
    const snapshot = this.#snapshot;
    const { n1 } = snapshot.summary;
    const pre = snapshot.cursor(row).pre(ordinal);
    const end = snapshot.cursor(row).end(ordinal);
    const { sources, elements } = known(this.#layout.rowPaths.get(row));
    for (const { path, field } of sources) {
      const reader = this.#values.readers.of(path);
      const parallel = n1[path] === n1[row];
      const from = parallel ? ordinal : reader.cursor.seek(pre);
      const to = parallel ? ordinal + 1 : reader.cursor.seek(end);
      if (from === to) continue;
      // Most cells have one value, and an array that has grown by `push` takes room for many.
      const values: Slot[] = [this.#values.stored(reader, from)];
      for (let at = from + 1; at < to; at++) values.push(this.#values.stored(reader, at));
      cells[field] = values;
      this.#valuePaths[field] = path;
    }
    if (this.#layout.slotted.length === 0) return cells;

    const placesOn = (path: number | undefined): Places =>
      path === undefined ? NOTHING : this.#placesBetween(path, pre, end);
    return this.#withSlots(
      cells,
      (field) => placesOn(this.#valuePaths[field]),
      (step) => placesOn(elements.get(step)),
    );
  }

  #otherFields(row: Item): Cell[] {
    const cells = this.#emptyFields();
    const { fields, elements } = fieldsOf(row, this.#layout.root);
    const valuePlaces: Places[] = [];
    for (const { label, items, places = NOTHING } of fields) {
      const field = known(this.#layout.found.get(label));
      cells[field] = this.#cellOf(items);
      valuePlaces[field] = places;
    }
    return this.#withSlots(
      cells,
      (field) => valuePlaces[field],
      (step) => elements.get(step) ?? NOTHING,
    );
  }

  /** Moves the values of each repeating field into their slots. */
  #withSlots(cells: Cell[], valuePlaces: (field: number) => Places, elementPlaces: (step: Step) => Places): Cell[] {
    for (const { field, levels } of this.#layout.slotted) {
      const values = cells[field];
      const slots = elementPlaces(levels[0]).length;
      const inPlace = levels.length === 1 && values.length === slots;
      if (slots === 0 || inPlace) continue;
      cells[field] = intoSlots(values, values.length > 0 ? valuePlaces(field) : NOTHING, levels.map(elementPlaces));
    }
    return cells;
  }

  #placesBetween(path: number, pre: number, end: number): Places {
    const last = this.#lastPlaces[path];
    if (last?.pre === pre) return last.places;
    const cursor = this.#snapshot.cursor(path);
    const from = cursor.seek(pre);
    const to = cursor.seek(end);
    const places: number[] = [];
    for (let at = from; at < to; at++) places.push(cursor.pre(at));
    this.#lastPlaces[path] = { pre, places };
    return places;
  }

  #emptyFields(): Cell[] {
    return new Array<Cell>(this.#layout.fieldCount).fill(NOTHING);
  }
}

function known<Found>(found: Found | undefined): Found {
  if (found === undefined) throw new Error('A row does not fit the layout that was made for its table.');
  return found;
}
