/** Casting (Functions and Operators 3.1, section 19). */
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import { Atomic, stringOf, xsDecimal, xsDouble, xsInteger } from '../model/item.js';
import { collapseWhitespace } from '../model/whitespace.js';
import {
  isCalendar,
  isDuration,
  XS_BOOLEAN,
  XS_DATE,
  XS_DATE_TIME,
  XS_DECIMAL,
  XS_DOUBLE,
  XS_NUMERIC,
  XS_QNAME,
  XS_TIME,
  type AtomicType,
  type CalendarFamily,
} from '../types/atomic-type.js';
import type { AtomicValue } from '../types/atomic.js';
import { parseDateTime, restrictTo, type DateTime } from '../types/values/date-time.js';
import { Decimal } from '../types/values/decimal.js';
import { tryParseDouble } from '../types/values/double.js';
import { Duration } from '../types/values/duration.js';
import { isInRange, restrictString } from './facets.js';
import { integerFromDigits, narrow, tryParseSafeInteger, type Integer } from '../types/values/integer.js';
import { invalidValue, splitQName, trimWhitespace, type PrefixResolver } from '../types/lexical.js';
import { toDecimal, toDouble } from '../types/numeric.js';

export function cast(source: Atomic, target: AtomicType, resolvePrefix?: PrefixResolver): Atomic {
  if (source.type === target) return source;
  if (target === XS_NUMERIC) return source.type.numeric ? source : cast(source, XS_DOUBLE);
  const value = castValue(source, target, resolvePrefix);
  if (value === undefined) throw invalidValue(stringOf(source), target);
  return new Atomic(target, value);
}

export function castable(source: Atomic, target: AtomicType, resolvePrefix?: PrefixResolver): boolean {
  try {
    return (
      source.type === target ||
      castValue(source, target === XS_NUMERIC ? XS_DOUBLE : target, resolvePrefix) !== undefined
    );
  } catch (error) {
    if (error instanceof TwigError) return false;
    throw error;
  }
}

/** `text` is an integer, decimal or double literal of the query language. */
export function numericLiteral(text: string): Atomic {
  if (/e/i.test(text)) return xsDouble(Number(text));
  return text.includes('.') ? xsDecimal(Decimal.parse(text) as Decimal) : xsInteger(integerFromDigits(text));
}

/** Undefined for a value that the target lacks. That is the common failure, so it costs no exception. */
function castValue(source: Atomic, target: AtomicType, resolvePrefix?: PrefixResolver): AtomicValue | undefined {
  const { type, value } = source;
  if (target.family === 'string') return restrictString(stringOf(source), target);
  if (target.family === 'untypedAtomic') return stringOf(source);
  let result: AtomicValue | undefined;
  if (type.family === 'string' || type.family === 'untypedAtomic') {
    result = parse(trimWhitespace(value as string), target, resolvePrefix);
  } else {
    result = convertValue(source, target);
  }
  if (target.family === 'integer' && result !== undefined && !isInRange(result as Integer, target)) return undefined;
  return result;
}

function parse(text: string, target: AtomicType, resolvePrefix?: PrefixResolver): AtomicValue | undefined {
  switch (target.family) {
    case 'double':
      return tryParseDouble(text);
    case 'decimal':
      return Decimal.parse(text);
    case 'integer':
      return tryParseSafeInteger(text) ?? (/^[+-]?\d+$/.test(text) ? integerFromDigits(text) : undefined);
    case 'float': {
      const double = tryParseDouble(text);
      return double && Math.fround(double);
    }
    case 'boolean':
      return tryParseBoolean(text);
    case 'anyURI':
      return /^:|%(?![0-9a-fA-F]{2})/.test(text) ? undefined : collapseWhitespace(text);
    case 'hexBinary':
      return text.length % 2 === 0 && /^[0-9a-fA-F]*$/.test(text) ? Buffer.from(text, 'hex') : undefined;
    case 'base64Binary': {
      // Node decodes anything. Valid text is exactly what encodes back to itself.
      const digits = text.replace(/[ \t\n\r]/g, '');
      const bytes = Buffer.from(digits, 'base64');
      return bytes.toString('base64') === digits ? bytes : undefined;
    }
    case 'QName':
      return parseQName(text, resolvePrefix);
    default:
      if (isDuration(target)) return Duration.parse(text, target.family);
      if (isCalendar(target)) return parseDateTime(text, target.family as CalendarFamily);
      throw new TwigError('XPST0080', `Nothing can be cast to the abstract type ${target.name}.`);
  }
}

export function tryParseBoolean(text: string): boolean | undefined {
  const word = trimWhitespace(text);
  if (word === 'true' || word === '1') return true;
  return word === 'false' || word === '0' ? false : undefined;
}

/** Undefined unless `text` is a lexical QName. */
export function parseQName(text: string, resolvePrefix?: PrefixResolver): QName | undefined {
  const name = splitQName(text);
  if (!name) return undefined;
  const uri = resolvePrefix?.(name.prefix) ?? '';
  if (uri || !name.prefix) return { uri, local: name.local, prefix: name.prefix };
  throw new TwigError('FONS0004', `The prefix of the ${XS_QNAME.name} "${text}" is not bound to a namespace.`);
}

function convertValue(source: Atomic, target: AtomicType): AtomicValue {
  const { type, value } = source;
  if (type.numeric && target.numeric) return convertNumber(source, target);
  if (type === XS_BOOLEAN && target.numeric) return convertNumber(xsInteger(value ? 1 : 0), target);
  if (type.numeric && target === XS_BOOLEAN) return Boolean(value instanceof Decimal ? value.sign() : value);
  if (value instanceof Duration && isDuration(target)) {
    if (target.family === 'yearMonthDuration') return new Duration(value.months);
    return target.family === 'dayTimeDuration' ? new Duration(0, value.seconds) : value;
  }
  if (isCalendar(target) && (type === XS_DATE_TIME || (type === XS_DATE && target !== XS_TIME))) {
    return restrictTo(value as DateTime, target.family as CalendarFamily);
  }
  if (type.family.endsWith('Binary') && target.family.endsWith('Binary')) return value;
  throw new TwigError('XPTY0004', `A value of type ${type.name} cannot be cast to ${target.name}.`);
}

function convertNumber(source: Atomic, target: AtomicType): AtomicValue {
  if (target.family === 'double') return toDouble(source);
  if (target.family === 'float') return Math.fround(toDouble(source));
  if (source.type.family === 'integer' || source.type === XS_DECIMAL) {
    return target === XS_DECIMAL ? toDecimal(source) : toDecimal(source).truncate();
  }
  const double = source.value as number;
  if (!Number.isFinite(double))
    throw new TwigError('FOCA0002', `${stringOf(source)} cannot be cast to ${target.name}.`);
  if (target === XS_DECIMAL) return Decimal.exactly(double);
  return Math.abs(double) <= Number.MAX_SAFE_INTEGER ? Math.trunc(double) + 0 : narrow(BigInt(double));
}
