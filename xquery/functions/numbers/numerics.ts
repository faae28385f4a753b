/** Functions on numeric values (Functions and Operators 3.1, sections 4.4 and 4.5). */
import { xsDecimal, xsDouble, xsFloat, xsInteger, type Atomic } from '../../model/item.js';
import { XS_ANY_URI, XS_BOOLEAN, XS_DECIMAL, XS_DOUBLE, XS_FLOAT } from '../../types/atomic-type.js';
import { Decimal, type Rounding } from '../../types/values/decimal.js';
import { tryParseDouble } from '../../types/values/double.js';
import { toDecimal, toDouble } from '../../types/numeric.js';
import { numberOf, optional } from '../arguments.js';
import type { Library, WithKernel } from '../definition.js';

/** Applies an operation in the number's own primitive type. */
function transform(number: Atomic, onDouble: (x: number) => number, onDecimal: (x: Decimal) => Decimal): Atomic {
  if (number.type === XS_DOUBLE) return xsDouble(onDouble(number.value as number));
  if (number.type === XS_FLOAT) return xsFloat(onDouble(number.value as number));
  const result = onDecimal(toDecimal(number));
  return number.type === XS_DECIMAL ? xsDecimal(result) : xsInteger(result.units);
}

/** By its exact value: 35.425e0 lies below the tie. A zero keeps the sign. */
function roundDouble(x: number, precision: number, mode: Rounding): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  if (precision >= 0 && precision <= 15) {
    // Far from a tie, the error of scaling cannot change the outcome.
    const unit = 10 ** precision;
    const nearest = Math.round(x * unit);
    if (Math.abs(nearest) < 1e12 && Math.abs(x * unit - nearest) < 0.499) return nearest / unit;
  }
  return Decimal.exactly(x).round(precision, mode).toNumber() || (x < 0 ? -0 : 0);
}

function rounding(mode: Rounding, toWhole = (x: number): number => roundDouble(x, 0, mode)): WithKernel {
  const general = optional((number, [, digits]) => {
    const precision = digits ? numberOf(digits) : 0;
    const onDouble = precision === 0 ? toWhole : (x: number): number => roundDouble(x, precision, mode);
    return transform(number, onDouble, (x) => x.round(precision, mode));
  });
  return { kernel: toWhole, only: 'double', general };
}

function textAsNumber(text: string): number {
  return tryParseDouble(text) ?? NaN;
}

function asNumber(item: Atomic | undefined): number {
  if (!item || item.type === XS_ANY_URI) return NaN;
  if (typeof item.value === 'string') return textAsNumber(item.value);
  if (item.type === XS_BOOLEAN) return Number(item.value);
  return item.type.numeric ? toDouble(item) : NaN;
}

export const NUMERICS: Library = {
  'fn:abs(xs:numeric?) as xs:numeric?': {
    kernel: Math.abs,
    only: 'double',
    general: optional((number) => transform(number, Math.abs, (x) => x.abs())),
  },
  'fn:ceiling(xs:numeric?) as xs:numeric?': rounding('ceiling', Math.ceil),
  'fn:floor(xs:numeric?) as xs:numeric?': rounding('floor', Math.floor),
  'fn:round(xs:numeric?, [xs:integer]) as xs:numeric?': rounding('half-ceiling', Math.round),
  'fn:round-half-to-even(xs:numeric?, [xs:integer]) as xs:numeric?': rounding('half-even'),
  'fn:number(xs:anyAtomicType? = .) as xs:double': {
    kernel: textAsNumber,
    only: 'string',
    general: ([[item]]) => [xsDouble(asNumber(item as Atomic | undefined))],
  },
};
