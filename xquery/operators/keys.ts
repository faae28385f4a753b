/** Keys for a JavaScript `Map`, under which equal atomic values meet. */
import type { Atomic } from '../model/item.js';
import { toDecimal } from '../types/numeric.js';
import { otherKey, sameKey, type HashKey } from '../types/same-key.js';
import { Decimal } from '../types/values/decimal.js';
import type { TextKey } from './collations/contract.js';

export type { HashKey };

/**
 * For grouping and joining by `eq`, with untyped values as strings and NaN equal to itself. `eq` is not transitive
 * across numeric types, so no key can follow it everywhere: an integer or decimal shares its key with a double only if
 * it is that double's exact or shortest form, and a float counts as its exact value.
 */
export function equalityKey(atomic: Atomic, textKey?: TextKey, implicitTimezone = 0): HashKey {
  const { type, value } = atomic;
  if (typeof value === 'string') return textKey ? textKey(value) : value;
  if (typeof value === 'number') return value;
  if (!type.numeric) return otherKey(atomic, implicitTimezone);
  const decimal = toDecimal(atomic);
  const double = decimal.toNumber();
  // Up to 15 digits always survive the trip through a double.
  if (typeof decimal.units === 'number' && Math.abs(decimal.units) < 1e15 && decimal.scale < 300) return double;
  return Number.isFinite(double) && Decimal.shortest(double).compare(decimal) === 0 ? double : sameKey(atomic);
}
