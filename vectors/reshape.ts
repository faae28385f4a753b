/** Making, picking from and joining vectors, whatever their representation. */
import type { Snapshot } from '../store/read/snapshot.js';
import type { Item } from '../xquery/model/item.js';
import { bytes, counting, doubles, ints, part, takeInts } from '../basics/typed-arrays.js';
import { itemsOf } from './items.js';
import type {
  BooleanVector,
  ItemVector,
  MixedVector,
  NodeVector,
  NumberVector,
  StringVector,
  Vector,
} from './vector.js';

/** The empty vector. Its kind suits most kernels. */
export const NO_ITEMS: NodeVector = { kind: 'nodes', length: 0, paths: new Int32Array(0), ordinals: new Int32Array(0) };

export function numberVector(kind: NumberVector['kind'], values: Float64Array): NumberVector {
  return { kind, length: values.length, values };
}

export function booleanVector(values: Uint8Array): BooleanVector {
  return { kind: 'booleans', length: values.length, values };
}

export function stringVector(kind: StringVector['kind'], values: readonly string[]): StringVector {
  return { kind, length: values.length, values };
}

export function itemVector(values: readonly Item[]): ItemVector {
  return { kind: 'items', length: values.length, values };
}

/** Whether two items of a vector are plainly the same. */
export function isSameItem(vector: Vector, a: number, b: number): boolean {
  if (vector.kind === 'nodes') return vector.ordinals[a] === vector.ordinals[b] && vector.paths[a] === vector.paths[b];
  return 'values' in vector && Object.is(vector.values[a], vector.values[b]);
}

function takeValues<T>(values: readonly T[], indexes: Int32Array): T[] {
  const out = new Array<T>(indexes.length);
  for (let i = 0; i < indexes.length; i++) out[i] = values[indexes[i]];
  return out;
}

export function take(vector: Vector, indexes: Int32Array): Vector {
  const { length } = indexes;
  if (length === 0) return NO_ITEMS;
  switch (vector.kind) {
    case 'nodes':
      return {
        kind: 'nodes',
        length,
        paths: takeInts(vector.paths, indexes),
        ordinals: takeInts(vector.ordinals, indexes),
      };
    case 'doubles':
    case 'integers': {
      const values = doubles(length);
      for (let i = 0; i < length; i++) values[i] = vector.values[indexes[i]];
      return numberVector(vector.kind, values);
    }
    case 'booleans': {
      const values = bytes(length);
      for (let i = 0; i < length; i++) values[i] = vector.values[indexes[i]];
      return booleanVector(values);
    }
    case 'strings':
    case 'untyped':
      return stringVector(vector.kind, takeValues(vector.values, indexes));
    case 'items':
      return itemVector(takeValues(vector.values, indexes));
    case 'elements':
      return { kind: 'mixed', length, parts: [vector], partOf: ints(length), indexes };
    case 'mixed':
      return {
        kind: 'mixed',
        length,
        parts: vector.parts,
        partOf: takeInts(vector.partOf, indexes),
        indexes: takeInts(vector.indexes, indexes),
      };
  }
}

export function slice(vector: Vector, from: number, to: number): Vector {
  if (from === 0 && to === vector.length) return vector;
  if (from >= to) return NO_ITEMS;
  switch (vector.kind) {
    case 'nodes':
      return {
        kind: 'nodes',
        length: to - from,
        paths: part(vector.paths, from, to),
        ordinals: part(vector.ordinals, from, to),
      };
    case 'doubles':
    case 'integers':
      return numberVector(vector.kind, part(vector.values, from, to));
    case 'strings':
    case 'untyped':
      return stringVector(vector.kind, vector.values.slice(from, to));
    case 'items':
      return itemVector(vector.values.slice(from, to));
    default:
      return take(vector, counting(from, to));
  }
}

function joinArrays<T extends Int32Array | Float64Array | Uint8Array>(out: T, arrays: readonly T[]): T {
  let offset = 0;
  for (const array of arrays) {
    out.set(array, offset);
    offset += array.length;
  }
  return out;
}

function joinValues<T>(length: number, arrays: readonly (readonly T[])[]): T[] {
  const out = new Array<T>(length);
  let offset = 0;
  for (const array of arrays) for (let i = 0; i < array.length; i++) out[offset++] = array[i];
  return out;
}

export function concat(snapshot: Snapshot, all: readonly Vector[]): Vector {
  const vectors = all.filter((vector) => vector.length > 0);
  if (vectors.length <= 1) return vectors[0] ?? NO_ITEMS;
  const length = vectors.reduce((sum, vector) => sum + vector.length, 0);
  if (vectors.some((vector) => vector.kind === 'elements' || vector.kind === 'mixed')) return mix(vectors, length);
  const { kind } = vectors[0];
  if (vectors.every((vector) => vector.kind === kind)) {
    if (kind === 'nodes') {
      const nodes = vectors as NodeVector[];
      const paths = joinArrays(
        ints(length),
        nodes.map((vector) => vector.paths),
      );
      return {
        kind,
        length,
        paths,
        ordinals: joinArrays(
          ints(length),
          nodes.map((vector) => vector.ordinals),
        ),
      };
    }
    if (kind === 'doubles' || kind === 'integers') {
      return numberVector(
        kind,
        joinArrays(
          doubles(length),
          (vectors as NumberVector[]).map((vector) => vector.values),
        ),
      );
    }
    if (kind === 'booleans')
      return booleanVector(
        joinArrays(
          bytes(length),
          (vectors as BooleanVector[]).map((vector) => vector.values),
        ),
      );
    if (kind === 'strings' || kind === 'untyped') {
      return stringVector(
        kind,
        joinValues(
          length,
          (vectors as StringVector[]).map((vector) => vector.values),
        ),
      );
    }
  }
  return itemVector(
    joinValues(
      length,
      vectors.map((vector) => itemsOf(snapshot, vector, 0, vector.length)),
    ),
  );
}

function mix(vectors: readonly Vector[], length: number): MixedVector {
  const numbers = new Map<Vector, number>();
  const numberOf = (vector: Vector): number => numbers.get(vector) ?? numbers.set(vector, numbers.size).size - 1;
  const partOf = ints(length);
  const indexes = ints(length);
  let offset = 0;
  for (const vector of vectors) {
    if (vector.kind === 'mixed') {
      const renumbered = vector.parts.map(numberOf);
      for (let i = 0; i < vector.length; i++) partOf[offset + i] = renumbered[vector.partOf[i]];
    } else partOf.fill(numberOf(vector), offset, offset + vector.length);
    indexes.set(vector.kind === 'mixed' ? vector.indexes : counting(0, vector.length), offset);
    offset += vector.length;
  }
  return { kind: 'mixed', length, parts: [...numbers.keys()], partOf, indexes };
}
