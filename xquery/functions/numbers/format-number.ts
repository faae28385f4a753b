/** Formatting numbers (Functions and Operators 3.1, section 4.7.5). */
import { TwigError } from '../../../errors.js';
import { xsDouble, type Atomic, type Sequence } from '../../model/item.js';
import { XS_DOUBLE, XS_FLOAT } from '../../types/atomic-type.js';
import { Decimal } from '../../types/values/decimal.js';
import { shortenFloat } from '../../types/values/double.js';
import { quoted, splitQName, trimWhitespace } from '../../types/lexical.js';
import { toDecimal, toDouble } from '../../types/numeric.js';
import { stringResult, textOf } from '../arguments.js';
import type { CallContext, DecimalFormatProperties } from '../context.js';
import { DEFAULT_FORMAT, type DecimalFormat } from '../decimal-format.js';
import type { Library } from '../definition.js';
import { analysePicture, type SubPicture } from './picture.js';

function declaredFormat(argument: Sequence | undefined, context: CallContext): DecimalFormatProperties | undefined {
  if (!argument?.length) return context.decimalFormats.get('');
  const text = trimWhitespace(textOf(argument));
  const name = splitQName(text);
  const key = name ? `Q{${name.prefix && context.namespaces.get(name.prefix)}}${name.local}` : text;
  const declared = key === '' ? undefined : context.decimalFormats.get(key);
  if (declared) return declared;
  throw new TwigError('FODF1280', `There is no decimal format ${quoted(text)}. Use "declare decimal-format" first.`);
}

type Formatter = (number: Atomic) => string;

/** A query nearly always formats a whole column one way. */
let last: { picture: string; declared: DecimalFormatProperties | undefined; formatter: Formatter } | undefined;

function formatterFor(picture: string, declared: DecimalFormatProperties | undefined): Formatter {
  if (last?.picture === picture && last.declared === declared) return last.formatter;
  const format = { ...DEFAULT_FORMAT, ...declared };
  const { positive, negative } = analysePicture(picture, format);
  const formatter: Formatter = (number) => {
    const double = toDouble(number);
    if (Number.isNaN(double)) return format.NaN;
    const part = double < 0 || Object.is(double, -0) ? negative : positive;
    const size = magnitude(number, part.shift);
    return part.prefix + (size ? formatDigits(size, part, format) : format.infinity) + part.suffix;
  };
  last = { picture, declared, formatter };
  return formatter;
}

/** The absolute value times 10^`shift`, or null if that is infinite in the number's type. */
function magnitude(number: Atomic, shift: number): Decimal | null {
  if (number.type !== XS_DOUBLE && number.type !== XS_FLOAT) return toDecimal(number).abs().shift(shift);
  const scaled = Math.abs(number.value as number) * 10 ** shift;
  const double = number.type === XS_FLOAT ? shortenFloat(Math.fround(scaled)) : scaled;
  return double === Infinity ? null : Decimal.shortest(double);
}

function formatDigits(size: Decimal, part: SubPicture, format: DecimalFormat): string {
  const zero = format['zero-digit'].codePointAt(0) as number;
  const write = (digits: string, isGroupBefore: (index: number) => boolean): string => {
    let text = '';
    for (let i = 0; i < digits.length; i++) {
      if (i > 0 && isGroupBefore(i)) text += format['grouping-separator'];
      text += String.fromCodePoint(zero + Number(digits[i]));
    }
    return text;
  };

  const isScaled = part.minimumExponentSize > 0 && size.sign() !== 0;
  const exponent = isScaled ? String(size.units).length - size.scale - part.scalingFactor : 0;
  const [whole, rest = ''] = size.shift(-exponent).round(part.maximumFractionSize, 'half-even').toString().split('.');
  const integer = (whole === '0' ? '' : whole).padStart(part.minimumIntegerSize, '0');
  const fraction = rest.padEnd(part.minimumFractionSize, '0');

  let text = write(integer, (i) => part.isIntegerGroup(integer.length - i));
  if (fraction) text += format['decimal-separator'] + write(fraction, part.isFractionGroup);
  if (part.minimumExponentSize === 0) return text;
  const exponentDigits = write(String(Math.abs(exponent)).padStart(part.minimumExponentSize, '0'), () => false);
  return text + format['exponent-separator'] + (exponent < 0 ? format['minus-sign'] : '') + exponentDigits;
}

export const FORMAT_NUMBER: Library = {
  'fn:format-number(xs:numeric?, xs:string, [xs:string?]) as xs:string': ([[number], picture, name], context) =>
    stringResult(formatterFor(textOf(picture), declaredFormat(name, context))((number as Atomic) ?? xsDouble(NaN))),
};
