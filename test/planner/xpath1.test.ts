/** XPath 1.0 against libxml2. `TWIGDB_CASES=100000 npx vitest run test/planner/xpath1.test.ts` is the long run. */
import { describe, expect, test } from 'vitest';
import { snapshotOf } from '../memory-store.js';
import { RUN, seedsFor } from './random/dice.js';
import { askXmllint, HAS_XMLLINT } from './random/xmllint.js';
import { CASES_PER_DOCUMENT, disagreementsWithXmllint } from './random/xpath1-cases.js';
import { print } from './running.js';

test('random expressions have the values that xmllint gives', RUN, ({ skip }) => {
  skip(!HAS_XMLLINT, 'xmllint (libxml2-utils) is not installed');
  expect(seedsFor(600, CASES_PER_DOCUMENT).flatMap(disagreementsWithXmllint).slice(0, 5)).toEqual([]);
});

describe('where libxml2 2.9 departs from the spec, the spec wins', () => {
  const document = '<r><a k="1"><b><c/></b></a>t<d/></r>';
  const snapshot = snapshotOf(document);
  test.for([
    ['an attribute comes before the children of its element (5)', 'name(//@k/following::*)', 'b', 'd'],
    ['so does a namespace node (5)', 'name(//a/namespace::*/following::*)', 'b', 'd'],
    ['a text comes after the descendants of its preceding sibling (5)', 'name((//text() | //c)[1])', 'c', ''],
    ['a number has no exponent (4.4)', 'string(number("1e3"))', 'NaN', '1000'],
    ['a minus sign alone is no number (4.4)', 'string(number("-"))', 'NaN', '0'],
    ['a large number is written without an exponent (4.2)', 'string(100000000000)', '100000000000', '1e+11'],
    ['nor is a small one written with one (4.2)', 'string(0.0000001)', '0.0000001', '1e-07'],
    [
      'a number gets the digits that tell it from others (4.2)',
      'string(1 div 3)',
      '0.3333333333333333',
      '0.333333333333333',
    ],
  ])('%s', ([, query, spec, libxml2]) => {
    for (const optimize of [true, false]) expect(print(snapshot, query, { xpath1: true, optimize })).toBe(spec);
    if (!HAS_XMLLINT) return;
    // A later libxml2 may have been corrected.
    const [answer] = askXmllint(document, [{ type: 'string', text: query }]);
    expect([libxml2, spec].map((text) => `${text.length} ${text}`)).toContain(answer);
  });
});
