/** Conversions between the items of a vector and objects. */
import type { Snapshot } from '../store/read/snapshot.js';
import { StoredNode } from '../store/read/stored-node.js';
import { xsBoolean, xsDouble, xsInteger, xsString, xsUntyped, type Item } from '../xquery/model/item.js';
import type { ItemVector, NodeVector, Vector } from './vector.js';

/** Not for element vectors, which exist only to be printed by a sink that asked for them. */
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
      throw new Error('An element vector has no items.');
  }
}

/** The vector's items as nodes of `snapshot`, with the path -1 for each that is something else. Null if none is one. */
export function storedNodesOf(snapshot: Snapshot, vector: Vector): NodeVector | null {
  if (vector.kind === 'nodes') return vector;
  return vector.kind === 'items' ? storedAmong(snapshot, vector) : null;
}

function storedAmong(snapshot: Snapshot, { values, length }: ItemVector): NodeVector | null {
  let nodes: NodeVector | null = null;
  for (let index = 0; index < length; index++) {
    const item = values[index];
    if (!(item instanceof StoredNode) || item.snapshot !== snapshot) continue;
    nodes ??= { kind: 'nodes', length, paths: new Int32Array(length).fill(-1), ordinals: new Int32Array(length) };
    nodes.paths[index] = item.path;
    nodes.ordinals[index] = item.ordinal;
  }
  return nodes;
}
