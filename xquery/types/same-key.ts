/** Keys for a JavaScript `Map`, under which the same atomic values meet. */
import type { QName } from '../../xml/handler.js';
import type { Atomic } from './atomic.js';
import { isCalendar, XS_QNAME } from './atomic-type.js';
import { canonicalForm } from './canonical-form.js';
import { toDecimal, toDouble } from './numeric.js';
import { instantOf, type DateTime } from './values/date-time.js';
import { Decimal } from './values/decimal.js';
import { Duration } from './values/duration.js';

/** Text is its own key and a number its double. Other keys begin with U+0000, which XML text cannot hold. */
export type HashKey = string | number;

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

/** For a value that is neither text nor a number. */
export function otherKey(atomic: Atomic, implicitTimezone: number): string {
  const { type, value } = atomic;
  if (value instanceof Duration) return `\0duration ${value.months} ${value.seconds}`;
  if (isCalendar(type)) return `\0${type.family} ${instantOf(value as DateTime, implicitTimezone)}`;
  if (type === XS_QNAME) return `\0QName ${(value as QName).local} ${(value as QName).uri}`;
  return `\0${type.family} ${canonicalForm(atomic)}`;
}
