/** Numeric type promotion. Every argument here has a numeric type. */
import { XS_DECIMAL, XS_DOUBLE, XS_FLOAT, XS_INTEGER, type AtomicType } from './atomic-type.js';
import type { Atomic } from './atomic.js';
import { Decimal } from './values/decimal.js';
import type { Integer } from './values/integer.js';

export function toDouble({ value }: Atomic): number {
  if (typeof value === 'number') return value;
  return typeof value === 'bigint' ? Number(value) : (value as Decimal).toNumber();
}

/** For integers and decimals. */
export function toDecimal({ value }: Atomic): Decimal {
  return value instanceof Decimal ? value : Decimal.of(value as Integer);
}

/** The type in which two numbers are added or compared. */
export function promotedType(a: AtomicType, b: AtomicType): AtomicType {
  if (a === XS_DOUBLE || b === XS_DOUBLE) return XS_DOUBLE;
  if (a === XS_FLOAT || b === XS_FLOAT) return XS_FLOAT;
  return a === XS_DECIMAL || b === XS_DECIMAL ? XS_DECIMAL : XS_INTEGER;
}
