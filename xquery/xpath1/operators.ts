/** XPath 1.0's comparisons and arithmetic (its sections 3.4 and 3.5). */
import { Atomic, effectiveBoolean, stringOf, xsDouble, type Sequence } from '../model/item.js';
import type { ArithmeticOperator } from '../operators/arithmetic-operator.js';
import { doubleArithmetic } from '../operators/arithmetic.js';
import { holds, signOfDifference, type Comparison } from '../operators/compare.js';
import { XS_BOOLEAN } from '../types/atomic-type.js';
import { xpath1Number, xpath1NumberOf } from './conversions.js';

export function xpath1Arithmetic(op: ArithmeticOperator, left: Sequence, right: Sequence): Atomic {
  const result = doubleArithmetic(op, xpath1Number(left), xpath1Number(right));
  return xsDouble(op === 'idiv' ? Math.trunc(result) : result);
}

const isScalar = (value: Sequence): boolean => value.length === 1 && value[0] instanceof Atomic;
const isBoolean = ([first]: Sequence): boolean => first instanceof Atomic && first.type === XS_BOOLEAN;
const isNumber = ([first]: Sequence): boolean => first instanceof Atomic && first.type.numeric;

/** True if some pair satisfies `op`. Two node-sets cost the sum of their sizes, not the product. */
export function xpath1Compare(op: Comparison, left: Sequence, right: Sequence): boolean {
  const equality = op === 'eq' || op === 'ne';
  if (isBoolean(left) || isBoolean(right)) {
    // Only `<` and its kin keep a number or a string from becoming a boolean.
    const operand = (value: Sequence): number =>
      !equality && isScalar(value) ? xpath1Number(value) : Number(effectiveBoolean(value));
    return holds(op, signOfDifference(operand(left), operand(right)));
  }
  if (left.length === 0 || right.length === 0) return false;
  if (!equality) {
    const less = op === 'lt' || op === 'le';
    return holds(op, signOfDifference(extreme(left, less), extreme(right, !less)));
  }
  const valueOf = isNumber(left) || isNumber(right) ? xpath1NumberOf : stringOf;
  const [few, many] = left.length < right.length ? [left, right] : [right, left];
  const first = valueOf(few[0]);
  if (op === 'ne') return many.some((item) => valueOf(item) !== first) || few.some((item) => valueOf(item) !== first);
  if (few.length === 1) return many.some((item) => valueOf(item) === first);
  const values = new Set(few.map((item) => valueOf(item)));
  values.delete(NaN);
  return many.some((item) => values.has(valueOf(item)));
}

/** The least or greatest number. NaN only if all are. */
function extreme(items: Sequence, least: boolean): number {
  let best = NaN;
  for (const item of items) {
    const value = xpath1NumberOf(item);
    if (Number.isNaN(best) || (least ? value < best : value > best)) best = value;
  }
  return best;
}
