/** The lexical forms of `xs:double` and `xs:float`. */
import { XS_DOUBLE } from '../atomic-type.js';
import { invalidValue, trimWhitespace } from '../lexical.js';
import { POWERS_OF_TEN } from './integer.js';

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** Reads forms like `12.50`. Both sides of the division are exact, so its result is the nearest double. */
function tryParseShortDecimal(text: string): number | undefined {
  if (text.length > 15) return undefined;
  let units = 0;
  let point = -1;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 48 && code <= 57) units = units * 10 + (code - 48);
    else if (code === 46 && point < 0) point = index;
    else return undefined;
  }
  if (point < 0) return text.length > 0 ? units : undefined;
  return text.length > 1 ? units / POWERS_OF_TEN[text.length - 1 - point] : undefined;
}

export function tryParseDouble(text: string): number | undefined {
  const short = tryParseShortDecimal(text);
  if (short !== undefined) return short;
  const trimmed = trimWhitespace(text);
  if (NUMBER.test(trimmed)) return Number(trimmed);
  return trimmed === 'INF' ? Infinity : trimmed === '-INF' ? -Infinity : trimmed === 'NaN' ? NaN : undefined;
}

export function parseDouble(text: string): number {
  const value = tryParseDouble(text);
  if (value === undefined) throw invalidValue(text, XS_DOUBLE, 'number() gives NaN for such text instead of failing.');
  return value;
}

export function formatDouble(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e-6 && size < 1e6) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0' : '0';
  if (!Number.isFinite(value)) return value > 0 ? 'INF' : value < 0 ? '-INF' : 'NaN';
  const [mantissa, exponent] = value.toExponential().split('e');
  return `${mantissa}${mantissa.includes('.') ? '' : '.0'}E${Number(exponent)}`;
}

/** The double with the fewest digits that rounds to this float, and so prints as the float should. */
export function shortenFloat(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  for (let digits = 1; ; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return shorter;
  }
}
