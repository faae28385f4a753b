/** Flags for the kinds of item that a result may hold. */
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { ATTRIBUTE, NAMESPACE } from '../../xml/node-kind.js';
import type { SequenceType } from '../../xquery/casting/sequence-type.js';
import type { Item } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import type { AtomicType } from '../../xquery/types/atomic-type.js';
import { Atomic } from '../../xquery/types/atomic.js';

export const CONTENT_NODES = 1;
/** Attributes and namespaces. */
export const TAG_NODES = 2;
/** Some of the nodes may come from outside the store. */
export const FOREIGN = 4;
export const INTEGERS = 8;
/** Decimals, floats and doubles. */
export const FRACTIONS = 16;
export const BOOLEANS = 32;
/** Strings and untyped values. */
export const TEXTS = 64;
export const OTHER_ATOMICS = 128;
/** And other function items. */
export const MAPS_AND_ARRAYS = 256;

export const STORED_NODES = CONTENT_NODES | TAG_NODES;
export const NODES = STORED_NODES | FOREIGN;
export const NUMBERS = INTEGERS | FRACTIONS;
export const ATOMICS = NUMBERS | BOOLEANS | TEXTS | OTHER_ATOMICS;
export const ANYTHING = NODES | ATOMICS | MAPS_AND_ARRAYS;

export function yieldsOfAtomicType(type: AtomicType): number {
  if (type.family === 'anyAtomicType') return ATOMICS;
  if (type.family === 'integer') return INTEGERS;
  if (type.numeric || type.family === 'numeric') return NUMBERS;
  if (type.family === 'boolean') return BOOLEANS;
  return type.textual && type.family !== 'anyURI' ? TEXTS : OTHER_ATOMICS;
}

export function yieldsOfType({ item }: SequenceType): number {
  if (item === null) return 0;
  if (item.kind === 'atomic') return yieldsOfAtomicType(item.type);
  if (item.kind !== 'node') return item.kind === 'item' ? ANYTHING : MAPS_AND_ARRAYS;
  const { kind } = item.test;
  return kind === null || kind === ATTRIBUTE || kind === NAMESPACE ? NODES : CONTENT_NODES | FOREIGN;
}

/** A stored node is foreign unless it belongs to the given snapshot. */
export function yieldsOfItem(item: Item, snapshot: Snapshot | null): number {
  if (item instanceof Atomic) return yieldsOfAtomicType(item.type);
  if (item instanceof StoredNode && item.snapshot === snapshot) return STORED_NODES;
  return item instanceof XNode ? NODES : MAPS_AND_ARRAYS;
}

/** What such items give when they are atomized. */
export function yieldsWhenAtomized(flags: number): number {
  if (flags & MAPS_AND_ARRAYS) return ATOMICS;
  return (flags & ATOMICS) | (flags & NODES ? TEXTS : 0);
}
