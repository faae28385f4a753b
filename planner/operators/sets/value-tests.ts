/** Makes the value tests for comparisons and searches. */
import { maxOf } from '../../../basics/arrays.js';
import { lowerBound } from '../../../basics/search.js';
import { Probe, type ValueBlock } from '../../../store/read/blocks.js';
import { itemsOf } from '../../../vectors/items.js';
import { numberVector, stringVector } from '../../../vectors/reshape.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Vector } from '../../../vectors/vector.js';
import { isWhitespace } from '../../../xml/names.js';
import { atomize, xsDouble, xsString, xsUntyped } from '../../../xquery/model/item.js';
import { collapseWhitespace } from '../../../xquery/model/whitespace.js';
import { compareCodepoints } from '../../../xquery/operators/collation.js';
import { holds, type Comparison } from '../../../xquery/operators/compare.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import { compareSequences } from '../../algebra/semantics.js';
import type { ValueQuestion } from '../../physical/plan.js';
import type { Run } from '../run.js';
import { FAILS, PASSES, UNDECIDED, type ValueTest, type Verdict } from '../value-test.js';
import { areTextual, numberSyntax, stringsOf } from '../values/atomize.js';
import { numbersHold } from '../values/compare.js';
import { commonDomain, extremeAmong, STRINGS, type Comparable, type Domain } from '../values/domains.js';

/** The test `value operator operands`. Null if it does not depend on the values of the nodes alone. */
export function comparisonTest(
  run: Run,
  question: ValueQuestion & { kind: 'compare' },
  operands: Vector,
): ValueTest | null {
  const { operator, rules, conversion } = question;
  if (rules === 'value' && operands.length > 1) return null;
  if (conversion === 'fn:normalize-space')
    return operands.kind === 'strings' ? normalizing(stringTest(operator, operands.values)) : null;
  const asNumber = conversion === 'fn:number';
  const domain = commonDomain(run, question, asNumber ? SOME_DOUBLE : SOME_UNTYPED, operands);
  const values = domain?.valuesOf(run, operands);
  if (domain === STRINGS) return stringTest(operator, values as readonly string[]);
  if (!(values instanceof Float64Array) && (asNumber || rules !== 'general')) return null;
  const items = atomize(itemsOf(run.snapshot, operands, 0, operands.length));
  const parse = numberSyntax(run.module.xpath1);
  const atomicOf = (value: string, typed: boolean): Atomic => {
    if (asNumber) return xsDouble(parse(value) ?? NaN);
    return typed ? xsString(value) : xsUntyped(value);
  };
  const passes: ValueTest['passes'] = (value, typed) =>
    compareSequences(question, [atomicOf(value, typed)], items, run.context) === true;
  if (!(values instanceof Float64Array)) return { passes };
  const isEquality = operator === 'eq' || operator === 'ne';
  const bound = isEquality && values.length > 1 ? undefined : loosest(operator, values, domain!);
  return bound === undefined ? { passes } : numeric(operator, bound as number, passes);
}

/** They stand for the scanned values when the domain is looked up. */
const SOME_UNTYPED = stringVector('untyped', ['']);
const SOME_DOUBLE = numberVector('doubles', new Float64Array(1));

const ANY_VALUE: ValueTest = { passes: () => true, judge: () => PASSES, longest: { bytes: 0, longerPass: true } };

/** An inequality holds for some operand if it holds for the greatest, or for the least. */
function loosest(operator: Comparison, operands: ArrayLike<Comparable>, domain: Domain): Comparable | undefined {
  return extremeAmong(operands, 0, operands.length, domain, operator === 'gt' || operator === 'ge');
}

function stringTest(operator: Comparison, strings: readonly string[]): ValueTest {
  if (operator === 'eq' || strings.length === 0) return oneOf(strings);
  if (operator === 'ne') return strings.every((each) => each === strings[0]) ? other(strings[0]) : ANY_VALUE;
  return ordered(operator, loosest(operator, strings, STRINGS) as string);
}

function normalizing({ passes, longest }: ValueTest): ValueTest {
  if (!longest) return { passes: (value, typed) => passes(collapseWhitespace(value), typed) };
  const passesShort: ValueTest['passes'] = (value, typed) =>
    hasMoreSolid(value, longest.bytes) ? longest.longerPass : passes(collapseWhitespace(value), typed);
  return { passes: passesShort, longest: { ...longest, solid: true } };
}

/** Whether more than so many units of the text are not white space. */
function hasMoreSolid(text: string, most: number): boolean {
  for (let i = 0; i < text.length && most >= 0; i++) if (!isWhitespace(text.charCodeAt(i))) most--;
  return most < 0;
}

function oneOf(strings: readonly string[]): ValueTest {
  const wanted = new Set(strings);
  const [first] = strings;
  const passes = (value: string): boolean => (wanted.size === 1 ? value === first : wanted.has(value));
  const longest = { bytes: strings.reduce((most, text) => Math.max(most, 3 * text.length), 0), longerPass: false };
  if (wanted.size > thresholds.byteProbes) return { passes, longest };
  const probes = [...wanted].map((text) => new Probe(text));
  return {
    passes,
    shortest: strings.reduce((least, text) => Math.min(least, text.length), Infinity),
    longest: { bytes: maxOf(probes.map(({ bytes }) => bytes.length).concat(0)), longerPass: false },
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
export function searchTest(run: Run, name: string, operand: Vector): ValueTest | null {
  const [text = ''] = areTextual(operand) && operand.length === 1 ? stringsOf(run, operand) : [];
  if (text === '') return null;
  const needle = Buffer.from(text);
  if (name === 'fn:contains')
    return {
      needle,
      shortest: text.length,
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
export function longerThan({ bytes: most, solid }: NonNullable<ValueTest['longest']>): ValueTest {
  if (solid) return { passes: (value) => hasMoreSolid(value, most) };
  return {
    passes: (value) => Buffer.byteLength(value) > most,
    mark({ offsets, entries }, verdicts) {
      for (let entry = 0; entry < entries; entry++)
        if (offsets[entry + 1] - offsets[entry] > most) verdicts[entry] = PASSES;
    },
  };
}
