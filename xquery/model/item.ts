/** Items and sequences of the XQuery data model. */
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import { COMMENT } from '../../xml/node-kind.js';
import {
  XS_ANY_URI,
  XS_BOOLEAN,
  XS_DECIMAL,
  XS_DOUBLE,
  XS_FLOAT,
  XS_INTEGER,
  XS_QNAME,
  XS_STRING,
  XS_UNTYPED_ATOMIC,
} from '../types/atomic-type.js';
import { Atomic } from '../types/atomic.js';
import { canonicalForm } from '../types/canonical-form.js';
import type { Decimal } from '../types/values/decimal.js';
import { narrow, type Integer } from '../types/values/integer.js';
import { XArray } from './array.js';
import { XFunction } from './function.js';
import type { XMap } from './map.js';
import { XNode } from './node.js';

export { Atomic };
export type Item = Atomic | XNode | XMap | XArray | XFunction;
export type Sequence = readonly Item[];

export const EMPTY: readonly never[] = [];
export const TRUE = new Atomic(XS_BOOLEAN, true);
export const FALSE = new Atomic(XS_BOOLEAN, false);

export const xsString = (value: string): Atomic => new Atomic(XS_STRING, value);
export const xsUntyped = (value: string): Atomic => new Atomic(XS_UNTYPED_ATOMIC, value);
export const xsAnyUri = (value: string): Atomic => new Atomic(XS_ANY_URI, value);
export const xsBoolean = (value: boolean): Atomic => (value ? TRUE : FALSE);
export const xsDouble = (value: number): Atomic => new Atomic(XS_DOUBLE, value);
export const xsFloat = (value: number): Atomic => new Atomic(XS_FLOAT, Math.fround(value));
export const xsDecimal = (value: Decimal): Atomic => new Atomic(XS_DECIMAL, value);
export const xsQName = (value: QName): Atomic => new Atomic(XS_QNAME, value);

/** A number must be a safe integer. Adding zero turns -0, which integers lack, into 0. */
export function xsInteger(value: Integer): Atomic {
  return new Atomic(XS_INTEGER, typeof value === 'number' ? value + 0 : narrow(value));
}

/** The string value. Functions, maps and arrays have none. */
export function stringOf(item: Item): string {
  if (item instanceof Atomic) return typeof item.value === 'string' ? item.value : canonicalForm(item);
  if (item instanceof XNode) return item.stringValue();
  if (item instanceof XFunction)
    throw new TwigError('FOTY0014', `The function ${item.label} has no string value. Call it.`);
  const kind = item instanceof XArray ? 'An array' : 'A map';
  throw new TwigError('FOTY0014', `${kind} has no string value. Look up a member with "?", or serialize it as JSON.`);
}

/** Stored data has no schema, so it is untyped. Comments, instructions and namespaces are strings. */
export function typedValue(node: XNode): Atomic {
  return new Atomic(node.kind >= COMMENT ? XS_STRING : XS_UNTYPED_ATOMIC, node.stringValue());
}

/** May return `sequence` itself. */
export function atomize(sequence: Sequence): readonly Atomic[] {
  let i = 0;
  while (i < sequence.length && sequence[i] instanceof Atomic) i++;
  if (i === sequence.length) return sequence as readonly Atomic[];
  const atomics: Atomic[] = [];
  for (const item of sequence) {
    if (item instanceof XArray) for (const member of item.flatten()) atomics.push(atomizeOne(member));
    else atomics.push(atomizeOne(item));
  }
  return atomics;
}

function atomizeOne(item: Item): Atomic {
  if (item instanceof Atomic) return item;
  if (item instanceof XNode) return typedValue(item);
  if (item instanceof XFunction) {
    throw new TwigError(
      'FOTY0013',
      `The function ${item.label} cannot be used as an atomic value. Call it, or check its place among the arguments, as in sort($items, (), $key).`,
    );
  }
  throw new TwigError('FOTY0013', 'A map cannot be used as an atomic value. Look up one of its entries with "?".');
}

export function effectiveBoolean(sequence: Sequence): boolean {
  if (sequence.length === 0) return false;
  const first = sequence[0];
  if (first instanceof XNode) return true;
  if (sequence.length === 1 && first instanceof Atomic) {
    const { type, value } = first;
    if (type === XS_DECIMAL) return (value as Decimal).sign() !== 0;
    if (type === XS_BOOLEAN || type.textual || type.numeric) return Boolean(value);
  }
  const what = sequence.length > 1 ? 'A sequence of several values' : `A value of type ${typeNameOf(first)}`;
  throw new TwigError('FORG0006', `${what} is neither true nor false. Compare it with something, or use exists().`);
}

const NODE_TESTS = [
  'document-node',
  'element',
  'attribute',
  'text',
  'comment',
  'processing-instruction',
  'namespace-node',
];

/** The item's type as a query would write it. */
export function typeNameOf(item: Item): string {
  if (item instanceof Atomic) return item.type.name;
  if (item instanceof XNode) return `${NODE_TESTS[item.kind]}()`;
  if (item instanceof XFunction) return 'function(*)';
  return item instanceof XArray ? 'array(*)' : 'map(*)';
}
