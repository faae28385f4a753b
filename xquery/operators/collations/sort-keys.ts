/**
 * The bytes of `fn:collation-key`. Under a collation that can only compare, each new string gets a label between those of
 * its neighbours among the strings seen so far. Such keys are exact, but only comparable with those of the same issuer.
 */
import type { Collation } from './contract.js';
import { SortedTexts } from './sorted-texts.js';

/** Labels are ordered number by number, and one comes before those that it begins. */
type Label = readonly number[];

const NUMBER_BYTES = 6;
const MIDDLE = 2 ** (8 * NUMBER_BYTES - 1);
/** The room left beside a label. A sorted run of any length in one gap makes labels longer by only one number. */
const STEP = 2 ** 16;

function labelBetween(before: Label = [], after: Label = []): Label {
  let shared = 0;
  while (shared < before.length && before[shared] === after[shared]) shared++;
  const start = before.slice(0, shared);
  if (shared === before.length) return [...start, shared < after.length ? after[shared] - STEP : MIDDLE];
  if (after.length === 0) return [before[0] + STEP];
  const gap = after[shared] - before[shared];
  if (gap > 1) return [...start, before[shared] + Math.floor(gap / 2)];
  return [...start, before[shared], (before[shared + 1] ?? MIDDLE) + STEP];
}

function bytesOf(label: Label): Buffer {
  const bytes = Buffer.allocUnsafe(label.length * NUMBER_BYTES);
  label.forEach((number, index) => bytes.writeUIntBE(number, index * NUMBER_BYTES, NUMBER_BYTES));
  return bytes;
}

/** The issuer for one run of a query. */
export class SortKeys {
  readonly #labels = new Map<string, SortedTexts<Label>>();

  keyOf(text: string, { uri, key, compare }: Collation): Buffer {
    // UTF-8 keeps the order of code points.
    if (key) return Buffer.from(key(text));
    let labels = this.#labels.get(uri);
    if (!labels) {
      labels = new SortedTexts<Label>(compare, (_, before, after) => labelBetween(before, after));
      this.#labels.set(uri, labels);
    }
    return bytesOf(labels.valueFor(text));
  }
}
