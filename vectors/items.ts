/** Between vectors and the item objects that the function library works on. */
import type { Snapshot } from '../store/read/snapshot.js';
import { StoredNode } from '../store/read/stored-node.js';
import {
  EMPTY,
  xsBoolean,
  xsDouble,
  xsInteger,
  xsString,
  xsUntyped,
  type Item,
  type Sequence,
} from '../xquery/model/item.js';
import type { XNode } from '../xquery/model/node.js';
import { constructAttribute, constructElement } from '../xquery/trees/construct.js';
import { XS_BOOLEAN, XS_DOUBLE, XS_INTEGER, XS_STRING, XS_UNTYPED_ATOMIC } from '../xquery/types/atomic-type.js';
import { Atomic } from '../xquery/types/atomic.js';
import { bytes, doubles, filledInts, ints } from '../basics/typed-arrays.js';
import type { Column, ElementVector, NodeVector, Vector } from './vector.js';

export function itemAt(snapshot: Snapshot, vector: Vector, index: number): Item {
  switch (vector.kind) {
    case 'nodes':
      return snapshot.node(vector.paths[index], vector.ordinals[index]);
    case 'doubles':
      return xsDouble(vector.values[index]);
    case 'integers':
      return xsInteger(vector.values[index]);
    case 'booleans':
      return xsBoolean(vector.values[index] !== 0);
    case 'strings':
      return xsString(vector.values[index]);
    case 'untyped':
      return xsUntyped(vector.values[index]);
    case 'items':
      return vector.values[index];
    case 'mixed':
      return itemAt(snapshot, vector.parts[vector.partOf[index]], vector.indexes[index]);
    case 'elements':
      return buildElement(snapshot, vector, index);
  }
}

/** The `pre` of each node. */
export function positionsOf(snapshot: Snapshot, { paths, ordinals, length }: NodeVector): Float64Array {
  const pres = doubles(length);
  if (snapshot.plane) {
    pres.set(snapshot.plane.positions(paths, ordinals));
    return pres;
  }
  for (let i = 0; i < length; i++) pres[i] = snapshot.ids(paths[i]).pre(ordinals[i]);
  return pres;
}

/** The vector's items as nodes of `snapshot`, with the path -1 for each that is something else. Null if none is one. */
export function storedNodesOf(snapshot: Snapshot, vector: Vector): NodeVector | null {
  if (vector.kind !== 'items') return vector.kind === 'nodes' ? vector : null;
  const { values, length } = vector;
  let nodes: NodeVector | null = null;
  for (let index = 0; index < length; index++) {
    const item = values[index];
    if (!(item instanceof StoredNode) || item.snapshot !== snapshot) continue;
    nodes ??= { kind: 'nodes', length, paths: filledInts(length, -1), ordinals: ints(length) };
    nodes.paths[index] = item.path;
    nodes.ordinals[index] = item.ordinal;
  }
  return nodes;
}

/** For an element that was to be printed, when the constructor around it turns out to need a tree. */
function buildElement(snapshot: Snapshot, vector: ElementVector, row: number): XNode {
  const attributes = vector.attributes.map(({ name, values }) => constructAttribute(name, [[xsString(values[row])]]));
  const parts = [attributes, ...vector.content.map((column) => sequenceAt(snapshot, column, row))];
  const element = constructElement(vector.name, vector.namespaces, parts, {
    copyMode: { preserve: true, inherit: true },
    baseUri: null,
  });
  // They have been fixed up already, and doing that again would change their order.
  element.declare(vector.namespaces, true);
  return element;
}

export function itemsOf(snapshot: Snapshot, vector: Vector, from: number, to: number): Sequence {
  if (to - from === 1) return [itemAt(snapshot, vector, from)];
  if (from === to) return EMPTY;
  if (vector.kind === 'items') return to - from === vector.length ? vector.values : vector.values.slice(from, to);
  const items = new Array<Item>(to - from);
  for (let i = from; i < to; i++) items[i - from] = itemAt(snapshot, vector, i);
  return items;
}

export function sequenceAt(snapshot: Snapshot, column: Column, row: number): Sequence {
  return itemsOf(snapshot, column.vector, column.starts[row], column.ends[row]);
}

/** Reads a column's rows as sequences. Neighbouring rows that share their items get the same array. */
export class RowReader {
  #start = 0;
  #end = 0;
  #items: Sequence = EMPTY;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly column: Column,
  ) {}

  at(row: number): Sequence {
    const { starts, ends, vector } = this.column;
    if (starts[row] !== this.#start || ends[row] !== this.#end) {
      this.#items = itemsOf(this.snapshot, vector, (this.#start = starts[row]), (this.#end = ends[row]));
    }
    return this.#items;
  }
}

/** The most compact representation that all the items allow. */
export function vectorOf(snapshot: Snapshot, items: Sequence): Vector {
  const { length } = items;
  const first = items[0];
  const specialised = first instanceof Atomic ? atomicVector(items, first) : nodeVector(snapshot, items);
  return specialised ?? { kind: 'items', length, values: items };
}

function nodeVector(snapshot: Snapshot, items: Sequence): Vector | null {
  const { length } = items;
  for (const item of items) if (!(item instanceof StoredNode) || item.snapshot !== snapshot) return null;
  const paths = ints(length);
  const ordinals = ints(length);
  for (let i = 0; i < length; i++) {
    paths[i] = (items[i] as StoredNode).path;
    ordinals[i] = (items[i] as StoredNode).ordinal;
  }
  return { kind: 'nodes', length, paths, ordinals };
}

function atomicVector(items: Sequence, { type }: Atomic): Vector | null {
  const { length } = items;
  for (const item of items)
    if (!(item instanceof Atomic) || item.type !== type || typeof item.value === 'bigint') return null;
  const atomics = items as readonly Atomic[];
  if (type === XS_STRING || type === XS_UNTYPED_ATOMIC) {
    return {
      kind: type === XS_STRING ? 'strings' : 'untyped',
      length,
      values: atomics.map((item) => item.value as string),
    };
  }
  if (type === XS_DOUBLE || type === XS_INTEGER) {
    const values = doubles(length);
    for (let i = 0; i < length; i++) values[i] = atomics[i].value as number;
    return { kind: type === XS_DOUBLE ? 'doubles' : 'integers', length, values };
  }
  if (type !== XS_BOOLEAN) return null;
  const values = bytes(length);
  for (let i = 0; i < length; i++) values[i] = atomics[i].value ? 1 : 0;
  return { kind: 'booleans', length, values };
}
