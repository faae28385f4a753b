/** Trigonometric and exponential functions (Functions and Operators 3.1, section 4.8). */
import type { Library } from '../definition.js';

/** IEEE 754 gives 1 for powers of 1, and for -1 to an infinite power, where JavaScript gives NaN. */
function power(x: number, y: number): number {
  if (x === 1 || (x === -1 && Math.abs(y) === Infinity)) return 1;
  // `10 ** -5` is off in its last digit.
  return x === 10 && Number.isSafeInteger(y) ? Number(`1e${y}`) : x ** y;
}

export const MATH: Library = {
  'math:pi() as xs:double': { kernel: () => Math.PI },
  'math:exp(xs:double?) as xs:double?': { kernel: Math.exp },
  'math:exp10(xs:double?) as xs:double?': { kernel: (x: number) => power(10, x) },
  'math:log(xs:double?) as xs:double?': { kernel: Math.log },
  'math:log10(xs:double?) as xs:double?': { kernel: Math.log10 },
  'math:pow(xs:double?, xs:numeric) as xs:double?': { kernel: power },
  'math:sqrt(xs:double?) as xs:double?': { kernel: Math.sqrt },
  'math:sin(xs:double?) as xs:double?': { kernel: Math.sin },
  'math:cos(xs:double?) as xs:double?': { kernel: Math.cos },
  'math:tan(xs:double?) as xs:double?': { kernel: Math.tan },
  'math:asin(xs:double?) as xs:double?': { kernel: Math.asin },
  'math:acos(xs:double?) as xs:double?': { kernel: Math.acos },
  'math:atan(xs:double?) as xs:double?': { kernel: Math.atan },
  'math:atan2(xs:double, xs:double) as xs:double': { kernel: Math.atan2 },
};
