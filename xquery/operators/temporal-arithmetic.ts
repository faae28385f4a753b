/** Arithmetic on durations, dates and times (Functions and Operators 3.1, sections 8.4 and 9.7). */
import { TwigError } from '../../errors.js';
import { Atomic, xsDecimal } from '../model/item.js';
import {
  XS_DATE,
  XS_DATE_TIME,
  XS_DAY_TIME_DURATION,
  XS_DOUBLE,
  XS_FLOAT,
  XS_TIME,
  XS_YEAR_MONTH_DURATION,
  type CalendarFamily,
} from '../types/atomic-type.js';
import { addMonths, addSeconds, instantOf, restrictTo, type DateTime } from '../types/values/date-time.js';
import { Decimal } from '../types/values/decimal.js';
import { Duration, durationOverflow, SECONDS_PER_DAY } from '../types/values/duration.js';
import { toDecimal, toDouble } from '../types/numeric.js';
import type { ArithmeticOperator } from './arithmetic-operator.js';

const isSpan = ({ type }: Atomic): boolean => type === XS_YEAR_MONTH_DURATION || type === XS_DAY_TIME_DURATION;
const isMoment = ({ type }: Atomic): boolean => type === XS_DATE_TIME || type === XS_DATE || type === XS_TIME;

/** Undefined if the operator does not apply to these types. */
export function temporalArithmetic(
  op: ArithmeticOperator,
  a: Atomic,
  b: Atomic,
  implicitTimezone: number,
): Atomic | undefined {
  if ((op === '+' && isMoment(b)) || (op === '*' && a.type.numeric)) [a, b] = [b, a];
  if (isMoment(a)) {
    if (isSpan(b) && op === '+') return move(a, b, b.value as Duration);
    if (isSpan(b) && op === '-') return move(a, b, (b.value as Duration).negate());
    if (a.type !== b.type || op !== '-') return undefined;
    const [end, start] = [a, b].map(({ value }) => instantOf(value as DateTime, implicitTimezone));
    return new Atomic(XS_DAY_TIME_DURATION, new Duration(0, end.minus(start)));
  }
  if (!isSpan(a)) return undefined;
  if (b.type.numeric && (op === '*' || op === 'div')) return scale(op, a, b);
  if (a.type !== b.type) return undefined;
  if (op === '+') return withLength(a, lengthOf(a).plus(lengthOf(b)));
  if (op === '-') return withLength(a, lengthOf(a).minus(lengthOf(b)));
  if (op !== 'div') return undefined;
  if (lengthOf(b).sign() === 0) throw new TwigError('FOAR0001', 'Division by a duration of zero.');
  return xsDecimal(lengthOf(a).dividedBy(lengthOf(b)));
}

/** In months or in seconds, by the type. */
function lengthOf(span: Atomic): Decimal {
  const { months, seconds } = span.value as Duration;
  return span.type === XS_YEAR_MONTH_DURATION ? Decimal.of(months) : seconds;
}

function withLength({ type }: Atomic, length: Decimal): Atomic {
  if (type === XS_DAY_TIME_DURATION) return new Atomic(type, new Duration(0, length));
  return new Atomic(type, new Duration(length.round(0, 'half-ceiling').toNumber()));
}

function scale(op: '*' | 'div', span: Atomic, number: Atomic): Atomic {
  const double = toDouble(number);
  if (Number.isNaN(double)) throw new TwigError('FOCA0005', 'A duration cannot be multiplied or divided by NaN.');
  if (op === '*' ? !Number.isFinite(double) : double === 0) throw durationOverflow();
  if (!Number.isFinite(double)) return withLength(span, Decimal.of(0));
  const factor = number.type === XS_DOUBLE || number.type === XS_FLOAT ? Decimal.shortest(double) : toDecimal(number);
  const length = op === '*' ? lengthOf(span).times(factor) : lengthOf(span).dividedBy(factor);
  return withLength(span, length.round(9, 'half-even'));
}

function move(moment: Atomic, span: Atomic, { months, seconds }: Duration): Atomic | undefined {
  const { type } = moment;
  const value = moment.value as DateTime;
  if (span.type === XS_YEAR_MONTH_DURATION) {
    return type === XS_TIME ? undefined : new Atomic(type, addMonths(value, months));
  }
  const moved = addSeconds(value, type === XS_TIME ? seconds.modulo(Decimal.of(SECONDS_PER_DAY)) : seconds);
  return new Atomic(type, restrictTo(moved, type.family as CalendarFamily));
}
