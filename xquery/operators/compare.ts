/** Value comparisons, general comparisons of one pair, and the order of `order by`. */
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import { xsDouble, type Atomic } from '../model/item.js';
import {
  isCalendar,
  XS_BOOLEAN,
  XS_DECIMAL,
  XS_DURATION,
  XS_FLOAT,
  XS_INTEGER,
  XS_QNAME,
  XS_UNTYPED_ATOMIC,
  type AtomicType,
} from '../types/atomic-type.js';
import { cast } from '../casting/cast.js';
import { instantOf, type DateTime } from '../types/values/date-time.js';
import { Duration } from '../types/values/duration.js';
import type { Integer } from '../types/values/integer.js';
import { promotedType, toDecimal, toDouble } from '../types/numeric.js';
import { XPATH1_HINT } from '../xpath1-hint.js';
import { untypedNumber } from './arithmetic.js';
import { CODEPOINT_COLLATION, type Collation } from './collation.js';
import type { OperatorContext } from './context.js';

export type Comparison = 'eq' | 'ne' | 'lt' | 'le' | 'gt' | 'ge';

/** Whether `op` holds for a difference, which is NaN if the values have no order. */
export function holds(op: Comparison, difference: number): boolean {
  switch (op) {
    case 'eq':
      return difference === 0;
    case 'ne':
      return difference !== 0;
    case 'lt':
      return difference < 0;
    case 'le':
      return difference <= 0;
    case 'gt':
      return difference > 0;
    case 'ge':
      return difference >= 0;
  }
}

/** `a eq b` and its kin. Untyped values count as strings. */
export function compareValues(op: Comparison, a: Atomic, b: Atomic, context: OperatorContext): boolean {
  const ordered = op !== 'eq' && op !== 'ne';
  const result = difference(a, b, ordered, context.defaultCollation, context.implicitTimezone);
  if (result === undefined) throw incomparable(a.type, b.type);
  return holds(op, result);
}

/** One pair of `a = b` and its kin. An untyped value takes the type of the other. `namespaces` is for QNames. */
export function compareGeneral(
  op: Comparison,
  a: Atomic,
  b: Atomic,
  context: OperatorContext & { readonly namespaces?: Pick<ReadonlyMap<string, string>, 'get'> },
): boolean {
  if (a.type === XS_UNTYPED_ATOMIC) a = castForComparison(a, b.type, context.namespaces);
  else if (b.type === XS_UNTYPED_ATOMIC) b = castForComparison(b, a.type, context.namespaces);
  const ordered = op !== 'eq' && op !== 'ne';
  const result = difference(a, b, ordered, context.defaultCollation, context.implicitTimezone);
  if (result === undefined) throw incomparable(a.type, b.type, isInXPath1(a.type) && isInXPath1(b.type));
  return holds(op, result);
}

function castForComparison(
  untyped: Atomic,
  other: AtomicType,
  namespaces?: Pick<ReadonlyMap<string, string>, 'get'>,
): Atomic {
  if (other.numeric) return xsDouble(untypedNumber(untyped.value as string));
  if (other.textual && other.family !== 'anyURI') return untyped;
  try {
    return cast(untyped, other, (prefix) => namespaces?.get(prefix));
  } catch (error) {
    if (other !== XS_BOOLEAN || !(error instanceof TwigError)) throw error;
    throw new TwigError(error.code, `${error.message} ${XPATH1_HINT}`);
  }
}

/** For sorting: NaN is equal to itself and less than any other number. */
export function compareOrder(a: Atomic, b: Atomic, collation = CODEPOINT_COLLATION, implicitTimezone = 0): number {
  const result = difference(a, b, true, collation, implicitTimezone);
  if (result === undefined) throw incomparable(a.type, b.type);
  return Number.isNaN(result) ? Number(isNaNValue(b)) - Number(isNaNValue(a)) : result;
}

export function isNaNValue(atomic: Atomic): boolean {
  return Number.isNaN(atomic.value);
}

/**
 * Negative, zero or positive; NaN for unequal values with no order; undefined if the types cannot be compared.
 * With `ordered`, types that only know equality cannot be compared.
 */
export function difference(
  a: Atomic,
  b: Atomic,
  ordered: boolean,
  collation: Collation,
  implicitTimezone: number,
): number | undefined {
  const { type, value: x } = a;
  const y = b.value;
  if (typeof x === 'string') return typeof y !== 'string' ? undefined : x === y ? 0 : collation.compare(x, y);
  if (type.numeric) return b.type.numeric ? compareNumbers(a, b) : undefined;
  if (x instanceof Duration && y instanceof Duration) {
    if (ordered && (type !== b.type || type === XS_DURATION)) return undefined;
    return x.months - y.months || x.seconds.compare(y.seconds);
  }
  if (type !== b.type) return undefined;
  if (type === XS_BOOLEAN) return Number(x) - Number(y);
  if (type === XS_QNAME) {
    if (ordered) return undefined;
    return (x as QName).local === (y as QName).local && (x as QName).uri === (y as QName).uri ? 0 : NaN;
  }
  if (!isCalendar(type)) return Buffer.compare(x as Buffer, y as Buffer);
  if (ordered && type.family.startsWith('g')) return undefined;
  return instantOf(x as DateTime, implicitTimezone).compare(instantOf(y as DateTime, implicitTimezone));
}

function compareNumbers(a: Atomic, b: Atomic): number {
  const type = promotedType(a.type, b.type);
  if (type === XS_INTEGER) return signOfDifference(a.value as Integer, b.value as Integer);
  if (type === XS_DECIMAL) return toDecimal(a).compare(toDecimal(b));
  if (type === XS_FLOAT) return signOfDifference(Math.fround(toDouble(a)), Math.fround(toDouble(b)));
  return signOfDifference(toDouble(a), toDouble(b));
}

/** The sign of `x - y`, which is also right for two equal infinities. */
export function signOfDifference(x: Integer, y: Integer): number {
  return x < y ? -1 : x > y ? 1 : x === y ? 0 : NaN;
}

function isInXPath1(type: AtomicType): boolean {
  return type.textual || type.numeric || type === XS_BOOLEAN;
}

function incomparable(a: AtomicType, b: AtomicType, inXPath1 = false): TwigError {
  if (a === b) return new TwigError('XPTY0004', `Values of type ${a.name} have no order. Only equality can be tested.`);
  const advice = `Convert one side, as with number() or string().${inXPath1 ? ` ${XPATH1_HINT}` : ''}`;
  return new TwigError('XPTY0004', `${a.name} cannot be compared with ${b.name}. ${advice}`);
}
