/** Decimal formats (Functions and Operators 3.1, section 4.7.1). */
import { TwigError } from '../../errors.js';
import type { DecimalFormatProperties } from './context.js';

export const DEFAULT_FORMAT = {
  'decimal-separator': '.',
  'grouping-separator': ',',
  'exponent-separator': 'e',
  'pattern-separator': ';',
  'minus-sign': '-',
  'zero-digit': '0',
  'per-mille': '‰',
  percent: '%',
  digit: '#',
  infinity: 'Infinity',
  NaN: 'NaN',
};

export type DecimalFormat = Readonly<typeof DEFAULT_FORMAT>;

/** The zero of a digit's family: the start of its run of digits, or a multiple of ten after that. */
export function zeroDigitOf(code: number): number | undefined {
  let run = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(code - run))) run++;
  return run === 0 ? undefined : code - ((run - 1) % 10);
}

/** Throws the static error that a `declare decimal-format` with these properties deserves, if any. */
export function checkDecimalFormat(properties: DecimalFormatProperties): void {
  const { infinity: _infinity, NaN: _nan, ...characters } = { ...DEFAULT_FORMAT, ...properties };
  for (const [name, value] of Object.entries(characters)) {
    if ([...value].length !== 1) throw new TwigError('XQST0097', `The property ${name} must be one character.`);
  }
  const { 'minus-sign': _minus, 'zero-digit': zeroDigit, ...signs } = characters;
  const zero = zeroDigit.codePointAt(0) as number;
  if (zeroDigitOf(zero) !== zero)
    throw new TwigError('XQST0097', 'The property zero-digit must be a Unicode digit zero.');
  const used = new Set(Array.from({ length: 10 }, (_, digit) => String.fromCodePoint(zero + digit)));
  for (const sign of Object.values(signs)) {
    if (used.has(sign)) throw new TwigError('XQST0098', `The decimal format gives "${sign}" two meanings. Change one.`);
    used.add(sign);
  }
}
