/** Integers of any size: a number while it is safe, so that everyday arithmetic allocates nothing, and else a bigint. */
import { TwigError } from '../../../errors.js';

export type Integer = number | bigint;

/** Beyond this many digits an integer or decimal overflows, long before one operation could take seconds. */
export const MAX_DIGITS = 100_000;

let bounds: readonly [bigint, bigint] | undefined;

export function narrow(value: bigint): Integer {
  if (value >= -9007199254740991n && value <= 9007199254740991n) return Number(value);
  if (!bounds) {
    const bound = 1n << BigInt(Math.ceil(MAX_DIGITS * Math.log2(10)));
    bounds = [-bound, bound];
  }
  if (value > bounds[0] && value < bounds[1]) return value;
  throw new TwigError('FOAR0002', `An integer or decimal may have ${MAX_DIGITS} digits. Use xs:double.`);
}

export function addIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a + b) <= Number.MAX_SAFE_INTEGER) return a + b;
  return narrow(BigInt(a) + BigInt(b));
}

export function multiplyIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number' && Math.abs(a * b) <= Number.MAX_SAFE_INTEGER) return a * b + 0;
  return narrow(BigInt(a) * BigInt(b));
}

/** Truncates towards zero. `b` is not zero. */
export function divideIntegers(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') return (a - (a % b)) / b + 0;
  return narrow(BigInt(a) / BigInt(b));
}

/** Has the sign of `a`. `b` is not zero. */
export function remainder(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' && typeof b === 'number') return (a % b) + 0;
  return narrow(BigInt(a) % BigInt(b));
}

export function negateInteger(a: Integer): Integer {
  return typeof a === 'number' ? 0 - a : -a;
}

const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

export function powerOfTen(exponent: number): Integer {
  return exponent < POWERS_OF_TEN.length ? POWERS_OF_TEN[exponent] : 10n ** BigInt(exponent);
}

/** `digits` has an optional sign and at least one digit. */
export function integerFromDigits(digits: string): Integer {
  if (digits.length <= 15) return Number(digits) + 0;
  if (digits.length <= MAX_DIGITS) return narrow(BigInt(digits));
  throw new TwigError('FOCA0003', `An integer or decimal may have ${MAX_DIGITS} digits. Use xs:double.`);
}
