/** The proleptic Gregorian calendar, with astronomical years: year 0 is 1 BC. `Date` covers too few years. */

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
}

/** From 0000-03-01 to 1970-01-01. */
const EPOCH = 719_468;

/** Years that begin in March have their leap day last, and their month lengths follow a straight line. */
function daysBeforeMarch(year: number): number {
  return year * 365 + Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400) - EPOCH;
}

/** Days since 1970-01-01. */
export function dayNumber(year: number, month: number, day: number): number {
  const monthsSinceMarch = (month + 9) % 12;
  return daysBeforeMarch(month < 3 ? year - 1 : year) + Math.floor((153 * monthsSinceMarch + 2) / 5) + day - 1;
}

export function dateOfDay(days: number): { year: number; month: number; day: number } {
  let year = Math.floor((days + EPOCH) / 365.2425) + 1;
  while (daysBeforeMarch(year) > days) year--;
  const month = ((Math.floor((5 * (days - daysBeforeMarch(year)) + 2) / 153) + 2) % 12) + 1;
  if (month < 3) year++;
  return { year, month, day: days - dayNumber(year, month, 1) + 1 };
}
