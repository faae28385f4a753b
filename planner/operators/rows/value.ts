/** The value of an expression for one tuple: an item by itself, or none or several as `Items`. */
import type { Snapshot } from '../../../store/read/snapshot.js';
import { constantColumn } from '../../../vectors/column.js';
import { itemAt, itemsOf, vectorOf } from '../../../vectors/items.js';
import { NO_ITEMS, slice } from '../../../vectors/reshape.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import { effectiveBoolean, FALSE, TRUE, type Item, type Sequence } from '../../../xquery/model/item.js';
import { checkSequenceLength } from '../../../xquery/model/limits.js';
import { XNode } from '../../../xquery/model/node.js';

/** A stretch of a vector or of a list. Taking a part of it copies nothing. */
export class Items {
  constructor(
    readonly source: Vector | readonly Item[],
    readonly from: number,
    readonly to: number,
    /** Whether the list may grow at its ends. Nobody else holds it then. */
    readonly grows = false,
  ) {}

  get length(): number {
    return this.to - this.from;
  }
}

/** `Items` never has exactly one. */
export type Value = Item | Items;

export const NOTHING = new Items(NO_ITEMS, 0, 0);

export function isList(source: Items['source']): source is readonly Item[] {
  return Array.isArray(source);
}

export function lengthOf(value: Value): number {
  return value instanceof Items ? value.to - value.from : 1;
}

export function itemOfValue(snapshot: Snapshot, value: Value, index: number): Item {
  if (!(value instanceof Items)) return value;
  const { source, from } = value;
  return isList(source) ? source[from + index] : itemAt(snapshot, source, from + index);
}

/** The items from index `from` up to `to`. */
export function partOfValue(snapshot: Snapshot, value: Value, from: number, to: number): Value {
  if (from >= to) return NOTHING;
  if (to - from === 1 || !(value instanceof Items)) return itemOfValue(snapshot, value, from);
  return new Items(value.source, value.from + from, value.from + to, value.grows);
}

export function valueOfSequence(items: Sequence): Value {
  if (items.length === 1) return items[0];
  return items.length === 0 ? NOTHING : new Items(items, 0, items.length);
}

export function sequenceOfValue(snapshot: Snapshot, value: Value): Sequence {
  if (!(value instanceof Items)) return [value];
  const { source, from, to, grows } = value;
  if (!isList(source)) return itemsOf(snapshot, source, from, to);
  return to - from === source.length && !grows ? source : source.slice(from, to);
}

export function valueOfRow(snapshot: Snapshot, { vector, starts, ends }: Column, row: number): Value {
  const length = ends[row] - starts[row];
  if (length === 1) return itemAt(snapshot, vector, starts[row]);
  return length === 0 ? NOTHING : new Items(vector, starts[row], ends[row]);
}

/** The same value gives the same vector, which operators use to know that they have seen it. */
const vectors = new WeakMap<Items, Vector>();

export function vectorOfValue(snapshot: Snapshot, value: Value): Vector {
  if (!(value instanceof Items)) return vectorOf(snapshot, [value]);
  const { source, from, to } = value;
  if (!isList(source) && to - from === source.length) return source;
  let vector = vectors.get(value);
  if (vector) return vector;
  vector = isList(source) ? vectorOf(snapshot, sequenceOfValue(snapshot, value)) : slice(source, from, to);
  if (vector.length > thresholds.longRow) vectors.set(value, vector);
  return vector;
}

export function columnOfValue(snapshot: Snapshot, value: Value): Column {
  return constantColumn(vectorOfValue(snapshot, value), 1);
}

export function truthOfValue(snapshot: Snapshot, value: Value): boolean {
  if (value === TRUE || value === FALSE) return value === TRUE;
  if (!(value instanceof Items)) return value instanceof XNode || effectiveBoolean([value]);
  return value.length > 0 && effectiveBoolean([itemOfValue(snapshot, value, 0), itemOfValue(snapshot, value, 1)]);
}

/** Puts one item before a list, in the empty slots that an earlier call left in front of it. */
function prependItem(snapshot: Snapshot, item: Item, rest: Items): Items {
  let { source, from, to } = rest;
  if (!rest.grows || from === 0 || (source as Item[])[from - 1] !== undefined) {
    checkSequenceLength(rest.length + 1);
    source = new Array<Item>(rest.length).concat(sequenceOfValue(snapshot, rest));
    [from, to] = [rest.length, 2 * rest.length];
  }
  (source as Item[])[from - 1] = item;
  return new Items(source, from - 1, to, true);
}

/** The items of both. A fold that adds an item to either end of its last result takes constant time for that. */
export function appendValue(snapshot: Snapshot, first: Value, second: Value): Value {
  const added = lengthOf(second);
  if (added === 0) return first;
  if (lengthOf(first) === 0) return second;
  if (!(first instanceof Items) && added > thresholds.longRow) return prependItem(snapshot, first, second as Items);
  const extendsList = first instanceof Items && first.grows && first.to === first.source.length;
  const list = (extendsList ? first.source : sequenceOfValue(snapshot, first).slice()) as Item[];
  checkSequenceLength(list.length + added);
  for (let i = 0; i < added; i++) list.push(itemOfValue(snapshot, second, i));
  return new Items(list, extendsList ? first.from : 0, list.length, true);
}
