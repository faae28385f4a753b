/** Trigonometric and exponential functions (Functions and Operators 3.1, section 4.8). */
import { xsDouble, type Atomic } from '../../model/item.js';
import { toDouble } from '../../types/numeric.js';
import { numberOf, optional } from '../arguments.js';
import type { Implementation, Library } from '../definition.js';

const unary = (compute: (x: number) => number): Implementation =>
  optional(({ value }) => xsDouble(compute(value as number)));

/** IEEE 754 gives 1 for powers of 1, and for -1 to an infinite power, where JavaScript gives NaN. */
function power(x: number, y: number): number {
  if (x === 1 || (x === -1 && Math.abs(y) === Infinity)) return 1;
  // `10 ** -5` is off in its last digit.
  return x === 10 && Number.isSafeInteger(y) ? Number(`1e${y}`) : x ** y;
}

export const MATH: Library = {
  'math:pi() as xs:double': () => [xsDouble(Math.PI)],
  'math:exp(xs:double?) as xs:double?': unary(Math.exp),
  'math:exp10(xs:double?) as xs:double?': unary((x) => power(10, x)),
  'math:log(xs:double?) as xs:double?': unary(Math.log),
  'math:log10(xs:double?) as xs:double?': unary(Math.log10),
  'math:pow(xs:double?, xs:numeric) as xs:double?': optional((x, [, [y]]) =>
    xsDouble(power(toDouble(x), toDouble(y as Atomic))),
  ),
  'math:sqrt(xs:double?) as xs:double?': unary(Math.sqrt),
  'math:sin(xs:double?) as xs:double?': unary(Math.sin),
  'math:cos(xs:double?) as xs:double?': unary(Math.cos),
  'math:tan(xs:double?) as xs:double?': unary(Math.tan),
  'math:asin(xs:double?) as xs:double?': unary(Math.asin),
  'math:acos(xs:double?) as xs:double?': unary(Math.acos),
  'math:atan(xs:double?) as xs:double?': unary(Math.atan),
  'math:atan2(xs:double, xs:double) as xs:double': ([y, x]) => [xsDouble(Math.atan2(numberOf(y), numberOf(x)))],
};
