/** Functions on durations, dates and times (Functions and Operators 3.1, sections 8 and 9). */
import { TwigError } from '../../../errors.js';
import { Atomic, EMPTY, stringOf, xsDecimal, xsInteger, type Sequence } from '../../model/item.js';
import { XS_DATE_TIME, XS_DAY_TIME_DURATION, type CalendarFamily } from '../../types/atomic-type.js';
import {
  dateTimeAt,
  instantOf,
  MAX_TIMEZONE,
  restrictTo,
  yearOf,
  type DateTime,
} from '../../types/values/date-time.js';
import { Decimal } from '../../types/values/decimal.js';
import { Duration, type DurationComponents } from '../../types/values/duration.js';
import { optional, valueOf } from '../arguments.js';
import type { Implementation, Library } from '../definition.js';

export function timezoneDuration(minutes: number): Atomic {
  return new Atomic(XS_DAY_TIME_DURATION, new Duration(0, Decimal.of(minutes * 60)));
}

function timezoneOf(argument: Sequence): number | null {
  if (argument.length === 0) return null;
  const { seconds } = valueOf<Duration>(argument);
  const minutes = seconds.toNumber() / 60;
  if (seconds.scale === 0 && Number.isInteger(minutes) && Math.abs(minutes) <= MAX_TIMEZONE) return minutes;
  const message = `${stringOf(argument[0])} is not a timezone. It must be whole minutes from -PT14H to PT14H.`;
  throw new TwigError('FODT0003', message);
}

const numberItem = (value: number | Decimal): Atomic =>
  value instanceof Decimal ? xsDecimal(value) : xsInteger(value);

function component(name: keyof DurationComponents): Implementation {
  return optional(({ value }) => numberItem((value as Duration).components()[name]));
}

function field(name: 'month' | 'day' | 'hour' | 'minute' | 'second'): Implementation {
  return optional(({ value }) => numberItem((value as DateTime)[name]));
}

const year = optional(({ value }) => xsInteger(yearOf(value as DateTime)));

const timezone = optional(({ value }) => {
  const minutes = (value as DateTime).timezone;
  return minutes === null ? null : timezoneDuration(minutes);
});

const adjust = optional(({ type, value }, [, zone], context) => {
  const clock = value as DateTime;
  const target = zone ? timezoneOf(zone) : context.implicitTimezone;
  if (clock.timezone === null || target === null) return new Atomic(type, { ...clock, timezone: target });
  return new Atomic(type, restrictTo(dateTimeAt(instantOf(clock, 0), target), type.family as CalendarFamily));
});

export const DATES: Library = {
  'fn:years-from-duration(xs:duration?) as xs:integer?': component('years'),
  'fn:months-from-duration(xs:duration?) as xs:integer?': component('months'),
  'fn:days-from-duration(xs:duration?) as xs:integer?': component('days'),
  'fn:hours-from-duration(xs:duration?) as xs:integer?': component('hours'),
  'fn:minutes-from-duration(xs:duration?) as xs:integer?': component('minutes'),
  'fn:seconds-from-duration(xs:duration?) as xs:decimal?': component('seconds'),

  'fn:dateTime(xs:date?, xs:time?) as xs:dateTime?': ([dateArgument, timeArgument]) => {
    if (dateArgument.length === 0 || timeArgument.length === 0) return EMPTY;
    const date = valueOf<DateTime>(dateArgument);
    const { hour, minute, second, timezone } = valueOf<DateTime>(timeArgument);
    if (date.timezone !== null && timezone !== null && date.timezone !== timezone) {
      throw new TwigError('FORG0008', 'The date and the time have different timezones. Adjust one of them first.');
    }
    return [new Atomic(XS_DATE_TIME, { ...date, hour, minute, second, timezone: date.timezone ?? timezone })];
  },

  'fn:year-from-dateTime(xs:dateTime?) as xs:integer?': year,
  'fn:month-from-dateTime(xs:dateTime?) as xs:integer?': field('month'),
  'fn:day-from-dateTime(xs:dateTime?) as xs:integer?': field('day'),
  'fn:hours-from-dateTime(xs:dateTime?) as xs:integer?': field('hour'),
  'fn:minutes-from-dateTime(xs:dateTime?) as xs:integer?': field('minute'),
  'fn:seconds-from-dateTime(xs:dateTime?) as xs:decimal?': field('second'),
  'fn:timezone-from-dateTime(xs:dateTime?) as xs:dayTimeDuration?': timezone,
  'fn:year-from-date(xs:date?) as xs:integer?': year,
  'fn:month-from-date(xs:date?) as xs:integer?': field('month'),
  'fn:day-from-date(xs:date?) as xs:integer?': field('day'),
  'fn:timezone-from-date(xs:date?) as xs:dayTimeDuration?': timezone,
  'fn:hours-from-time(xs:time?) as xs:integer?': field('hour'),
  'fn:minutes-from-time(xs:time?) as xs:integer?': field('minute'),
  'fn:seconds-from-time(xs:time?) as xs:decimal?': field('second'),
  'fn:timezone-from-time(xs:time?) as xs:dayTimeDuration?': timezone,

  'fn:adjust-dateTime-to-timezone(xs:dateTime?, [xs:dayTimeDuration?]) as xs:dateTime?': adjust,
  'fn:adjust-date-to-timezone(xs:date?, [xs:dayTimeDuration?]) as xs:date?': adjust,
  'fn:adjust-time-to-timezone(xs:time?, [xs:dayTimeDuration?]) as xs:time?': adjust,
};
