/** Formatting dates and times (Functions and Operators 3.1, section 9.8), in English and the ISO calendar. */
import { TwigError } from '../../../errors.js';
import { xsString } from '../../model/item.js';
import { XS_DATE, XS_TIME } from '../../types/atomic-type.js';
import { quoted } from '../../types/lexical.js';
import { dateOfDay, dayNumber } from '../../types/values/calendar.js';
import { yearOf, type DateTime } from '../../types/values/date-time.js';
import { optional, textOf } from '../arguments.js';
import type { Library } from '../definition.js';
import { hasDigit, parseDigitPattern, writeDigits } from '../numbers/digit-pattern.js';
import { formatInteger } from '../numbers/format-integer.js';
import { inCaseOf } from '../numbers/numbering.js';
import { badPicture, parseDatePicture, type Marker } from './date-picture.js';
import { localTime, type LocalTime } from './places.js';

const MONTHS = 'january february march april may june july august september october november december';
const WEEKDAYS = 'monday tuesday wednesday thursday friday saturday sunday';

/** The components that are numbers. A week belongs to the year and the month of its Thursday. */
function numbersOf(value: DateTime): Record<string, number> {
  const days = dayNumber(value.year, value.month, value.day);
  const weekday = (((days + 3) % 7) + 7) % 7;
  const thursday = dateOfDay(days - weekday + 3);
  return {
    Y: Math.abs(yearOf(value)),
    M: value.month,
    D: value.day,
    d: days - dayNumber(value.year, 1, 0),
    F: weekday + 1,
    W: Math.ceil((days - weekday + 3 - dayNumber(thursday.year, 1, 0)) / 7),
    w: Math.ceil(thursday.day / 7),
    H: value.hour,
    h: value.hour % 12 || 12,
    m: value.minute,
    s: Number(value.second.truncate()),
  };
}

function formatComponent(local: LocalTime, marker: Marker): string {
  const { value } = local;
  const { component, token, minimum, maximum } = marker;
  if (component === 'f') return formatFraction(value, marker);
  if (component === 'Z' || component === 'z')
    return (token === 'N' && local.zoneName) || formatTimezone(value.timezone, marker);
  const wantsName = /^(?:n|N|Nn)$/.test(token);
  const name = (text: string): string =>
    inCaseOf(
      wantsName ? token : 'n',
      text.length > maximum ? text.slice(0, Math.min(maximum, Math.max(minimum, 3))) : text,
    ).padEnd(minimum);
  if (component === 'P') return name(value.hour < 12 ? 'am' : 'pm');
  if (component === 'E') return name(value.year > 0 ? 'ad' : 'bc');
  if (component === 'C') return name('iso');

  let number = numbersOf(value)[component];
  if (wantsName && (component === 'M' || component === 'F'))
    return name((component === 'M' ? MONTHS : WEEKDAYS).split(' ')[number - 1]);
  if (component === 'Y') {
    // A year alone is cut to fit: `[Y01]` gives its last two digits.
    const size = hasDigit(token) ? (parseDigitPattern(token)?.size ?? 0) : 0;
    number %= 10 ** (maximum < Infinity || size < 2 ? maximum : Math.max(size, minimum));
  }
  return (formatInteger(number, token, marker.variant === 'o', minimum) ?? badPicture(token)).padEnd(minimum);
}

const reversed = (text: string): string => [...text].reverse().join('');

/** Fractional seconds are the mirror image of an integer. They are cut, never rounded. */
function formatFraction({ second }: DateTime, { token, hasWidth, minimum, maximum }: Marker): string {
  const pattern = parseDigitPattern(hasDigit(token) ? reversed(token) : '1') ?? badPicture(token);
  const most = pattern.size === 1 || hasWidth ? Math.max(maximum, pattern.mandatory) : pattern.size;
  const digits = (second.toString().split('.')[1] ?? '').slice(0, most).replace(/0+$/, '').padEnd(minimum, '0');
  return reversed(writeDigits(reversed(digits), pattern));
}

/** From 12 hours west to 12 east. */
const MILITARY_ZONES = 'YXWVUTSRQPONZABCDEFGHIKLM';

function formatTimezone(timezone: number | null, { component, token, variant }: Marker): string {
  if (timezone === null) return token === 'Z' ? 'J' : '';
  if (timezone === 0 && variant === 't') return 'Z';
  const letter = token === 'Z' ? MILITARY_ZONES[timezone / 60 + 12] : undefined;
  if (letter) return letter;

  const pattern = parseDigitPattern(hasDigit(token) ? token : '01:01') ?? badPicture(token);
  const hours = String(Math.floor(Math.abs(timezone) / 60));
  const minutes = String(Math.abs(timezone) % 60).padStart(2, '0');
  let digits = writeDigits(hours + minutes, pattern);
  if (pattern.size <= 2) {
    digits = writeDigits(hours, pattern) + (minutes === '00' ? '' : `:${writeDigits(minutes, pattern)}`);
  }
  return (component === 'z' ? 'GMT' : '') + (timezone < 0 ? '-' : '+') + digits;
}

/** The specification asks for a note in the result where another language or calendar was wanted. */
function fallbackNotes(language: string, calendar: string): string {
  const name = calendar.replace(/^Q\{\}/, '');
  if (!/^(?:[A-Z]{2,4}|(?:Q\{[^{}]+\}|\w+:)[A-Za-z_][\w.-]*|)$/.test(name)) {
    throw new TwigError('FOFD1340', `${quoted(calendar)} is not the name of a calendar. Use "ISO" or "AD".`);
  }
  return (/^(?:en\b|$)/i.test(language) ? '' : '[Language: en]') + (/^(?:AD|ISO|)$/.test(name) ? '' : '[Calendar: AD]');
}

const format = optional(({ type, value }, [, picture, language, calendar, place]) => {
  // A day, or a time of no day in particular, has no one offset at a place.
  const local = localTime(value as DateTime, type === XS_DATE || type === XS_TIME ? '' : textOf(place));
  const lacking = type === XS_DATE ? 'HhPmsf' : type === XS_TIME ? 'YMDdFWwE' : '';
  const parts = parseDatePicture(textOf(picture)).map((part) => {
    if (typeof part === 'string') return part;
    if (!lacking.includes(part.component)) return formatComponent(local, part);
    throw new TwigError(
      'FOFD1350',
      `An ${type.name} has no component [${part.component}]. Months are [M], and minutes [m].`,
    );
  });
  return xsString(fallbackNotes(textOf(language), textOf(calendar)) + parts.join(''));
});

export const FORMAT_DATE: Library = {
  'fn:format-dateTime(xs:dateTime?, xs:string) as xs:string?': format,
  'fn:format-dateTime(xs:dateTime?, xs:string, xs:string?, xs:string?, xs:string?) as xs:string?': format,
  'fn:format-date(xs:date?, xs:string) as xs:string?': format,
  'fn:format-date(xs:date?, xs:string, xs:string?, xs:string?, xs:string?) as xs:string?': format,
  'fn:format-time(xs:time?, xs:string) as xs:string?': format,
  'fn:format-time(xs:time?, xs:string, xs:string?, xs:string?, xs:string?) as xs:string?': format,
};
