/** Writes the synopsis of the values that were collected last. ../../../synopsis.ts has the layout, and reads it. */
import { byteAt, DIGIT_ZERO, FULL_STOP, HYPHEN, isSpace } from '../../../../../xml/assembly/bytes';
import { Region } from '../../../../../xml/assembly/memory';
import { longNumber } from '../host';
import { appendString } from './parts';
import { Entry, entryAt, entryCount, valueCount } from './value-block';

const HAS_NUMERIC_RANGE = 1;
const HAS_TEXT_RANGE = 2;
/** A text range is kept for blocks of at least this many values, if they are all short. */
const TEXT_RANGE_MIN_VALUES = 4;
export const SHORT_VALUE_BYTES: usize = 40;
/** With these, about one block in 150 is read for nothing. */
const FILTER_BITS_PER_VALUE = 11;
const FILTER_PROBES = 5;
/** A double holds any number of this many digits exactly. */
const EXACT_DIGITS = 15;

export function writeSynopsis(out: Region): void {
  const flagsOffset = out.length;
  out.push(1);
  const flags = writeNumericRange(out) | writeTextRange(out);
  store<u8>(out.start + flagsOffset, flags);
  writeFilter(out);
}

function writeNumericRange(out: Region): i32 {
  let lowest: f64 = Infinity;
  let highest: f64 = -Infinity;
  for (let i = 0; i < entryCount; i++) {
    const entry = entryAt(i);
    const number = plainNumber(entry.start, entry.start + entry.length);
    if (isNaN(number)) return 0;
    if (number < lowest) lowest = number;
    if (number > highest) highest = number;
  }
  store<f64>(out.push(8), lowest, 0, 1);
  store<f64>(out.push(8), highest, 0, 1);
  return HAS_NUMERIC_RANGE;
}

/** It must agree with ../../../plain-number.ts, by which queries read the same values. */
function plainNumber(start: usize, end: usize): f64 {
  while (start < end && isSpace(byteAt(start))) start++;
  while (start < end && isSpace(byteAt(end - 1))) end--;
  const negative = start < end && byteAt(start) == HYPHEN;
  let mantissa: f64 = 0;
  let divisor: f64 = 1;
  let digits = 0;
  let afterPoint = false;
  for (let at = negative ? start + 1 : start; at < end; at++) {
    const digit = <u32>byteAt(at) - DIGIT_ZERO;
    if (digit <= 9) {
      mantissa = mantissa * 10 + <f64>digit;
      digits++;
      if (afterPoint) divisor *= 10;
    } else if (byteAt(at) == FULL_STOP && !afterPoint) {
      afterPoint = true;
    } else {
      return NaN;
    }
  }
  if (digits == 0) return NaN;
  if (digits > EXACT_DIGITS) return longNumber(start, end);
  return negative ? -(mantissa / divisor) : mantissa / divisor;
}

function writeTextRange(out: Region): i32 {
  if (valueCount < TEXT_RANGE_MIN_VALUES) return 0;
  let lowest = entryAt(0);
  let highest = lowest;
  for (let i = 0; i < entryCount; i++) {
    const entry = entryAt(i);
    if (entry.length > SHORT_VALUE_BYTES) return 0;
    if (isBelow(entry, lowest)) lowest = entry;
    else if (isBelow(highest, entry)) highest = entry;
  }
  appendString(out, lowest.start, lowest.length);
  appendString(out, highest.start, highest.length);
  return HAS_TEXT_RANGE;
}

/** The order of UTF-8 bytes is that of code points. */
function isBelow(entry: Entry, other: Entry): bool {
  const shared = min(entry.length, other.length);
  for (let at: usize = 0; at < shared; at++) {
    const difference = <i32>byteAt(entry.start + at) - <i32>byteAt(other.start + at);
    if (difference != 0) return difference < 0;
  }
  return entry.length < other.length;
}

function writeFilter(out: Region): void {
  const length = (<u32>(entryCount * FILTER_BITS_PER_VALUE + 15)) >>> 3;
  const filter = out.push(length);
  memory.fill(filter, 0, length);
  for (let i = 0; i < entryCount; i++) {
    let hash = entryAt(i).hash;
    for (let probe = 0; probe < FILTER_PROBES; probe++, hash = hash * 0x2c1b3c6d + 0x297a2d39) {
      // The hash's top 24 bits, scaled to a position in the filter.
      const bit = <u32>((<u64>(hash >>> 8) * (length * 8)) >>> 24);
      store<u8>(filter + (bit >>> 3), (<u32>byteAt(filter + (bit >>> 3))) | ((<u32>1) << (bit & 7)));
    }
  }
}
