/** Conditions on a string value, in the forms that a scan can use: for a block's synopsis, its bytes, or a string. */
import type { Vector } from '../../../reconstruct/vector.js';
import { Probe, type ValueBlock } from '../../../store/read/blocks.js';
import type { PathCursor } from '../../../store/read/path-cursor.js';
import { xsString, xsUntyped, type Atomic } from '../../../xquery/model/item.js';
import { compareCodepoints } from '../../../xquery/operators/collation.js';
import { compareGeneral, holds, type Comparison } from '../../../xquery/operators/compare.js';
import { xpath1Compare } from '../../../xquery/xpath1/operators.js';
import type { ComparisonRules } from '../../algebra/plan.js';
import { constantColumn } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { itemsOf } from '../../batches/items.js';
import { lowerBound } from '../../structure/axis-paths.js';
import { areNumeric, areTextual, atomizeColumn, numbersOf, numberSyntax, stringsOf } from './atomize.js';
import { numbersHold } from './compare.js';
import { thresholds } from '../../thresholds.js';

export const FAILS = 0;
export const PASSES = 1;
export const UNDECIDED = 2;
export type Verdict = typeof FAILS | typeof PASSES | typeof UNDECIDED;

export interface ValueTest {
  /** `typed` if the node atomizes to a string, and not to an untyped value. */
  passes(value: string, typed: boolean): boolean;
  /** The verdict on all values of a block, without reading it. */
  judge?(cursor: PathCursor, block: number): Verdict;
  /** Gives a verdict to each entry. The array comes filled with `FAILS`. */
  mark?(block: ValueBlock, verdicts: Uint8Array): void;
  /** It cannot fail, and few values are expected to pass. */
  readonly selective?: boolean;
  /** Set if the test is for containing this text, so that it passes if any part of the value does. */
  readonly needle?: Buffer;
  /** Set if all values of more bytes than this get the same verdict, so that a long one need not be built. */
  readonly longest?: { readonly bytes: number; readonly longerPass: boolean };
}

/** The test `value operator operands`. Null if it does not depend on the values of the nodes alone. */
export function comparisonTest(
  frame: Frame,
  operator: Comparison,
  rules: ComparisonRules,
  operands: Vector,
): ValueTest | null {
  const { run } = frame;
  const xpath1 = rules === 'xpath1';
  const equality = operator === 'eq' || operator === 'ne';
  if (rules === 'value' && !(areTextual(operands) && operands.length === 1)) return null;
  if (areTextual(operands) && (equality || !xpath1)) {
    const strings = stringsOf(run, operands);
    if (operator === 'eq') return oneOf(strings);
    if (strings.length === 0) return oneOf(strings);
    if (operator === 'ne') return strings.every((each) => each === strings[0]) ? other(strings[0]) : ANY_VALUE;
    return ordered(operator, loosest(operator, strings, compareCodepoints));
  }
  if (xpath1 && (operands.kind === 'booleans' || operands.kind === 'items')) return null;
  // XPath 1.0 converts nodes itself, and all kinds of them alike.
  const values = xpath1 ? operands : atomizeColumn(frame, constantColumn(operands, 1)).vector;
  const items = itemsOf(run.snapshot, values, 0, values.length);
  const passes: ValueTest['passes'] = xpath1
    ? (value) => xpath1Compare(operator, [xsString(value)], items)
    : (value, typed) =>
        items.some((item) =>
          compareGeneral(operator, typed ? xsString(value) : xsUntyped(value), item as Atomic, run.context),
        );
  if (!areNumeric(values) && !(xpath1 && !equality)) return { passes };
  const numbers = numbersOf(run, values, numberSyntax(true))!;
  if (numbers.length === 1) return numeric(operator, numbers[0], passes);
  const bounds = [...numbers].filter((number) => !Number.isNaN(number));
  if (equality || bounds.length === 0) return { passes };
  return numeric(
    operator,
    loosest(operator, bounds, (a, b) => a - b),
    passes,
  );
}

const ANY_VALUE: ValueTest = { passes: () => true, judge: () => PASSES, longest: { bytes: 0, longerPass: true } };

/** An inequality holds for some operand if it holds for the greatest, or for the least. */
function loosest<Value>(
  operator: Comparison,
  operands: readonly Value[],
  compare: (a: Value, b: Value) => number,
): Value {
  const sign = operator === 'lt' || operator === 'le' ? 1 : -1;
  return operands.reduce((best, operand) => (sign * compare(operand, best) > 0 ? operand : best));
}

function oneOf(strings: readonly string[]): ValueTest {
  const wanted = new Set(strings);
  const passes = (value: string): boolean => wanted.has(value);
  const longest = { bytes: strings.reduce((most, text) => Math.max(most, 3 * text.length), 0), longerPass: false };
  if (wanted.size > thresholds.byteProbes) return { passes, longest };
  const probes = [...wanted].map((text) => new Probe(text));
  return {
    passes,
    selective: true,
    longest: { bytes: Math.max(0, ...probes.map(({ bytes }) => bytes.length)), longerPass: false },
    judge: (cursor, block) => (probes.some((probe) => cursor.mayEqual(block, probe)) ? UNDECIDED : FAILS),
    mark(block, verdicts) {
      for (const probe of probes)
        for (let entry = 0; entry < block.entries; entry++)
          if (block.entryEquals(entry, probe)) verdicts[entry] = PASSES;
    },
  };
}

function other(text: string): ValueTest {
  const probe = new Probe(text);
  return {
    passes: (value) => value !== text,
    longest: { bytes: probe.bytes.length, longerPass: true },
    judge: (cursor, block) => (cursor.mayEqual(block, probe) ? UNDECIDED : PASSES),
    mark(block, verdicts) {
      for (let entry = 0; entry < block.entries; entry++)
        if (!block.entryEquals(entry, probe)) verdicts[entry] = PASSES;
    },
  };
}

/** For a test that is monotonic in the value: what holds at both ends of a range holds within it. */
function atBothEnds(least: boolean, greatest: boolean): Verdict {
  return least !== greatest ? UNDECIDED : least ? PASSES : FAILS;
}

function ordered(operator: Comparison, bound: string): ValueTest {
  const passes = (value: string): boolean => holds(operator, compareCodepoints(value, bound));
  return {
    passes,
    judge(cursor, block) {
      const range = cursor.textRange(block);
      return range ? atBothEnds(passes(range.min), passes(range.max)) : UNDECIDED;
    },
  };
}

/** `passes` decides the values that are no plain numbers. */
function numeric(operator: Comparison, bound: number, passes: ValueTest['passes']): ValueTest {
  return {
    passes,
    judge(cursor, block) {
      const range = cursor.numericRange(block);
      if (!range || ((operator === 'eq' || operator === 'ne') && range.min <= bound && bound <= range.max))
        return UNDECIDED;
      return atBothEnds(numbersHold(operator, range.min, bound), numbersHold(operator, range.max, bound));
    },
    mark(block, verdicts) {
      const numbers = block.numbers();
      const less = numbersHold(operator, 0, 1) ? PASSES : FAILS;
      const equal = numbersHold(operator, 0, 0) ? PASSES : FAILS;
      const greater = numbersHold(operator, 1, 0) ? PASSES : FAILS;
      for (let entry = 0; entry < numbers.length; entry++) {
        const value = numbers[entry];
        verdicts[entry] = value < bound ? less : value > bound ? greater : value === bound ? equal : UNDECIDED;
      }
    },
  };
}

/** The test of `contains`, `starts-with` or `ends-with`. Null unless the operand is one string that is not empty. */
export function searchTest(name: string, operand: Vector): ValueTest | null {
  if ((operand.kind !== 'strings' && operand.kind !== 'untyped') || operand.length !== 1 || operand.values[0] === '')
    return null;
  const [text] = operand.values;
  const needle = Buffer.from(text);
  if (name === 'fn:contains')
    return {
      needle,
      passes: (value) => value.includes(text),
      mark: (block, verdicts) => markContaining(block, needle, verdicts),
    };
  const atEnd = name === 'fn:ends-with';
  return {
    passes: (value) => (atEnd ? value.endsWith(text) : value.startsWith(text)),
    mark({ bytes, offsets, entries }, verdicts) {
      for (let entry = 0; entry < entries; entry++) {
        if (offsets[entry + 1] - offsets[entry] < needle.length) continue;
        if (standsAt(bytes, atEnd ? offsets[entry + 1] - needle.length : offsets[entry], needle, needle.length))
          verdicts[entry] = PASSES;
      }
    },
  };
}

function standsAt(bytes: Buffer, at: number, needle: Buffer, length: number): boolean {
  for (let i = 0; i < length; i++) if (bytes[at + i] !== needle[i]) return false;
  return true;
}

function markContaining({ bytes, offsets }: ValueBlock, needle: Buffer, verdicts: Uint8Array): void {
  for (let at = bytes.indexOf(needle), entry = 0; at >= 0; at = bytes.indexOf(needle, offsets[++entry])) {
    entry = lowerBound(offsets, at + 1, entry) - 1;
    if (at + needle.length <= offsets[entry + 1]) verdicts[entry] = PASSES;
  }
}

/** Passes the values that end in a beginning of the needle: a match may run on from them into the next text node. */
export function endsInPrefix(needle: Buffer): ValueTest {
  const occurs = new Uint8Array(256);
  for (let i = 0; i < needle.length - 1; i++) occurs[needle[i]] = 1;
  const endsIn = (bytes: Buffer, start: number, end: number): boolean => {
    for (let length = Math.min(needle.length - 1, end - start); length > 0; length--) {
      if (standsAt(bytes, end - length, needle, length)) return true;
    }
    return false;
  };
  return {
    passes: (value) => endsIn(Buffer.from(value), 0, Buffer.byteLength(value)),
    mark({ bytes, offsets, entries }, verdicts) {
      for (let entry = 0; entry < entries; entry++) {
        if (occurs[bytes[offsets[entry + 1] - 1]] === 1 && endsIn(bytes, offsets[entry], offsets[entry + 1]))
          verdicts[entry] = PASSES;
      }
    },
  };
}

/** Passes the values of more than so many bytes. */
export function longerThan(most: number): ValueTest {
  return {
    passes: (value) => Buffer.byteLength(value) > most,
    mark({ offsets, entries }, verdicts) {
      for (let entry = 0; entry < entries; entry++)
        if (offsets[entry + 1] - offsets[entry] > most) verdicts[entry] = PASSES;
    },
  };
}
