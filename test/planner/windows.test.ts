/** Window clauses, in every plan and against a model. */
import { expect, test } from 'vitest';
import { snapshotOf } from '../memory-store.js';
import { print } from './running.js';
import { table } from './table.js';

const PAGE = '<r><p>0</p><h>A</h><p>1</p><p>2</p><h>B</h><h>C</h><p>3</p></r>';

table(PAGE, [
  [
    'for tumbling window $w in /r/* start $s when $s/self::h return <s t="{ $s }">{ tail($w) }</s>',
    '<s t="A"><p>1</p><p>2</p></s> <s t="B"/> <s t="C"><p>3</p></s>',
  ],
  ['for sliding window $w in //p start at $s when true() only end at $e when $e - $s = 1 return sum($w)', '1 3 5'],
  [
    'for tumbling window $w in /r/* start $s previous $b when name($s) != name($b) end next $a when name($a) != name($s) return string-join($w)',
    '0 A 12 BC 3',
  ],
  [
    'for $n in 2 to 3 for tumbling window $w in 1 to 5 start when true() end at $e when $e mod $n = 0 count $c order by -$c return string-join($w)',
    '45 123 5 34 12',
  ],
  ['for tumbling window $w in 1 to 7 start at $s when $s mod 2 group by $k := count($w) return sum($w)', '21 7'],
  [
    'for tumbling window $w in (1, 0, 2, 4, 0) start $s when 4 idiv $s > 0 end $e when $e = $s + 1 return count($w)',
    '3 2',
  ],
  [
    'for tumbling window $w in (1, 2, 0) start $s when true() end $e when 2 idiv $e = 1 return count($w)',
    'error FOAR0001',
  ],
  ['for tumbling window $w as xs:integer in 1 to 2 start $s when $s = 1 return 0', 'error XPTY0004'],
  ['for sliding window $w in () start when true() end when true() return 0', ''],
  ['for tumbling window $w in 1 start $w when true() return 0', 'error XQST0103'],
]);

const snapshot = snapshotOf(PAGE);

test('windows are those of a plain loop, at any batch size', () => {
  const items = Array.from({ length: 60 }, (_, i) => (i * i + 3 * i) % 11);
  const ends: [string, (start: number, end: number) => boolean][] = [
    ['$q - $p = 3', (start, end) => end - start === 3],
    ['$e = $s + 1', (start, end) => items[end] === items[start] + 1],
    ['$after = 0', (_, end) => items[end + 1] === 0],
  ];
  for (const kind of ['tumbling', 'sliding']) {
    for (const [condition, holds] of ends) {
      for (const only of ['only', '']) {
        const expected: string[] = [];
        for (let start = 0; start < items.length; start++) {
          if (items[start] % 3 === 2) continue;
          const found = items.findIndex((_, end) => end >= start && holds(start, end));
          const end = found < 0 ? items.length - 1 : found;
          if (found >= 0 || !only) expected.push(`${start + 1}:${items.slice(start, end + 1)}`);
          if (kind === 'tumbling') start = end;
        }
        const query = `for ${kind} window $w in (${items}) start $s at $p when $s mod 3 != 2
          ${only} end $e at $q next $after when ${condition} return $p || ":" || string-join($w, ",")`;
        for (const tiny of [false, true]) expect(print(snapshot, query, { tiny }), query).toBe(expected.join('\n'));
      }
    }
  }
});

test('windows stream', () => {
  const query = 'for tumbling window $w in 1 to 4000000000 start at $s when $s mod 3 = 1 return sum($w)';
  expect(print(snapshot, query, { limit: 2 })).toBe('6\n15');
});
