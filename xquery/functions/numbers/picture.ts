/** The picture strings of `format-number` (Functions and Operators 3.1, sections 4.7.3 and 4.7.4). */
import { maxOf } from '../../../basics/arrays.js';
import { TwigError } from '../../../errors.js';
import { quoted } from '../../types/lexical.js';
import { DEFAULT_FORMAT, type DecimalFormat } from '../decimal-format.js';

export interface SubPicture {
  readonly prefix: string;
  readonly suffix: string;
  /** The power of ten that a percent or per-mille sign multiplies by. */
  readonly shift: number;
  readonly minimumIntegerSize: number;
  readonly minimumFractionSize: number;
  readonly maximumFractionSize: number;
  /** Zero if there is no exponent. */
  readonly minimumExponentSize: number;
  /** The number of integer digits that a mantissa has. */
  readonly scalingFactor: number;
  /** Whether a separator stands this many digits from the decimal separator. */
  readonly isIntegerGroup: (position: number) => boolean;
  readonly isFractionGroup: (position: number) => boolean;
}

export function analysePicture(picture: string, format: DecimalFormat): { positive: SubPicture; negative: SubPicture } {
  const fail = (reason: string): never => {
    throw new TwigError(
      'FODF1310',
      `The picture ${quoted(picture)} is not valid: ${reason}. An example is "#,##0.00".`,
    );
  };
  const parts = picture.split(format['pattern-separator']);
  if (parts.length > 2) fail('it has more than two parts');
  const [positive, negative] = parts.map((part) => analyseSubPicture([...part], format, fail));
  return { positive, negative: negative ?? { ...positive, prefix: format['minus-sign'] + positive.prefix } };
}

/** The character's role, written as in the default format, with `0` for any digit and `_` for a passive character. */
function roleOf(character: string, format: DecimalFormat): string {
  const digit = (character.codePointAt(0) as number) - (format['zero-digit'].codePointAt(0) as number);
  if (digit >= 0 && digit <= 9) return '0';
  const roles = ['digit', 'decimal-separator', 'grouping-separator', 'exponent-separator'] as const;
  const role = roles.find((name) => format[name] === character);
  return role ? DEFAULT_FORMAT[role] : '_';
}

function analyseSubPicture(characters: string[], format: DecimalFormat, fail: (reason: string) => never): SubPicture {
  const roles = characters.map((character) => roleOf(character, format)).join('');
  const start = roles.search(/[0#.,]/);
  const end = maxOf([...'0#.,'].map((role) => roles.lastIndexOf(role))) + 1;
  const active = roles.slice(start, end);
  const [mantissa, exponent] = active.split('e');
  const [integer, fraction = ''] = mantissa.split('.');
  const signs = characters.filter((character) => character === format.percent || character === format['per-mille']);

  if (start < 0 || !/[0#]/.test(mantissa)) fail('it has no digit');
  if (!/^[0#,]*(?:\.[0#,]*)?(?:e0+)?$/.test(active)) fail('a character stands out of place among the digits');
  if (/,,|,\./.test(mantissa) || integer.endsWith(',') || fraction.startsWith(','))
    fail('a grouping separator is out of place');
  if (/0,?#/.test(integer) || /#,?0/.test(fraction))
    fail('an optional digit stands between mandatory digits and the point');
  if (signs.length + (exponent ? 1 : 0) > 1) fail('it may have only one of percent, per-mille and exponent');

  const scalingFactor = countOf(integer, /0/g);
  let minimumIntegerSize = scalingFactor;
  let minimumFractionSize = countOf(fraction, /0/g);
  let maximumFractionSize = countOf(fraction, /[0#]/g);
  if (minimumIntegerSize === 0 && maximumFractionSize === 0) {
    if (exponent) minimumFractionSize = maximumFractionSize = 1;
    else minimumIntegerSize = 1;
  }
  if (exponent && minimumIntegerSize === 0 && integer.includes('#')) minimumIntegerSize = 1;
  if (minimumIntegerSize === 0 && minimumFractionSize === 0) minimumFractionSize = 1;

  const fractionGroups = groupingPositions([...fraction]);
  return {
    prefix: characters.slice(0, start).join(''),
    suffix: characters.slice(end).join(''),
    shift: signs.length === 0 ? 0 : signs[0] === format.percent ? 2 : 3,
    minimumIntegerSize,
    minimumFractionSize,
    maximumFractionSize,
    minimumExponentSize: exponent?.length ?? 0,
    scalingFactor,
    isIntegerGroup: integerGrouping(integer),
    isFractionGroup: (position) => fractionGroups.includes(position),
  };
}

function countOf(roles: string, pattern: RegExp): number {
  return roles.match(pattern)?.length ?? 0;
}

/** The number of digits before each separator. */
function groupingPositions(roles: readonly string[]): number[] {
  const positions: number[] = [];
  roles.forEach((role, i) => role === ',' && positions.push(i - positions.length));
  return positions;
}

/** Separators at regular intervals repeat to the left without end. */
function integerGrouping(integer: string): (position: number) => boolean {
  const positions = groupingPositions([...integer].reverse());
  const [size] = positions;
  const digits = integer.length - positions.length;
  const isRegular =
    positions.every((position, i) => position === size * (i + 1)) && digits <= size * (positions.length + 1);
  return isRegular ? (position) => position % size === 0 : (position) => positions.includes(position);
}
