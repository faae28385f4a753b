/** The `place` argument of the formatting functions, where it is a time zone such as `Europe/Paris`. */
import { dateTimeAt, instantOf, type DateTime } from '../../types/values/date-time.js';

/** `Date` reaches this far from 1970, in milliseconds. */
const LATEST_INSTANT = 8.64e15;

/** English has names for the zones of America in the one and of Europe in the other. */
const NAMING_LOCALES = ['en-US', 'en-GB'];

interface Zone {
  readonly offset: Intl.DateTimeFormat;
  readonly names: readonly Intl.DateTimeFormat[];
}

/** The last one is kept, since a query formats many values for one place. */
let last: { readonly place: string; readonly zone: Zone | null } = { place: '', zone: null };

function findZone(timeZone: string): Zone | null {
  // A country's code is a place too, and some of those are also old names of zones.
  if (!timeZone.includes('/') && timeZone !== 'UTC') return null;
  try {
    return {
      offset: new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
      names: NAMING_LOCALES.map((locale) => new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: 'short' })),
    };
  } catch (error) {
    if (error instanceof RangeError) return null;
    throw error;
  }
}

export interface LocalTime {
  readonly value: DateTime;
  /** Such as `CET`. */
  readonly zoneName?: string;
}

/** The clock at that place. A value without a timezone stays as it is, and so does any for an unknown place. */
export function localTime(value: DateTime, place: string): LocalTime {
  if (place !== last.place) last = { place, zone: findZone(place) };
  const { zone } = last;
  if (zone === null || value.timezone === null) return { value };
  const instant = instantOf(value, 0);
  const milliseconds = instant.toNumber() * 1000;
  if (Math.abs(milliseconds) > LATEST_INSTANT) return { value };

  const describe = (format: Intl.DateTimeFormat): string =>
    format.formatToParts(milliseconds).find(({ type }) => type === 'timeZoneName')!.value;
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d+):(\d+)/.exec(describe(zone.offset)) ?? [];
  const size = Number(hours) * 60 + Number(minutes);
  return {
    value: dateTimeAt(instant, sign === '-' ? 0 - size : size),
    get zoneName() {
      return zone.names.map(describe).find((name) => !/\d/.test(name));
    },
  };
}
