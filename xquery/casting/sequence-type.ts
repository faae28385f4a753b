/** Sequence types, and matching values against them (XQuery 3.1, section 2.5.5). */
import { KIND_NAMES, DOCUMENT, NAMESPACE } from '../../xml/node-kind.js';
import { XArray } from '../model/array.js';
import { Atomic, type Item, type Sequence } from '../model/item.js';
import { XMap } from '../model/map.js';
import { matchesTest, type NodeTest } from '../model/node-test.js';
import { XNode } from '../model/node.js';
import { derivesFrom, type AtomicType } from '../types/atomic-type.js';

/** `map(*)` and `array(*)` leave their parts out. `function` is `function(*)`, which maps and arrays match. */
export type ItemType =
  | { readonly kind: 'item' }
  | { readonly kind: 'atomic'; readonly type: AtomicType }
  | { readonly kind: 'node'; readonly test: NodeTest }
  | { readonly kind: 'map'; readonly key?: AtomicType; readonly value?: SequenceType }
  | { readonly kind: 'array'; readonly member?: SequenceType }
  | { readonly kind: 'function' };

export type Occurrence = '' | '?' | '*' | '+';

export interface SequenceType {
  /** Null for `empty-sequence()`, whatever the occurrence. */
  readonly item: ItemType | null;
  readonly occurrence: Occurrence;
}

export function allowsLength({ item, occurrence }: SequenceType, length: number): boolean {
  if (item === null) return length === 0;
  return length === 1 || occurrence === '*' || occurrence === (length === 0 ? '?' : '+');
}

export function matchesType(sequence: Sequence, type: SequenceType): boolean {
  if (!allowsLength(type, sequence.length)) return false;
  if (type.item === null || type.item.kind === 'item') return true;
  for (const item of sequence) if (!matchesItemType(item, type.item)) return false;
  return true;
}

export function matchesItemType(item: Item, type: ItemType): boolean {
  switch (type.kind) {
    case 'item':
      return true;
    case 'atomic':
      return item instanceof Atomic && derivesFrom(item.type, type.type);
    case 'node':
      return item instanceof XNode && matchesTest(item, type.test);
    case 'map': {
      const { key, value } = type;
      if (!(item instanceof XMap)) return false;
      if (!key || !value) return true;
      return item.entries().every((entry) => derivesFrom(entry.key.type, key) && matchesType(entry.value, value));
    }
    case 'array': {
      const { member } = type;
      return item instanceof XArray && (!member || item.members().every((each) => matchesType(each, member)));
    }
    case 'function':
      return item instanceof XMap || item instanceof XArray;
  }
}

/** The type as a query would write it. */
export function describeType({ item, occurrence }: SequenceType): string {
  return item === null ? 'empty-sequence()' : describeItemType(item) + occurrence;
}

function describeItemType(type: ItemType): string {
  switch (type.kind) {
    case 'item':
      return 'item()';
    case 'atomic':
      return type.type.name;
    case 'node':
      return describeKindTest(type.test);
    case 'map':
      return type.key && type.value ? `map(${type.key.name}, ${describeType(type.value)})` : 'map(*)';
    case 'array':
      return `array(${type.member ? describeType(type.member) : '*'})`;
    case 'function':
      return 'function(*)';
  }
}

function describeKindTest({ kind, uri, local, documentElement }: NodeTest): string {
  if (kind === null) return 'node()';
  const name = documentElement ? describeKindTest(documentElement) : (uri ? `Q{${uri}}` : '') + (local ?? '');
  return `${KIND_NAMES[kind]}${kind === DOCUMENT || kind === NAMESPACE ? '-node' : ''}(${name})`;
}
