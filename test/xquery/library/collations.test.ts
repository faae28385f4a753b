/** UCA collations: everywhere that one is taken, and the keys that are made from comparisons alone. */
import { describe, expect, test, vi } from 'vitest';
import { SpillFile } from '../../../store/spill-file.js';
import { findCollation, type Collation } from '../../../xquery/operators/collation.js';
import { SortKeys } from '../../../xquery/operators/collations/sort-keys.js';
import { textKeys } from '../../../xquery/operators/collations/sorted-texts.js';
import { snapshotOf } from '../../memory-store.js';
import { Dice } from '../../planner/random/dice.js';
import { fingerprint } from '../../planner/running.js';
import { fails, testRows } from './rows.js';

const UCA = 'http://www.w3.org/2013/collation/UCA';
const uca = (parameters: string) => `"${UCA}?${parameters}"`;
const LETTERS = uca('strength=primary');

describe('in queries', () =>
  testRows([
    [`sort(("z", "ä", "a", "B"), "${UCA}"), sort(("z", "ä", "a"), ${uca('lang=sv')})`, 'a ä B z a z ä'],
    [`sort(("Müller", "Muffler"), ${uca('lang=de-u-co-phonebk')})`, 'Müller Muffler'],
    [
      `for $s in ("a10", "a9", "A9") order by $s collation ${uca('numeric=yes;caseFirst=upper')} return $s`,
      'A9 a9 a10',
    ],
    [`distinct-values(("Straße", "STRASSE", "strase", 1, "æ", "AE"), ${LETTERS})`, 'Straße strase 1 æ'],
    [`distinct-values(("å", "aa", "a"), ${uca('lang=da;strength=1')})`, 'å a'],
    [`for $s in ("é", "f", "E") let $n := $s group by $s collation ${LETTERS} return string-join($n)`, 'éE f'],
    [
      `index-of(("É", "x", "e"), "e", ${LETTERS}), max(("a", "B"), ${LETTERS}), contains-token("x É", "e", ${LETTERS})`,
      '1 3 B true',
    ],
    [`deep-equal(<a b="É">x</a>, <a b="e">X</a>, ${LETTERS})`, 'true'],
    [
      `declare default collation ${LETTERS}; count(//book[author = "ÁSH"]), "a" lt "B", starts-with("Été", "ete")`,
      '1 true true',
    ],
    [
      `declare default collation ${LETTERS}; for $n in ("birch", "CEDAR") return //book[author = $n]/string(@id)`,
      'b1 b2',
    ],
    [
      `declare default collation ${LETTERS}; for $n in <author>ASH</author> return count(//author[deep-equal(., $n)])`,
      '1',
    ],
    [
      `declare default collation ${LETTERS}; switch ("É") case "e" return 1 default return 2, count(distinct-values((//author, "ash")))`,
      '1 3',
    ],
    [
      `compare("a-b", "ab", ${uca('alternate=shifted')}), compare("a-b", "ab", ${uca('alternate=shifted;strength=4')})`,
      '0 -1',
    ],
    [`("a b", "a-b", "a+b", "a$b") ! compare(., "ab", ${uca('alternate=blanked;maxVariable=symbol')})`, '0 0 0 -1'],
    [`("a b", "a-b") ! compare(., "ab", ${uca('alternate=blanked;maxVariable=space')})`, '0 -1'],
    [
      `compare("é", "e&#x301;", ${uca('strength=identical')}), compare("a&#xAD;", "a", ${uca('strength=identical')})`,
      '0 1',
    ],
    [`compare("côte", "coté", ${uca('backwards=yes')}), compare("côte", "coté", "${UCA}")`, '-1 1'],
    [`compare("a", "B", ${uca('lang=no_such;reorder=Grek;strength=9')})`, '-1'],
    [`compare("a", "b", ${uca('reorder=Grek;fallback=no')})`, fails('FOCH0002')],
    [`for $s in "a" order by $s collation ${uca('lang=qqq;fallback=no')} return $s`, fails('XQST0076')],
    [
      `substring-before("Hauptstraße 5", "STRASSE", ${LETTERS}), substring-after("Cafe&#x301;s", "é", "${UCA}")`,
      'Haupt s',
    ],
    [
      `("h", "ch") ! contains("chata", ., ${uca('lang=cs')}), contains("p100", "p10", ${uca('numeric=yes')})`,
      'false true false',
    ],
    [
      `substring-after("a*b*c*d", "--bc-", ${uca('alternate=blanked')}), ends-with("ab--", "b", ${uca('alternate=blanked')})`,
      '*d true',
    ],
    [
      `starts-with("ab", "b", ${LETTERS}), ends-with("abab", "AB", ${LETTERS}), ends-with("aba", "AB", ${LETTERS}), contains("", "", ${LETTERS}), contains("", "a", ${LETTERS})`,
      'false true false true false',
    ],
    [`substring-before("x&#x1F332;y&#x1F333;", "&#x1F333;", ${LETTERS})`, 'x🌲y'],
    [`for $s in ("b", "Ä", "c", "a") order by collation-key($s, "${UCA}") return $s`, 'a Ä b c'],
  ]));

const dice = new Dice(5);
const PIECES = ['a', 'A', 'á', 'aa', 'å', 'æ', 'e', 'ß', 'ss', 'c', 'h', '-', '0', '1', 'я', '木'];
const word = () => dice.several(1, 5, () => dice.pick(PIECES)).join('');

test.for(['strength=1', 'lang=da;strength=2', 'lang=cs;numeric=yes;alternate=shifted'])(
  'keys agree with comparing, for %s',
  (parameters) => {
    const collation = findCollation(`${UCA}?${parameters}`)!;
    const random = Array.from({ length: 2000 }, word);
    const sorted = Array.from({ length: 1000 }, word).sort(collation.compare);
    const [sortKeys, textKey] = [new SortKeys(), textKeys(collation)];
    const keyed = [...random, ...sorted, ...sorted.map((text) => `${text}x`).reverse()]
      .map((text) => ({ text, bytes: sortKeys.keyOf(text, collation), key: textKey(text) }))
      .sort((a, b) => collation.compare(a.text, b.text));
    const wrong = keyed.slice(1).filter((later, index) => {
      const order = collation.compare(keyed[index].text, later.text);
      return (
        Buffer.compare(keyed[index].bytes, later.bytes) !== order || (keyed[index].key === later.key) !== (order === 0)
      );
    });
    expect(wrong).toEqual([]);
  },
);

test.for(['strength=1', 'strength=2;alternate=blanked', 'alternate=shifted;strength=4'])(
  'a search finds what trying every stretch finds, for %s',
  (parameters) => {
    const { compare, find } = findCollation(`${UCA}?${parameters}`)!;
    for (let round = 0; round < 400; round++) {
      const [text, part] = [word() + word(), word().slice(0, 2)];
      const places = Array.from({ length: text.length + 1 }, (_, index) => index);
      const spans = places
        .flatMap((from) => places.slice(from).map((to) => [from, to]))
        .filter(([from, to]) => compare(text.slice(from, to), part) === 0);
      const expected = [
        spans.length > 0,
        spans.some(([from]) => from === 0),
        spans.some(([, to]) => to === text.length),
      ];
      expect(
        (['anywhere', 'start', 'end'] as const).map((anchor) => find(text, part, anchor) !== null),
        `${part} in ${text}`,
      ).toEqual(expected);
    }
  },
);

test('keys take a logarithmic number of comparisons each, and stay short for sorted input', () => {
  const plain = findCollation(UCA)!;
  let comparisons = 0;
  const counting: Collation = { ...plain, compare: (a, b) => (comparisons++, plain.compare(a, b)) };
  const sortKeys = new SortKeys();
  const texts = ['a', 'z', ...Array.from({ length: 20_000 }, (_, n) => `m${100_000 + n}`)];
  expect(Math.max(...texts.map((text) => sortKeys.keyOf(text, counting).length))).toBeLessThanOrEqual(12);
  expect(comparisons).toBeLessThan(20 * texts.length);
});

test.for([
  ['in any order', () => word()],
  ['in sorted order', (n: number) => `${n % 2 ? 'é' : 'E'}${10_000 + (n >> 1)}`],
] as const)('groups that spill are those of memory, with keys %s', ([, keyOf], { onTestFinished }) => {
  const rows = Array.from({ length: 4000 }, (_, n) => `<a n="${n}" k="${keyOf(n)}"/>`);
  const snapshot = snapshotOf(`<r>${rows.join('')}</r>`);
  const query = `for $a in //a group by $k := $a/@k collation ${LETTERS}, $g := $a/@n > 9 return ($k, $a/@n)`;
  const written = vi.spyOn(SpillFile.prototype, 'append');
  onTestFinished(() => written.mockRestore());
  expect(fingerprint(snapshot, query, { memoryBudget: 60_000 }) === fingerprint(snapshot, query, {})).toBe(true);
  expect(written).toHaveBeenCalled();
});
