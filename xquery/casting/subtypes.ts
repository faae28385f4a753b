/** Whether every value of one type is a value of another (XQuery 3.1, section 2.5.6). */
import type { NodeTest } from '../model/node-test.js';
import {
  ANY_SEQUENCE,
  atomicSequenceType,
  type FunctionType,
  type ItemType,
  type SequenceType,
} from '../model/sequence-type.js';
import { derivesFrom, XS_ANY_ATOMIC, XS_INTEGER } from '../types/atomic-type.js';

export function allowsLength({ item, occurrence }: SequenceType, length: number): boolean {
  if (item === null) return length === 0;
  return length === 1 || occurrence === '*' || occurrence === (length === 0 ? '?' : '+');
}

export function isSubtype(inner: SequenceType, outer: SequenceType): boolean {
  if ([0, 1, 2].some((length) => allowsLength(inner, length) && !allowsLength(outer, length))) return false;
  return inner.item === null || isItemSubtype(inner.item, outer.item!);
}

export function isItemSubtype(inner: ItemType, outer: ItemType): boolean {
  switch (outer.kind) {
    case 'item':
      return true;
    case 'atomic':
      return inner.kind === 'atomic' && derivesFrom(inner.type, outer.type);
    case 'node':
      return inner.kind === 'node' && isWithinTest(inner.test, outer.test);
    case 'map':
      return (
        inner.kind === 'map' &&
        derivesFrom(inner.key ?? XS_ANY_ATOMIC, outer.key ?? XS_ANY_ATOMIC) &&
        isSubtype(inner.value ?? ANY_SEQUENCE, outer.value ?? ANY_SEQUENCE)
      );
    case 'array':
      return inner.kind === 'array' && isSubtype(inner.member ?? ANY_SEQUENCE, outer.member ?? ANY_SEQUENCE);
    case 'function': {
      if (!outer.signature) return inner.kind === 'function' || inner.kind === 'map' || inner.kind === 'array';
      const signature = asFunctionType(inner);
      return signature !== undefined && isFunctionSubtype(signature, outer.signature);
    }
  }
}

/** The inner function takes at least what the outer takes, and gives at most what it gives. */
export function isFunctionSubtype(inner: FunctionType, outer: FunctionType): boolean {
  return (
    inner.parameters.length === outer.parameters.length &&
    inner.parameters.every((parameter, i) => isSubtype(outer.parameters[i], parameter)) &&
    isSubtype(inner.returns, outer.returns)
  );
}

function asFunctionType(type: ItemType): FunctionType | undefined {
  if (type.kind === 'function') return type.signature;
  if (type.kind === 'array')
    return { parameters: [atomicSequenceType(XS_INTEGER)], returns: type.member ?? ANY_SEQUENCE };
  if (type.kind !== 'map') return undefined;
  const value = type.value ?? ANY_SEQUENCE;
  // A key that is not there gives nothing.
  const returns: SequenceType = { item: value.item, occurrence: allowsLength(value, 2) ? '*' : '?' };
  return { parameters: [atomicSequenceType(XS_ANY_ATOMIC)], returns };
}

function isWithinTest(inner: NodeTest, outer: NodeTest): boolean {
  if (outer.never && !inner.never) return false;
  if (outer.documentElement && !(inner.documentElement && isWithinTest(inner.documentElement, outer.documentElement))) {
    return false;
  }
  return (['kind', 'uri', 'local'] as const).every((field) => outer[field] === null || outer[field] === inner[field]);
}
