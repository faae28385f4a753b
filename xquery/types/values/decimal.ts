import {
  addIntegers,
  divideIntegers,
  integerFromDigits,
  multiplyIntegers,
  narrow,
  negateInteger,
  powerOfTen,
  remainder,
  type Integer,
} from './integer.js';

export type Rounding = 'floor' | 'ceiling' | 'half-ceiling' | 'half-even' | 'half-down';

/** A quotient gets this many more fraction digits than its dividend has over its divisor. */
const DIVISION_DIGITS = 18;
/** Products and quotients are rounded here. It leaves room for the exact value of any double. */
const MAX_SCALE = 2_000;

const ZERO = 48;
const POINT = 46;

/**
 * An exact decimal: `units` × 10^-`scale`. The scale is as small as it can be, and never negative, so equal values
 * have equal fields. Prices and the like stay within safe integers, and never touch a bigint.
 */
export class Decimal {
  declare readonly units: Integer;
  declare readonly scale: number;

  private constructor(units: Integer, scale: number) {
    this.units = units;
    this.scale = scale;
  }

  static of(units: Integer, scale = 0): Decimal {
    if (scale < 0) return new Decimal(multiplyIntegers(units, powerOfTen(-scale)), 0);
    if (typeof units === 'bigint') {
      for (; scale > 0 && units % 10n === 0n; scale--) units /= 10n;
      return new Decimal(narrow(units), scale);
    }
    for (; scale > 0 && Math.floor(units / 10) * 10 === units; scale--) units /= 10;
    return new Decimal(units, scale);
  }

  /** Undefined unless `text` is in the lexical space of `xs:decimal`, with no whitespace. */
  static parse(text: string): Decimal | undefined {
    const negative = text[0] === '-';
    const start = negative || text[0] === '+' ? 1 : 0;
    let units = 0;
    let point = -1;
    for (let i = start; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code >= ZERO && code <= ZERO + 9) units = units * 10 + (code - ZERO);
      else if (code === POINT && point < 0) point = i;
      else return undefined;
    }
    if (text.length === start + (point < 0 ? 0 : 1)) return undefined;
    const scale = point < 0 ? 0 : text.length - point - 1;
    if (units <= Number.MAX_SAFE_INTEGER) return Decimal.of(negative ? 0 - units : units, scale);
    return Decimal.of(integerFromDigits(text.replace('.', '')), scale);
  }

  /** The exact value of a finite double. */
  static exactly(value: number): Decimal {
    if (Number.isSafeInteger(value)) return new Decimal(value + 0, 0);
    let doublings = 0;
    for (; !Number.isInteger(value); doublings++) value *= 2;
    return Decimal.of(BigInt(value) * 5n ** BigInt(doublings), doublings);
  }

  /** The decimal with the fewest digits that converts back to a finite double. */
  static shortest(value: number): Decimal {
    const [mantissa, exponent] = value.toExponential().split('e');
    return (Decimal.parse(mantissa) as Decimal).shift(Number(exponent));
  }

  sign(): number {
    return this.units > 0 ? 1 : this.units < 0 ? -1 : 0;
  }

  negate(): Decimal {
    return new Decimal(negateInteger(this.units), this.scale);
  }

  abs(): Decimal {
    return this.units < 0 ? this.negate() : this;
  }

  /** Times 10^`exponent`. */
  shift(exponent: number): Decimal {
    return Decimal.of(this.units, this.scale - exponent);
  }

  plus(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return Decimal.of(addIntegers(unitsAt(this, scale), unitsAt(other, scale)), scale);
  }

  minus(other: Decimal): Decimal {
    return this.plus(other.negate());
  }

  times(other: Decimal): Decimal {
    return Decimal.of(multiplyIntegers(this.units, other.units), this.scale + other.scale).round(
      MAX_SCALE,
      'half-even',
    );
  }

  /** `other` is not zero, here and in `quotient` and `modulo`. */
  dividedBy(other: Decimal): Decimal {
    const scale = Math.min(DIVISION_DIGITS + Math.max(0, this.scale - other.scale), MAX_SCALE);
    const common = Math.max(this.scale, other.scale);
    const dividend = multiplyIntegers(unitsAt(this, common), powerOfTen(scale));
    return Decimal.of(divideRounding(dividend, unitsAt(other, common), 'half-down'), scale);
  }

  /** Truncated towards zero. */
  quotient(other: Decimal): Integer {
    const scale = Math.max(this.scale, other.scale);
    return divideIntegers(unitsAt(this, scale), unitsAt(other, scale));
  }

  modulo(other: Decimal): Decimal {
    const scale = Math.max(this.scale, other.scale);
    return Decimal.of(remainder(unitsAt(this, scale), unitsAt(other, scale)), scale);
  }

  compare(other: Decimal): number {
    const scale = Math.max(this.scale, other.scale);
    const a = unitsAt(this, scale);
    const b = unitsAt(other, scale);
    return a < b ? -1 : a > b ? 1 : 0;
  }

  /** To a multiple of 10^-`precision`. */
  round(precision: number, rounding: Rounding): Decimal {
    if (precision >= this.scale) return this;
    // Any coarser unit gives zero too, and its power of ten could be enormous.
    if (precision < 0) precision = Math.max(precision, -String(this.units).length - 1);
    return Decimal.of(divideRounding(this.units, powerOfTen(this.scale - precision), rounding), precision);
  }

  truncate(): Integer {
    return divideIntegers(this.units, powerOfTen(this.scale));
  }

  /** The nearest double. Dividing two exact doubles rounds correctly. */
  toNumber(): number {
    const divisor = powerOfTen(this.scale);
    if (typeof this.units === 'number' && typeof divisor === 'number') return this.units / divisor;
    return Number(`${this.units}e-${this.scale}`);
  }

  toString(): string {
    const { units, scale } = this;
    if (scale === 0) return String(units);
    if (units < 0) return `-${this.negate().toString()}`;
    const unit = powerOfTen(scale);
    if (typeof units === 'number' && typeof unit === 'number') {
      // Two small integers print much faster than one that is held as a double.
      const whole = Math.floor(units / unit);
      return `${whole}.${String(units - whole * unit).padStart(scale, '0')}`;
    }
    const digits = String(units).padStart(scale + 1, '0');
    return `${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  }
}

function unitsAt(value: Decimal, scale: number): Integer {
  return scale === value.scale ? value.units : multiplyIntegers(value.units, powerOfTen(scale - value.scale));
}

function divideRounding(dividend: Integer, divisor: Integer, rounding: Rounding): Integer {
  const quotient = divideIntegers(dividend, divisor);
  const rest = remainder(dividend, divisor);
  if (rest === 0) return quotient;
  const sign = dividend < 0 === divisor < 0 ? 1 : -1;
  const twiceRest = multiplyIntegers(rest, rest < 0 ? -2 : 2);
  const whole = divisor < 0 ? negateInteger(divisor) : divisor;
  let away: boolean;
  if (rounding === 'floor') away = sign < 0;
  else if (rounding === 'ceiling') away = sign > 0;
  else if (twiceRest !== whole) away = twiceRest > whole;
  else if (rounding === 'half-ceiling') away = sign > 0;
  else away = rounding === 'half-even' && remainder(quotient, 2) !== 0;
  return away ? addIntegers(quotient, sign) : quotient;
}
