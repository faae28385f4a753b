/** Formatting integers (Functions and Operators 3.1, section 4.6). The language is always English. */
import { TwigError } from '../../../errors.js';
import { negateInteger, type Integer } from '../../types/values/integer.js';
import { quoted } from '../../types/lexical.js';
import { stringResult, textOf, valueOf } from '../arguments.js';
import type { Library } from '../definition.js';
import { hasDigit, parseDigitPattern, writeDigits } from './digit-pattern.js';
import { alphabetic, cardinalWords, inCaseOf, MAX_ROMAN, ordinalSuffix, ordinalWords, roman } from './numbering.js';

/** `value` is not negative. Undefined for a bad pattern. A numbering that cannot show the value gives digits. */
export function formatInteger(value: Integer, token: string, ordinal: boolean, minimumDigits = 0): string | undefined {
  if (typeof value === 'number') {
    if (/^(?:w|W|Ww)$/.test(token)) return inCaseOf(token, ordinal ? ordinalWords(value) : cardinalWords(value));
    if (/^[aA]$/.test(token) && value > 0) return inCaseOf(token, alphabetic(value));
    if (/^[iI]$/.test(token) && value > 0 && value <= MAX_ROMAN) return inCaseOf(token, roman(value));
  }
  const pattern = parseDigitPattern(hasDigit(token) ? token : '1');
  const digits = String(value).padStart(minimumDigits, '0');
  return pattern && writeDigits(digits, pattern) + (ordinal ? ordinalSuffix(digits) : '');
}

export const FORMAT_INTEGER: Library = {
  'fn:format-integer(xs:integer?, xs:string, [xs:string?]) as xs:string': ([number, argument]) => {
    if (number.length === 0) return stringResult('');
    const value = valueOf<Integer>(number);
    const picture = textOf(argument);
    const end = picture.includes(';') ? picture.lastIndexOf(';') : picture.length;
    const modifier = picture.slice(end + 1);
    const text = formatInteger(
      value < 0 ? negateInteger(value) : value,
      picture.slice(0, end),
      modifier.startsWith('o'),
    );
    if (text === undefined || end === 0 || !/^(?:[co](?:\(.+\))?)?[at]?$/.test(modifier)) {
      throw new TwigError(
        'FODF1310',
        `The picture ${quoted(picture)} is not valid. Examples are "#,##0", "I" and "w;o".`,
      );
    }
    return stringResult(value < 0 ? `-${text}` : text);
  },
};
