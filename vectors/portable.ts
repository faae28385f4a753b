/** Vectors and columns as plain data, which can go to a file or to another thread that reads the same snapshot. */
import type { Snapshot } from '../store/read/snapshot.js';
import { StoredNode } from '../store/read/stored-node.js';
import { cast } from '../xquery/casting/cast.js';
import { XArray } from '../xquery/model/array.js';
import { type Item, stringOf, xsString } from '../xquery/model/item.js';
import { XMap } from '../xquery/model/map.js';
import { atomicType, XS_QNAME } from '../xquery/types/atomic-type.js';
import { Atomic, type AtomicValue } from '../xquery/types/atomic.js';
import { columnOf, singleColumn } from './column.js';
import { itemsOf } from './items.js';
import { itemVector } from './reshape.js';
import type { BooleanVector, Column, NodeVector, NumberVector, StringVector, Vector } from './vector.js';

type PortableItem =
  | readonly ['node', path: number, ordinal: number]
  | readonly ['value', type: string, value: AtomicValue]
  | readonly ['spelled', type: string, text: string]
  | readonly ['array', members: PortableItem[][]]
  | readonly ['map', entries: (readonly [key: PortableItem, value: PortableItem[]])[]]
  | readonly ['kept', index: number];

export type PortableVector =
  | NodeVector
  | NumberVector
  | BooleanVector
  | StringVector
  | { readonly kind: 'items'; readonly values: readonly PortableItem[] };

export interface PortableColumn {
  readonly vector: PortableVector;
  /** Null if each row has one item. */
  readonly bounds: readonly [starts: Int32Array, ends: Int32Array] | null;
}

/** Not a failure: a constructed node would lose its identity on the way, so its work must stay on this thread. */
export class NotPortable {}

export class Porter {
  /** With `kept`, constructed nodes stay in that list, and only their place in it travels. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly kept: Item[] | null = null,
  ) {}

  /** The column should have no items that belong to no row. */
  packColumn({ vector, single, starts, ends }: Column): PortableColumn {
    return { vector: this.pack(vector), bounds: single ? null : [starts.slice(), ends.slice()] };
  }

  unpackColumn({ vector, bounds }: PortableColumn): Column {
    return bounds ? columnOf(this.unpack(vector), bounds[0], bounds[1]) : singleColumn(this.unpack(vector));
  }

  /** Typed arrays are copied, since a view would take all of its buffer along. */
  pack(vector: Vector): PortableVector {
    switch (vector.kind) {
      case 'nodes':
        return { ...vector, paths: vector.paths.slice(), ordinals: vector.ordinals.slice() };
      case 'doubles':
      case 'integers':
        return { ...vector, values: vector.values.slice() };
      case 'booleans':
        return { ...vector, values: vector.values.slice() };
      case 'strings':
      case 'untyped':
        return vector;
      case 'items':
      case 'elements':
      case 'mixed':
        return { kind: 'items', values: this.#packItems(itemsOf(this.snapshot, vector, 0, vector.length)) };
    }
  }

  unpack(vector: PortableVector): Vector {
    return vector.kind === 'items' ? itemVector(this.#unpackItems(vector.values)) : vector;
  }

  #packItems(items: readonly Item[]): PortableItem[] {
    return items.map((item) => this.#packItem(item));
  }

  #unpackItems(items: readonly PortableItem[]): Item[] {
    return items.map((item) => this.#unpackItem(item));
  }

  #packItem(item: Item): PortableItem {
    if (item instanceof Atomic) {
      const isPlain = typeof item.value !== 'object' || item.type === XS_QNAME;
      return isPlain ? ['value', item.type.local, item.value] : ['spelled', item.type.local, stringOf(item)];
    }
    if (item instanceof StoredNode && item.snapshot === this.snapshot) return ['node', item.path, item.ordinal];
    if (item instanceof XArray) return ['array', item.members().map((member) => this.#packItems(member))];
    if (item instanceof XMap) {
      return [
        'map',
        Array.from(item.entries(), ({ key, value }) => [this.#packItem(key), this.#packItems(value)] as const),
      ];
    }
    if (this.kept === null) throw new NotPortable();
    return ['kept', this.kept.push(item) - 1];
  }

  #unpackItem(item: PortableItem): Item {
    switch (item[0]) {
      case 'node':
        return this.snapshot.node(item[1], item[2]);
      case 'value':
        return new Atomic(atomicType(item[1])!, item[2]);
      case 'spelled':
        return cast(xsString(item[2]), atomicType(item[1])!);
      case 'array':
        return new XArray(item[1].map((member) => this.#unpackItems(member)));
      case 'map':
        return XMap.from(
          item[1].map(([key, value]) => ({ key: this.#unpackItem(key) as Atomic, value: this.#unpackItems(value) })),
        );
      case 'kept':
        return this.kept![item[1]];
    }
  }
}
