/** XPath 1.0's conversions (its section 4). A sequence of nodes, in document order, is a node-set; so is the empty one. */
import { Atomic, stringOf, type Item, type Sequence } from '../model/item.js';
import { XS_BOOLEAN, XS_DOUBLE } from '../types/atomic-type.js';
import { Decimal } from '../types/values/decimal.js';
import { toDouble } from '../types/numeric.js';

const NUMBER = /^[ \t\n\r]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\n\r]*$/;

/** No exponent, no plus sign and no names for infinity: all of those are NaN. */
export function parseXPath1Number(text: string): number {
  return NUMBER.test(text) ? Number(text) : NaN;
}

/** Never with an exponent. */
export function formatXPath1Number(value: number): string {
  const text = String(value);
  return text.includes('e') ? Decimal.shortest(value).toString() : text;
}

export function xpath1NumberOf(item: Item): number {
  if (item instanceof Atomic && item.type.numeric) return toDouble(item);
  if (item instanceof Atomic && item.type === XS_BOOLEAN) return Number(item.value);
  return parseXPath1Number(stringOf(item));
}

export function xpath1StringOf(item: Item): string {
  return item instanceof Atomic && item.type === XS_DOUBLE ? formatXPath1Number(item.value as number) : stringOf(item);
}

export function xpath1Number(sequence: Sequence): number {
  return sequence.length === 0 ? NaN : xpath1NumberOf(sequence[0]);
}

export function xpath1String(sequence: Sequence): string {
  return sequence.length === 0 ? '' : xpath1StringOf(sequence[0]);
}
