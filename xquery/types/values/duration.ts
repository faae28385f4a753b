import { TwigError } from '../../../errors.js';
import type { Family } from '../atomic-type.js';
import { Decimal } from './decimal.js';

const LEXICAL = /^(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

export const SECONDS_PER_DAY = 86_400;

/** Each has the sign of the whole. */
export interface DurationComponents {
  readonly years: number;
  readonly months: number;
  readonly days: number;
  readonly hours: number;
  readonly minutes: number;
  readonly seconds: Decimal;
}

/** The value of all three duration types. Months and seconds never differ in sign. */
export class Duration {
  readonly months: number;
  readonly seconds: Decimal;

  constructor(months: number, seconds = Decimal.of(0)) {
    if (!Number.isSafeInteger(months) || Math.abs(seconds.toNumber()) >= 2 ** 63) throw durationOverflow();
    this.months = months + 0;
    this.seconds = seconds;
  }

  static parse(text: string, family: Family): Duration | undefined {
    const match = LEXICAL.exec(text);
    if (!match) return undefined;
    const [, negative, years, months, days, hours, minutes, seconds] = match;
    if (family === 'dayTimeDuration' && (years ?? months)) return undefined;
    if (family === 'yearMonthDuration' && (days ?? hours ?? minutes ?? seconds)) return undefined;
    const part = (digits = '0', unit = 1): Decimal => (Decimal.parse(digits) as Decimal).times(Decimal.of(unit));
    const allMonths = Number(years ?? 0) * 12 + Number(months ?? 0);
    const allSeconds = part(days, SECONDS_PER_DAY).plus(part(hours, 3600)).plus(part(minutes, 60)).plus(part(seconds));
    return negative ? new Duration(-allMonths, allSeconds.negate()) : new Duration(allMonths, allSeconds);
  }

  negate(): Duration {
    return new Duration(-this.months, this.seconds.negate());
  }

  components(): DurationComponents {
    const day = Decimal.of(SECONDS_PER_DAY);
    const inDay = Number(this.seconds.modulo(day).truncate());
    return {
      years: Math.trunc(this.months / 12),
      months: this.months % 12,
      days: Number(this.seconds.quotient(day)),
      hours: Math.trunc(inDay / 3600),
      minutes: Math.trunc(inDay / 60) % 60,
      seconds: this.seconds.modulo(Decimal.of(60)),
    };
  }

  format(family: Family): string {
    if (this.months < 0 || this.seconds.sign() < 0) return `-${this.negate().format(family)}`;
    const { years, months, days, hours, minutes, seconds } = this.components();
    const part = (amount: number | Decimal, unit: string): string => (String(amount) === '0' ? '' : `${amount}${unit}`);
    const date = part(years, 'Y') + part(months, 'M') + part(days, 'D');
    const time = part(hours, 'H') + part(minutes, 'M') + part(seconds, 'S');
    if (date || time) return `P${date}${time && 'T'}${time}`;
    return family === 'yearMonthDuration' ? 'P0M' : 'PT0S';
  }
}

export function durationOverflow(): TwigError {
  return new TwigError('FODT0002', 'The duration is too long: it may have 2^53 months and 2^63 seconds.');
}
