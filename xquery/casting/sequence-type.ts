/** Sequence types, and matching values against them (XQuery 3.1, section 2.5.5). */
import { KIND_NAMES, DOCUMENT, NAMESPACE } from '../../xml/node-kind.js';
import { XArray } from '../model/array.js';
import { signatureOf, XFunction, type Callable } from '../model/function.js';
import { Atomic, type Item, type Sequence } from '../model/item.js';
import { XMap } from '../model/map.js';
import { matchesTest, type NodeTest } from '../model/node-test.js';
import { XNode } from '../model/node.js';
import {
  ANY_SEQUENCE,
  type FunctionType,
  type ItemType,
  type Occurrence,
  type SequenceType,
} from '../model/sequence-type.js';
import { derivesFrom } from '../types/atomic-type.js';
import { allowsLength, isFunctionSubtype } from './subtypes.js';

export type { ItemType, Occurrence, SequenceType };
export { allowsLength };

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
      return isCallable(item) && (!type.signature || matchesSignature(item, type.signature));
  }
}

export function isCallable(item: Item): item is Callable {
  return item instanceof XFunction || item instanceof XMap || item instanceof XArray;
}

/** A map or an array is judged by what it holds. */
function matchesSignature(item: Callable, wanted: FunctionType): boolean {
  if (item instanceof XFunction) return isFunctionSubtype(item.signature, wanted);
  const { parameters, returns } = wanted;
  if (!isFunctionSubtype(signatureOf(item), { parameters, returns: ANY_SEQUENCE })) return false;
  const results = item instanceof XArray ? item.members() : [[], ...item.entries().map(({ value }) => value)];
  return results.every((result) => matchesType(result, returns));
}

/** The type as a query would write it. */
export function describeType({ item, occurrence }: SequenceType): string {
  if (item === null) return 'empty-sequence()';
  const isAmbiguous = occurrence !== '' && item.kind === 'function' && item.signature;
  return (isAmbiguous ? `(${describeItemType(item)})` : describeItemType(item)) + occurrence;
}

export function describeSignature({ parameters, returns }: FunctionType): string {
  return `function(${parameters.map(describeType).join(', ')}) as ${describeType(returns)}`;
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
      return type.signature ? describeSignature(type.signature) : 'function(*)';
  }
}

function describeKindTest({ kind, uri, local, documentElement }: NodeTest): string {
  if (kind === null) return 'node()';
  const name = documentElement ? describeKindTest(documentElement) : (uri ? `Q{${uri}}` : '') + (local ?? '');
  return `${KIND_NAMES[kind]}${kind === DOCUMENT || kind === NAMESPACE ? '-node' : ''}(${name})`;
}
