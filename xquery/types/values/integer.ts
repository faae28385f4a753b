/** Integers of any size: a number while it is safe, so that everyday arithmetic allocates nothing, and else a bigint. */
import { TwigError } from '../../../errors.js';
import { trimWhitespace } from '../lexical.js';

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

export const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

export function powerOfTen(exponent: number): Integer {
  return exponent < POWERS_OF_TEN.length ? POWERS_OF_TEN[exponent] : 10n ** BigInt(exponent);
}

/** Undefined for text that is no integer, or has more than 15 digits. */
export function tryParseSafeInteger(untrimmed: string): number | undefined {
  const text = trimWhitespace(untrimmed);
  const start = text[0] === '-' || text[0] === '+' ? 1 : 0;
  if (text.length === start || text.length - start > 15) return undefined;
  let value = 0;
  for (let index = start; index < text.length; index++) {
    const digit = text.charCodeAt(index) - 48;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  return text[0] === '-' ? 0 - value : value;
}

/** `digits` has an optional sign and at least one digit. */
export function integerFromDigits(digits: string): Integer {
  if (digits.length <= 15) return Number(digits) + 0;
  if (digits.length <= MAX_DIGITS) return narrow(BigInt(digits));
  throw new TwigError('FOCA0003', `An integer or decimal may have ${MAX_DIGITS} digits. Use xs:double.`);
}
