/** Keys for a JavaScript `Map`, under which equal atomic values meet. */
import type { QName } from '../../xml/handler.js';
import type { Atomic } from '../model/item.js';
import { isCalendar, XS_QNAME } from '../types/atomic-type.js';
import { canonicalForm } from '../types/canonical-form.js';
import { instantOf, type DateTime } from '../types/values/date-time.js';
import { Decimal } from '../types/values/decimal.js';
import { Duration } from '../types/values/duration.js';
import { toDecimal, toDouble } from '../types/numeric.js';
import type { Collation } from './collation.js';

/** Text is its own key and a number its double. Other keys begin with U+0000, which XML text cannot hold. */
export type HashKey = string | number;

/**
 * For grouping and joining by `eq`, with untyped values as strings and NaN equal to itself. `eq` is not transitive
 * across numeric types, so no key can follow it everywhere: an integer or decimal shares its key with a double only if
 * it is that double's exact or shortest form, and a float counts as its exact value.
 */
export function equalityKey(atomic: Atomic, collation?: Collation, implicitTimezone = 0): HashKey {
  const { type, value } = atomic;
  if (typeof value === 'string') return collation ? collation.key(value) : value;
  if (typeof value === 'number') return value;
  if (!type.numeric) return otherKey(atomic, implicitTimezone);
  const decimal = toDecimal(atomic);
  const double = decimal.toNumber();
  // Up to 15 digits always survive the trip through a double.
  if (typeof decimal.units === 'number' && Math.abs(decimal.units) < 1e15 && decimal.scale < 300) return double;
  return Number.isFinite(double) && Decimal.shortest(double).compare(decimal) === 0 ? double : sameKey(atomic);
}

/** For map keys, by `op:same-key`: numbers by their exact value, and nothing depends on the context. */
export function sameKey(atomic: Atomic): HashKey {
  const { type, value } = atomic;
  if (typeof value === 'string' || typeof value === 'number') return value;
  if (type.numeric) {
    const double = toDouble(atomic);
    const isExact = Number.isFinite(double) && Decimal.exactly(double).compare(toDecimal(atomic)) === 0;
    return isExact ? double : `\0decimal ${value.toString()}`;
  }
  return otherKey(atomic, 0) + (isCalendar(type) && (value as DateTime).timezone === null ? ' local' : '');
}

function otherKey(atomic: Atomic, implicitTimezone: number): string {
  const { type, value } = atomic;
  if (value instanceof Duration) return `\0duration ${value.months} ${value.seconds}`;
  if (isCalendar(type)) return `\0${type.family} ${instantOf(value as DateTime, implicitTimezone)}`;
  if (type === XS_QNAME) return `\0QName ${(value as QName).local} ${(value as QName).uri}`;
  return `\0${type.family} ${canonicalForm(atomic)}`;
}
