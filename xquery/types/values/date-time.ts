/** The values of the eight date and time types, as in XML Schema 1.0, which has no year 0000. */
import { TwigError } from '../../../errors.js';
import type { CalendarFamily } from '../atomic-type.js';
import { dateOfDay, dayNumber, daysInMonth } from './calendar.js';
import { Decimal } from './decimal.js';
import { SECONDS_PER_DAY } from './duration.js';
import { addIntegers, multiplyIntegers } from './integer.js';

/** Fields that a type lacks hold the reference values by which the specification compares it. */
export interface DateTime {
  /** Astronomical: 0 is written `-0001`. */
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly hour: number;
  readonly minute: number;
  readonly second: Decimal;
  /** In minutes east of UTC. */
  readonly timezone: number | null;
}

const MAX_YEAR = 999_999_999;
export const MAX_TIMEZONE = 14 * 60;

/** Y, M and D stand for the date's fields, and t for the time of day. */
const LAYOUTS: Record<CalendarFamily, string> = {
  dateTime: 'Y-M-DTt',
  date: 'Y-M-D',
  time: 't',
  gYearMonth: 'Y-M',
  gYear: 'Y',
  gMonthDay: '--M-D',
  gDay: '---D',
  gMonth: '--M',
};

const FIELD_PATTERNS: Record<string, string> = {
  Y: '(?<year>-?(?:[1-9]\\d{4,}|\\d{4}))',
  M: '(?<month>0[1-9]|1[0-2])',
  D: '(?<day>0[1-9]|[12]\\d|3[01])',
  t: '(?<hour>[01]\\d|2[0-4]):(?<minute>[0-5]\\d):(?<second>[0-5]\\d(?:\\.\\d+)?)',
};

const patterns: Partial<Record<CalendarFamily, RegExp>> = {};

function patternOf(family: CalendarFamily): RegExp {
  return (patterns[family] ??= new RegExp(
    `^${LAYOUTS[family].replace(/[YMDt]/g, (field) => FIELD_PATTERNS[field])}(?<zone>Z|[+-]\\d\\d:[0-5]\\d)?$`,
  ));
}

export function parseDateTime(text: string, family: CalendarFamily): DateTime | undefined {
  const fields = patternOf(family).exec(text)?.groups;
  if (!fields) return undefined;
  const written = Number(fields.year ?? 1972);
  const value: DateTime = {
    year: checkYear(written < 0 ? written + 1 : written),
    month: Number(fields.month ?? 1),
    day: Number(fields.day ?? 1),
    hour: Number(fields.hour ?? 0),
    minute: Number(fields.minute ?? 0),
    second: Decimal.parse(fields.second ?? '0') as Decimal,
    timezone: fields.zone ? parseTimezone(fields.zone) : null,
  };
  if (written === 0 || value.day > daysInMonth(value.year, value.month)) return undefined;
  if (Math.abs(value.timezone ?? 0) > MAX_TIMEZONE) return undefined;
  if (value.hour < 24) return value;
  if (value.minute !== 0 || value.second.sign() !== 0) return undefined;
  return restrictTo(addSeconds(value, Decimal.of(0)), family);
}

function parseTimezone(zone: string): number {
  if (zone === 'Z') return 0;
  const minutes = Number(zone.slice(1, 3)) * 60 + Number(zone.slice(4));
  return zone[0] === '-' ? 0 - minutes : minutes;
}

function checkYear(year: number): number {
  if (Math.abs(year) <= MAX_YEAR) return year;
  throw new TwigError('FODT0001', `The date is out of range: years run from -${MAX_YEAR} to ${MAX_YEAR}.`);
}

/** The year as it is written. */
export function yearOf({ year }: DateTime): number {
  return year > 0 ? year : year - 1;
}

const twoDigits = (field: number): string => (field < 10 ? `0${field}` : String(field));

export function formatDateTime(value: DateTime, family: CalendarFamily): string {
  let text = '';
  for (const field of LAYOUTS[family]) text += formatField(value, field);
  const { timezone } = value;
  if (!timezone) return timezone === 0 ? `${text}Z` : text;
  const size = Math.abs(timezone);
  return `${text}${timezone < 0 ? '-' : '+'}${twoDigits(Math.floor(size / 60))}:${twoDigits(size % 60)}`;
}

function formatField(value: DateTime, field: string): string {
  switch (field) {
    case 'Y':
      return (value.year > 0 ? '' : '-') + String(Math.abs(yearOf(value))).padStart(4, '0');
    case 'M':
      return twoDigits(value.month);
    case 'D':
      return twoDigits(value.day);
    case 't':
      return `${twoDigits(value.hour)}:${twoDigits(value.minute)}:${value.second.truncate() < 10 ? '0' : ''}${value.second}`;
    default:
      return field;
  }
}

/** Resets the fields that `family` lacks. */
export function restrictTo(value: DateTime, family: CalendarFamily): DateTime {
  const layout = LAYOUTS[family];
  const hasTime = layout.includes('t');
  return {
    year: layout.includes('Y') ? value.year : 1972,
    month: layout.includes('M') ? value.month : 1,
    day: layout.includes('D') ? value.day : 1,
    hour: hasTime ? value.hour : 0,
    minute: hasTime ? value.minute : 0,
    second: hasTime ? value.second : Decimal.of(0),
    timezone: value.timezone,
  };
}

/** Seconds since 1970-01-01T00:00:00Z. */
export function instantOf(value: DateTime, implicitTimezone: number): Decimal {
  const days = multiplyIntegers(dayNumber(value.year, value.month, value.day), SECONDS_PER_DAY);
  const minutes = value.hour * 60 + value.minute - (value.timezone ?? implicitTimezone);
  return Decimal.of(addIntegers(days, minutes * 60)).plus(value.second);
}

/** The clock in `timezone` at an instant. Without a timezone it is the clock in UTC. */
export function dateTimeAt(instant: Decimal, timezone: number | null): DateTime {
  const local = instant.plus(Decimal.of((timezone ?? 0) * 60));
  const whole = local.round(0, 'floor');
  const inDay = (whole.modulo(Decimal.of(SECONDS_PER_DAY)).toNumber() + SECONDS_PER_DAY) % SECONDS_PER_DAY;
  const days = whole.minus(Decimal.of(inDay)).quotient(Decimal.of(SECONDS_PER_DAY));
  const { year, month, day } = dateOfDay(Number(days));
  const second = local.minus(whole).plus(Decimal.of(inDay % 60));
  const minutes = Math.floor(inDay / 60);
  return { year: checkYear(year), month, day, hour: Math.floor(minutes / 60), minute: minutes % 60, second, timezone };
}

export function addSeconds(value: DateTime, seconds: Decimal): DateTime {
  return dateTimeAt(instantOf(value, 0).plus(seconds), value.timezone);
}

/** A day that the new month lacks becomes its last. */
export function addMonths(value: DateTime, months: number): DateTime {
  const total = value.year * 12 + value.month - 1 + months;
  const year = checkYear(Math.floor(total / 12));
  const month = total - year * 12 + 1;
  return { ...value, year, month, day: Math.min(value.day, daysInMonth(year, month)) };
}
