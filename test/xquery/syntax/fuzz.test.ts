/** Any text gives a tree or a `TwigError` with a place. Set QUERY_FUZZ_RUNS for a longer run. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TwigError } from '../../../errors.js';
import { parseQuery } from '../../../xquery/syntax/parse-query.js';

const VALID = [
  'for $a at $i in //a[@b = "x&amp;"]/c let $d as xs:int? := 1.5e3 where $i > 1 order by $d descending return $a',
  'for $a allowing empty in (1, 2) group by $k := $a mod 2 count $n return map { $k : [$a, $n]?* }',
  '<p:a b="x{1}y" xmlns:p="u"><!-- c --><?t d?>{ element e { attribute { "f" } { 2 } } }<![CDATA[<]]>&#65;</p:a>',
  'xquery version "3.1"; declare namespace p = "u"; declare default decimal-format NaN = "n"; p:*/Q{u}a/*:b',
  'declare %private variable $v external := 1; declare function local:f($x as item()*) { $x }; local:f($v)',
  'typeswitch (.) case $e as element(a, xs:untyped) | map(xs:string, array(*)) return $e default return ()',
  'try { switch (1) case 1 case 2 return -1 default return 1 idiv 0 } catch err:* | * { $err:code }',
  'some $x in ancestor::node()[last()] satisfies if ($x is ..) then "a" => concat("b") else (# p #) { 1 } ! .',
  '(: c :) 1 cast as xs:string? castable as xs:int treat as item() instance of document-node(element(*))+',
];
const TOKENS = [
  ...new Set(VALID.flatMap((query) => query.match(/[\w-]+|\S/g)!)),
  '\r',
  '\uD800',
  'é',
  '𝒳',
  '__proto__',
];

const edit = fc.record({ at: fc.nat(200), cut: fc.nat(6), insert: fc.constantFrom('', ' ', ...TOKENS) });
const mutated = fc
  .tuple(fc.constantFrom(...VALID), fc.array(edit, { minLength: 1, maxLength: 3 }))
  .map(([query, edits]) =>
    edits.reduce((q, { at, cut, insert }) => q.slice(0, at) + insert + q.slice(at + cut), query),
  );
const soup = fc.array(fc.constantFrom(' ', ...TOKENS), { maxLength: 12 }).map((tokens) => tokens.join(''));

function verdict(query: string, xpath1: boolean): 'accepted' | 'refused' {
  try {
    parseQuery(query, { xpath1 });
    return 'accepted';
  } catch (error) {
    if (error instanceof TwigError && error.line && error.column && error.excerpt?.endsWith('^')) return 'refused';
    throw error;
  }
}

test.each(VALID)('every prefix of %s', (query) => {
  expect(verdict(query, false)).toBe('accepted');
  for (let end = 0; end < query.length; end++) verdict(query.slice(0, end), false);
});

test('mutated queries and token soup', () => {
  const seen = new Set<string>();
  const property = fc.property(fc.oneof(mutated, soup), fc.boolean(), (query, xpath1) => {
    seen.add(verdict(query, xpath1));
  });
  fc.assert(property, { seed: 7, numRuns: Number(process.env.QUERY_FUZZ_RUNS ?? 10_000) });
  expect([...seen].sort()).toEqual(['accepted', 'refused']);
});
