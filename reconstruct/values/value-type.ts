/**
 * The type that all of some values have. A type is given only if it loses nothing, so these stay text: `007`, `+49`,
 * `1e5`, an integer past 64 bits, a padded ` 7 `, `03/04/2020`, and a time with an offset from UTC.
 * An empty value has every type, and is null in all but `string`.
 */

/** `double` is only for numbers that a query computed. */
export type TypeName = 'integer' | 'decimal' | 'double' | 'boolean' | 'date' | 'dateTime' | 'string';

/** Plain data, so that it can go to another thread. */
export interface ValueType {
  /** Null while there has been no value. */
  readonly name: TypeName | null;
  /** Of numbers: the most digits before the point and after it, and whether a double holds each one. */
  readonly digits: number;
  readonly scale: number;
  readonly fitsDouble: boolean;
  /** Of numbers that are not whole: the fewest digits after the point, and the most among those that end in 0. */
  readonly leastScale: number;
  readonly paddedScale: number;
  /** Of a `dateTime`: it is in UTC, and otherwise it has no time zone. */
  readonly utc: boolean;
  readonly hasEmpty: boolean;
}

export const NO_TYPE: ValueType = {
  name: null,
  digits: 0,
  scale: 0,
  fitsDouble: true,
  leastScale: Infinity,
  paddedScale: 0,
  utc: false,
  hasEmpty: false,
};
export const STRING_TYPE: ValueType = { ...NO_TYPE, name: 'string' };
export const INTEGER_TYPE: ValueType = { ...NO_TYPE, name: 'integer' };
export const DOUBLE_TYPE: ValueType = { ...NO_TYPE, name: 'double' };

/** What Parquet's readers take. */
const MOST_DECIMAL_DIGITS = 38;
/** A double gives back any number of so many digits. */
const DOUBLE_DIGITS = 15;
const REMEMBERED_FRACTIONS = 50_000;

const NUMBER = /^-?(0|[1-9]\d*)(?:\.(\d+))?$/;
const DATE = /^(?!0000)\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])/;
const TIME = /^T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?(Z|\+00:00)?$/;

export function isNumeric({ name }: ValueType): boolean {
  return name === 'integer' || name === 'decimal' || name === 'double';
}

/** The type of the values of both. */
export function joinTypes(a: ValueType, b: ValueType): ValueType {
  return mayBeTwins(a, b) || mayBeTwins(b, a) ? STRING_TYPE : widen(a, b);
}

/** Whether one may have `1.10` and the other `1.1`, as versions do. A number would make them the same. */
function mayBeTwins(padded: ValueType, short: ValueType): boolean {
  return padded.paddedScale > short.leastScale;
}

function widen(a: ValueType, b: ValueType): ValueType {
  const joined = {
    leastScale: Math.min(a.leastScale, b.leastScale),
    paddedScale: Math.max(a.paddedScale, b.paddedScale),
    digits: Math.max(a.digits, b.digits),
    scale: Math.max(a.scale, b.scale),
    fitsDouble: a.fitsDouble && b.fitsDouble,
    utc: a.utc || b.utc,
    hasEmpty: a.hasEmpty || b.hasEmpty,
  };
  let name: TypeName | null = 'string';
  if (a.name === null || b.name === null) name = a.name ?? b.name;
  else if (a.name === b.name && a.utc === b.utc) name = a.name;
  else if (isNumeric(a) && isNumeric(b)) name = a.name === 'double' || b.name === 'double' ? 'double' : 'decimal';
  const overflows = name === 'double' ? !joined.fitsDouble : joined.digits + joined.scale > MOST_DECIMAL_DIGITS;
  return { name: overflows ? 'string' : name, ...joined };
}

export class TypeFinder {
  type = NO_TYPE;
  /** Numbers that are not whole, as they were written, by their shortest spelling. Null once some are unknown. */
  #fractions: Map<string, string> | null = new Map();

  /** Returns whether further values can still change the type's name. */
  add(text: string): boolean {
    if (text === '') this.type = { ...this.type, hasEmpty: true };
    else if (this.type.name !== 'string') {
      const join = this.#fractions ? widen : joinTypes;
      this.type = join(this.type, this.#typeOf(text));
    }
    return this.type.name !== 'string';
  }

  join(type: ValueType): void {
    this.type = joinTypes(this.type, type);
    this.#fractions = null;
  }

  #typeOf(text: string): ValueType {
    const [, whole, fraction] = NUMBER.exec(text) ?? [];
    if (whole === undefined) return typeOfOther(text);
    if (fraction === undefined && !isInt64(text)) return STRING_TYPE;
    const scale = fraction?.length ?? 0;
    const fitsDouble = whole.length + scale <= DOUBLE_DIGITS || survivesDouble(text);
    const type: ValueType = {
      ...NO_TYPE,
      name: scale > 0 ? 'decimal' : 'integer',
      digits: whole.length,
      scale,
      fitsDouble,
    };
    if (!/[1-9]/.test(fraction ?? '')) return type;
    return this.#hasTwin(text)
      ? STRING_TYPE
      : { ...type, leastScale: scale, paddedScale: text.endsWith('0') ? scale : 0 };
  }

  #hasTwin(text: string): boolean {
    if (!this.#fractions) return false;
    const shortest = withoutTrailingZeros(text);
    const known = this.#fractions.get(shortest) ?? text;
    if (this.#fractions.set(shortest, text).size > REMEMBERED_FRACTIONS) this.#fractions = null;
    return known !== text;
  }
}

function withoutTrailingZeros(decimal: string): string {
  let end = decimal.length;
  while (decimal[end - 1] === '0') end--;
  return decimal.slice(0, end);
}

function isInt64(text: string): boolean {
  if (text.length < 19) return text !== '-0';
  return text.length <= 20 && BigInt.asIntN(64, BigInt(text)) === BigInt(text);
}

function survivesDouble(text: string): boolean {
  if (!text.includes('.')) return Number.isSafeInteger(Number(text));
  const significant = (number: string): string => number.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
  return text.length <= 2 * MOST_DECIMAL_DIGITS && significant(String(Number(text))) === significant(text);
}

function typeOfOther(text: string): ValueType {
  if (text === 'true' || text === 'false') return { ...NO_TYPE, name: 'boolean' };
  if (!DATE.test(text)) return STRING_TYPE;
  // The 30th of February comes back as a day of March.
  if (new Date(text.slice(0, 10)).getUTCDate() !== Number(text.slice(8, 10))) return STRING_TYPE;
  if (text.length === 10) return { ...NO_TYPE, name: 'date' };
  const time = TIME.exec(text.slice(10));
  return time ? { ...NO_TYPE, name: 'dateTime', utc: time[1] !== undefined } : STRING_TYPE;
}

/** A decimal's digits as a whole number, with `scale` of them after the point. */
export function unscaled(decimal: string, scale: number): bigint {
  const [whole, fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(scale, '0'));
}

/** A value of the type as JSON, which has only numbers and booleans besides strings. */
export function typedJson(text: string, type: ValueType): string {
  if (type.name === null || type.name === 'string') return JSON.stringify(text);
  if (text === '') return 'null';
  return type.name === 'boolean' || (isNumeric(type) && type.fitsDouble) ? text : `"${text}"`;
}
