/** Arithmetic on numbers (Functions and Operators 3.1, section 4.2). */
import { TwigError } from '../../errors.js';
import { Atomic, atomize, xsDecimal, xsDouble, xsFloat, xsInteger, type Sequence } from '../model/item.js';
import { XNode } from '../model/node.js';
import { XS_BOOLEAN, XS_DECIMAL, XS_DOUBLE, XS_FLOAT, XS_INTEGER, XS_UNTYPED_ATOMIC } from '../types/atomic-type.js';
import { cast } from '../casting/cast.js';
import { Decimal } from '../types/values/decimal.js';
import { tryParseDouble } from '../types/values/double.js';
import {
  addIntegers,
  divideIntegers,
  multiplyIntegers,
  negateInteger,
  remainder,
  type Integer,
} from '../types/values/integer.js';
import { invalidValue } from '../types/lexical.js';
import { promotedType, toDecimal, toDouble } from '../types/numeric.js';
import { XPATH1_HINT } from '../xpath1-hint.js';
import type { ArithmeticOperator } from './arithmetic-operator.js';
import type { OperatorContext } from './context.js';
import { temporalArithmetic } from './temporal-arithmetic.js';

/** Untyped text as an operand of arithmetic, or compared with a number. */
export function untypedNumber(text: string): number {
  const value = tryParseDouble(text);
  if (value !== undefined) return value;
  throw invalidValue(text, XS_DOUBLE, `number() gives NaN for such text instead of failing. ${XPATH1_HINT}`);
}

/** The atomized operand of `op`, or null if it is empty. */
export function singleOperand(sequence: Sequence, op: string): Atomic | null {
  const values = atomize(sequence);
  if (values.length <= 1) return values[0] ?? null;
  const hint = sequence[0] instanceof XNode && /^(?:[-+*]|div|mod)$/.test(op) ? ` ${XPATH1_HINT}` : '';
  const message = `An operand of "${op}" must be one value, but there are ${values.length}. Pick one with [1].`;
  throw new TwigError('XPTY0004', message + hint);
}

export function arithmetic(op: ArithmeticOperator, a: Atomic, b: Atomic, context: OperatorContext): Atomic {
  if (a.type === XS_UNTYPED_ATOMIC) a = xsDouble(untypedNumber(a.value as string));
  if (b.type === XS_UNTYPED_ATOMIC) b = xsDouble(untypedNumber(b.value as string));
  if (!a.type.numeric || !b.type.numeric) {
    const result = temporalArithmetic(op, a, b, context.implicitTimezone);
    if (!result) throw undefinedOperator(op, [a, b]);
    return result;
  }
  const type = promotedType(a.type, b.type);
  if (type === XS_INTEGER) return integerArithmetic(op, a.value as Integer, b.value as Integer);
  if (type === XS_DECIMAL) return decimalArithmetic(op, toDecimal(a), toDecimal(b));
  const x = type === XS_FLOAT ? Math.fround(toDouble(a)) : toDouble(a);
  const y = type === XS_FLOAT ? Math.fround(toDouble(b)) : toDouble(b);
  const double = doubleArithmetic(op, x, y);
  const result = type === XS_FLOAT ? xsFloat(double) : xsDouble(double);
  if (op !== 'idiv') return result;
  if (y === 0) throw divisionByZero();
  if (Number.isFinite(result.value)) return cast(result, XS_INTEGER);
  throw new TwigError('FOAR0002', 'The result of "idiv" is NaN or infinite, which no integer is. Use "div".');
}

/** For `idiv`, the quotient before it is truncated. */
export function doubleArithmetic(op: ArithmeticOperator, x: number, y: number): number {
  switch (op) {
    case '+':
      return x + y;
    case '-':
      return x - y;
    case '*':
      return x * y;
    case 'div':
    case 'idiv':
      return x / y;
    case 'mod':
      return x % y;
  }
}

function integerArithmetic(op: ArithmeticOperator, x: Integer, y: Integer): Atomic {
  if (op === '+') return xsInteger(addIntegers(x, y));
  if (op === '-') return xsInteger(addIntegers(x, negateInteger(y)));
  if (op === '*') return xsInteger(multiplyIntegers(x, y));
  if (y === 0) throw divisionByZero();
  if (op === 'div') return xsDecimal(Decimal.of(x).dividedBy(Decimal.of(y)));
  return xsInteger(op === 'idiv' ? divideIntegers(x, y) : remainder(x, y));
}

function decimalArithmetic(op: ArithmeticOperator, x: Decimal, y: Decimal): Atomic {
  if (op === '+') return xsDecimal(x.plus(y));
  if (op === '-') return xsDecimal(x.minus(y));
  if (op === '*') return xsDecimal(x.times(y));
  if (y.sign() === 0) throw divisionByZero();
  if (op === 'idiv') return xsInteger(x.quotient(y));
  return xsDecimal(op === 'div' ? x.dividedBy(y) : x.modulo(y));
}

export function unaryPlus(a: Atomic): Atomic {
  return unaryOperand('+', a);
}

export function negate(a: Atomic): Atomic {
  const { type, value } = unaryOperand('-', a);
  if (type.family === 'integer') return xsInteger(negateInteger(value as Integer));
  return new Atomic(type, value instanceof Decimal ? value.negate() : -(value as number));
}

function unaryOperand(op: '+' | '-', a: Atomic): Atomic {
  if (a.type === XS_UNTYPED_ATOMIC) return xsDouble(untypedNumber(a.value as string));
  if (!a.type.numeric) throw undefinedOperator(op, [a]);
  return a;
}

function divisionByZero(): TwigError {
  return new TwigError('FOAR0001', 'Division by zero. Test the divisor first; "div" on xs:double gives INF instead.');
}

function undefinedOperator(op: ArithmeticOperator, operands: readonly Atomic[]): TwigError {
  let message = `"${op}" is not defined for ${operands.map(({ type }) => type.name).join(' and ')}.`;
  if (operands.every(({ type }) => type.numeric || type.textual || type === XS_BOOLEAN)) {
    message += ` Convert with number(), or join strings with "||".${op === 'idiv' ? '' : ` ${XPATH1_HINT}`}`;
  }
  return new TwigError('XPTY0004', message);
}
