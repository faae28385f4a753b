/** Patterns such as `#,##0` and `001`, for integers and the parts of dates (Functions and Operators 3.1, section 4.6). */
import { zeroDigitOf } from '../decimal-format.js';

export interface DigitPattern {
  /** The code point of the zero of its family of digits. */
  readonly zero: number;
  readonly mandatory: number;
  /** Mandatory and optional digits together. */
  readonly size: number;
  /** The separator that has this many digits to its right, or the empty string. */
  readonly separatorAt: (position: number) => string;
}

export const hasDigit = (token: string): boolean => /\p{Nd}/u.test(token);

/** `token` has a digit. Undefined if it is not a valid pattern. */
export function parseDigitPattern(token: string): DigitPattern | undefined {
  const roles = token.replace(/[^#]/gu, (character) =>
    hasDigit(character) ? '0' : /[\p{L}\p{N}]/u.test(character) ? 'x' : ',',
  );
  const zeros = new Set(token.match(/\p{Nd}/gu)?.map((digit) => zeroDigitOf(digit.codePointAt(0) as number)));
  if (zeros.size > 1 || !/^(?:#,?)*(?:0,?)*0$/.test(roles)) return undefined;

  const separators = new Map<number, string>();
  let size = 0;
  [...token].reverse().forEach((character, i) => (roles.at(-1 - i) === ',' ? separators.set(size, character) : size++));
  const [[interval, sign] = [0, '']] = separators;
  const isRegular =
    [...separators].every(([position, character], i) => position === interval * (i + 1) && character === sign) &&
    size <= interval * (separators.size + 1);
  return {
    zero: [...zeros][0] as number,
    mandatory: roles.split('0').length - 1,
    size,
    separatorAt: (position) => (isRegular && position % interval === 0 ? sign : (separators.get(position) ?? '')),
  };
}

/** `digits` are ASCII. */
export function writeDigits(digits: string, { zero, mandatory, separatorAt }: DigitPattern): string {
  const padded = digits.padStart(mandatory, '0');
  return Array.from(
    padded,
    (digit, i) => (i > 0 ? separatorAt(padded.length - i) : '') + String.fromCodePoint(zero + Number(digit)),
  ).join('');
}
