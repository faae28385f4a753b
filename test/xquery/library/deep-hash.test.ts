import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deepEqual } from '../../../xquery/functions/deep-equal.js';
import { deepHash } from '../../../xquery/functions/deep-hash.js';
import { ASCII_CASE_INSENSITIVE_COLLATION, CODEPOINT_COLLATION } from '../../../xquery/operators/collation.js';
import { snapshotOf } from '../../memory-store.js';
import { items } from '../../planner/running.js';

const snapshot = snapshotOf('<r><a x="1" y="2">t<b/></a></r>');

/** The spellings in one row are deep-equal, the last row's only if case is ignored. */
const ALIKE = [
  ['1', '1.0', '1e0', 'xs:float(1)', 'xs:byte(1)'],
  ['0.1', 'xs:float(0.1)'],
  ['0', '-0e0'],
  ['9007199254740993', '9007199254740992e0'],
  ['number("x")', 'xs:float("NaN")'],
  ['"1"', 'xs:untypedAtomic("1")', 'xs:anyURI("1")'],
  [
    'xs:dateTime("2020-01-01T12:00:00Z")',
    'xs:dateTime("2020-01-01T13:00:00.0+01:00")',
    'xs:dateTime("2020-01-01T12:00:00")',
  ],
  ['xs:duration("P0M")', 'xs:dayTimeDuration("PT0.0S")'],
  ['QName("u", "p:a")', 'QName("u", "a")'],
  ['//a', '<a y="2" x="1"><!--c-->t<?p?><b/></a>', '<e>{ //a }</e>/a'],
  ['<p:a xmlns:p="u"/>', '<a xmlns="u" xmlns:q="v"/>'],
  ['//@x', 'attribute x { 1 }'],
  ['<a x="K">T</a>', '<a x="k">t</a>'],
];

/** Two spellings of one value. */
const { pair } = fc.letrec<{ pair: string[] }>((tie) => ({
  pair: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...ALIKE).chain((row) => fc.tuple(fc.constantFrom(...row), fc.constantFrom(...row))),
    fc.tuple(tie('pair'), tie('pair')).map(([a, b]) => [0, 1].map((i) => `(${a[i]}, ${b[i]})`)),
    fc.tuple(tie('pair'), tie('pair')).map(([a, b]) => [0, 1].map((i) => `[${a[i]}, ${b[i]}]`)),
    fc
      .tuple(tie('pair'), tie('pair'))
      .map(([a, b]) => [`map { 1: ${a[0]}, "k": ${b[0]} }`, `map { "k": ${b[1]}, 1e0: ${a[1]} }`]),
  ),
}));

test('deep-equal sequences have one hash', () => {
  for (const queries of fc.sample(pair, { numRuns: 400, seed: 1 })) {
    const [a, b] = queries.map((query) => items(snapshot, query));
    expect(deepEqual(a, b, ASCII_CASE_INSENSITIVE_COLLATION), String(queries)).toBe(true);
    for (const collation of [CODEPOINT_COLLATION, ASCII_CASE_INSENSITIVE_COLLATION]) {
      if (deepEqual(a, b, collation)) expect(deepHash(a, collation), String(queries)).toBe(deepHash(b, collation));
    }
  }
});

test('values that differ only in order or nesting have different hashes', () => {
  const values = items(
    snapshot,
    `for $i in 1 to 20, $j in 1 to 20 return ([$i, $j], [($i, $j)], [[$i], $j], map { $i: $j },
       <a x="{ $i }" y="{ $j }"/>, <a><b>{ $i }</b><b>{ $j }</b></a>, <a><b>{ $i }<b>{ $j }</b></b></a>)`,
  );
  expect(new Set(values.map((value) => deepHash([value]))).size).toBe(2800);
});
