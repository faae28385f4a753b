/** Between converted arguments and JavaScript values. The signature guarantees each type, so nothing is checked. */
import { TwigError } from '../../errors.js';
import { EMPTY, FALSE, TRUE, xsInteger, xsString, type Atomic, type Item, type Sequence } from '../model/item.js';
import { findCollation, KNOWN_COLLATIONS, type Collation } from '../operators/collation.js';
import type { AtomicValue } from '../types/atomic.js';
import type { CallContext } from './context.js';
import type { Implementation } from './definition.js';

export function valueOf<T extends AtomicValue>(argument: Sequence): T {
  return (argument[0] as Atomic).value as T;
}

/** An empty or omitted argument counts as the empty string. */
export function textOf(argument: Sequence | undefined): string {
  return argument?.length ? valueOf<string>(argument) : '';
}

/** For doubles and integers. */
export function numberOf(argument: Sequence): number {
  return Number(valueOf(argument));
}

export function atomicsOf(argument: Sequence): readonly Atomic[] {
  return argument as readonly Atomic[];
}

export function collationOf(argument: Sequence | undefined, context: CallContext): Collation {
  if (!argument?.length) return context.defaultCollation;
  const collation = findCollation(textOf(argument), context.baseUri);
  if (collation) return collation;
  throw new TwigError('FOCH0002', `The collation "${textOf(argument)}" is not supported. ${KNOWN_COLLATIONS}`);
}

const YES = [TRUE];
const NO = [FALSE];

export const booleanResult = (value: boolean): Sequence => (value ? YES : NO);
export const stringResult = (value: string): Sequence => [xsString(value)];
export const integerResult = (value: number): Sequence => [xsInteger(value)];

/** A function that is empty when its first argument is, or when `compute` gives null. */
export function optional<T extends Item = Atomic>(
  compute: (item: T, args: readonly Sequence[], context: CallContext) => Item | null,
): Implementation {
  return (args, context) => {
    const result = args[0].length > 0 ? compute(args[0][0] as T, args, context) : null;
    return result ? [result] : EMPTY;
  };
}
