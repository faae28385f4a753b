/** Numbers straight from UTF-8, for the spellings that mean the same in XPath 1.0, `xs:decimal` and `xs:double`. */
import { isWhitespace } from '../../xml/names.js';

const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/** The value of digits with an optional minus sign, decimal point and surrounding whitespace. NaN for anything else. */
export function plainNumber(bytes: Buffer, start: number, end: number): number {
  while (start < end && isWhitespace(bytes[start])) start++;
  while (start < end && isWhitespace(bytes[end - 1])) end--;
  const negative = start < end && bytes[start] === 45;
  let mantissa = 0;
  let digits = 0;
  let point = -1;
  for (let at = negative ? start + 1 : start; at < end; at++) {
    const digit = bytes[at] - 48;
    if (digit >= 0 && digit <= 9) {
      mantissa = mantissa * 10 + digit;
      digits++;
    } else if (bytes[at] === 46 && point < 0) {
      point = digits;
    } else {
      return NaN;
    }
  }
  if (digits === 0) return NaN;
  if (digits >= POWERS_OF_TEN.length) return Number(bytes.toString('latin1', start, end));
  // Both operands are exact, so the quotient is correctly rounded.
  const value = point < 0 ? mantissa : mantissa / POWERS_OF_TEN[digits - point];
  return negative ? -value : value;
}
