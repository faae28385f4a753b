/** `fn:parse-ietf-date` (Functions and Operators 3.1, section 9.9.1): the dates of mail headers, HTTP and RSS. */
import { TwigError } from '../../../errors.js';
import { collapseWhitespace } from '../../model/whitespace.js';
import { XS_DATE_TIME } from '../../types/atomic-type.js';
import { Atomic } from '../../types/atomic.js';
import { quoted } from '../../types/lexical.js';
import { parseDateTime } from '../../types/values/date-time.js';
import { optional } from '../arguments.js';
import type { Library } from '../definition.js';

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
/** Hours west of UTC. */
const ZONES: Readonly<Record<string, number>> = {
  utc: 0,
  ut: 0,
  gmt: 0,
  est: 5,
  edt: 4,
  cst: 6,
  cdt: 5,
  mst: 7,
  mdt: 6,
  pst: 8,
  pdt: 7,
};

/** The two orders of the grammar, for text in lower case whose white space is collapsed. */
function grammar(): RegExp[] {
  const weekday = '(?:(?:mon|tue|wed|thu|fri|sat|sun|(?:mon|tues|wednes|thurs|fri|satur|sun)day),? )?';
  const separator = '(?: | ?- ?)';
  const day = '(?<day>\\d\\d?)';
  const month = `(?<month>${MONTHS.join('|')})`;
  const year = '(?<year>\\d\\d(?:\\d\\d)?)';
  const names = Object.keys(ZONES).join('|');
  const offset = `(?<sign>[+-])(?<zoneHour>\\d\\d?):?(?<zoneMinute>\\d\\d)?(?: ?\\( ?(?:${names}) ?\\))?`;
  const time = `(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d(?:\\.\\d+)?))?(?: ?(?:(?<zone>${names})|${offset}))?`;
  const orders = [
    `${day}${separator}${month}${separator}${year} ${time}`,
    `${month}${separator}${day} ${time} ${year}`,
  ];
  return orders.map((order) => new RegExp(`^${weekday}${order}$`));
}

let patterns: RegExp[] | undefined;

const twoDigits = (field: string | number): string => String(field).padStart(2, '0');

/** In the form of `xs:dateTime`, whose parser then checks the ranges. */
function lexicalForm(fields: Readonly<Record<string, string>>): string {
  const {
    year,
    month,
    day,
    hour,
    minute,
    second = '00',
    zone = 'utc',
    sign = '-',
    zoneHour,
    zoneMinute = '00',
  } = fields;
  const date = `${year.padStart(4, '19')}-${twoDigits(MONTHS.indexOf(month) + 1)}-${twoDigits(day)}`;
  return `${date}T${twoDigits(hour)}:${minute}:${second}${sign}${twoDigits(zoneHour ?? ZONES[zone])}:${zoneMinute}`;
}

function parseIetfDate(text: string): Atomic {
  const tidy = collapseWhitespace(text).toLowerCase();
  const fields = (patterns ??= grammar()).map((pattern) => pattern.exec(tidy)?.groups).find(Boolean);
  const value = fields && parseDateTime(lexicalForm(fields), 'dateTime');
  if (value) return new Atomic(XS_DATE_TIME, value);
  throw new TwigError(
    'FORG0010',
    `${quoted(text)} is not a valid date in a form such as "Wed, 6 Jun 2018 07:29:35 GMT".`,
  );
}

export const PARSE_IETF_DATE: Library = {
  'fn:parse-ietf-date(xs:string?) as xs:dateTime?': optional(({ value }) => parseIetfDate(value as string)),
};
