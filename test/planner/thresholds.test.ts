/** Inputs large enough to cross the engine's thresholds. The expected values are computed here, in plain JavaScript. */
import { describe, expect, test } from 'vitest';
import { snapshotOf } from '../memory-store.js';
import { Dice } from './random/dice.js';
import { print } from './running.js';

const ROWS = 4500;
const dice = new Dice(1);
const rows = Array.from({ length: ROWS }, (_, n) => ({
  n,
  k: dice.below(700),
  tags: dice.several(0, 2, () => dice.below(50)),
  /** Pieces of text, each in a text node of its own. */
  words: dice.several(0, 4, () => dice.pick(['g', 'o', 'l', 'd', 'go', 'ld', 'gol', 'é', 'gold'])),
}));
type Row = (typeof rows)[number];
const markup = ({ n, k, tags, words }: Row): string =>
  `<a n="${n}" k="${k}">${tags.map((tag) => `<t>${tag}</t>`).join('')}<p>${words.map((word, i) => (i % 2 ? `<i>${word}</i>` : word)).join('')}</p></a>`;
const groups = Array.from({ length: ROWS / 100 }, (_, g) => rows.slice(g * 100, g * 100 + 100));
const snapshot = snapshotOf(`<r>${groups.map((group) => `<g>${group.map(markup).join('')}</g>`).join('')}</r>`, {
  blockNodes: 300,
  segmentNodes: 9000,
});

const range = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);
const numbers = (some: readonly Row[]): number[] => some.map(({ n }) => n);

function check(query: string, expected: readonly unknown[], ...without: string[]): void {
  for (const disable of [[], ...without.map((name) => [name])]) {
    const result = print(snapshot, query, { disable }).split('\n');
    const wrong = expected.findIndex((value, i) => result[i] !== String(value));
    expect([result.length, wrong, result[wrong]], `${query} without [${disable}]`).toEqual([
      expected.length,
      -1,
      undefined,
    ]);
  }
}

describe('batches of 256 and 4,096 rows', () => {
  test('positions, sizes and counters run on', () => {
    check(
      'for $a at $i in //a where $i mod 7 = 0 count $c return $c * xs:integer($a/@n)',
      numbers(rows.filter(({ n }) => n % 7 === 6)).map((n, i) => n * (i + 1)),
    );
    check('(//a)[position() mod 255 = 2]/string(@n)', numbers(rows.filter(({ n }) => n % 255 === 1)), 'context-size');
    check('//a ! (last() - position())', numbers(rows).reverse());
    check('subsequence(//a, 250, 3900)/string(@n)', range(249, 4148), 'position-ranges');
    check(
      'for $g in //g return (for $a in $g/a count $c where $c = 97 return string($a/@n))',
      groups.map((group) => group[96].n),
    );
    check('for $i in 1 to 2, $a at $at in //a where $at > 4095 return $at', [
      ...range(4096, ROWS),
      ...range(4096, ROWS),
    ]);
  });

  test('atomic values in content keep their spaces', () => {
    check(
      '<e>{ //a/string(@n) }{ 1 to 4100 }</e>',
      [`<e>${numbers(rows).join(' ')}${range(1, 4100).join(' ')}</e>`],
      'xmlize',
    );
  });

  test('aggregates change type on the way', () => {
    const total = sum(rows.map(({ k }) => k));
    check(
      'sum((1 to 4100, 0.5, //@k)), avg(//@k) * 4500, max((//@k, 1 to 4100)) instance of xs:double',
      [sum(range(1, 4100)) + 0.5 + total, (total / ROWS) * ROWS, true].map((value) =>
        typeof value === 'number' ? value.toExponential().replace('e+', 'E') : value,
      ),
      'batch-kernels',
    );
    check(
      'distinct-values((//@k, "1", 1, //t))[position() > 100]',
      [...new Set(rows.map(({ k }) => k)), 1].slice(100),
      'batch-kernels',
    );
  });

  test('an array has more members than a call can have arguments', () => {
    check('count(distinct-values(array { 1 to 300000 }))', [300_000]);
  });

  test('a few rows fail inside a try', () => {
    check(
      'for $a in //a return try { 700 idiv xs:integer($a/@k) } catch * { "zero" }',
      rows.map(({ k }) => (k === 0 ? 'zero' : Math.floor(700 / k))),
    );
  });

  test('sideways steps', () => {
    const sevens = numbers(rows.filter(({ tags }) => tags.includes(7)));
    check(
      '//a ! string(following::a[t = "7"][2]/@n)',
      rows.map(({ n }) => sevens.filter((other) => other > n)[1] ?? ''),
    );
    check(
      '//g ! count(a[t]/following-sibling::a)',
      groups.map((group) => 99 - group.findIndex(({ tags }) => tags.length > 0)),
      'semi-joins',
    );
    check('//a ! count(preceding::a)', numbers(rows));
  });
});

describe('a batch of more than 2^20 items is tried again with fewer rows', () => {
  test('no tuple is counted, printed or grouped twice', () => {
    check(
      'for $i in 1 to 600 count $c let $r := 1 to 2000 + $i return $c + $r[last()] - $r[1]',
      range(1, 600).map((i) => 1999 + 2 * i),
      'inline-variables',
    );
    check(
      'for $i in 1 to 600 let $r := ($i, 1 to 2000) group by $odd := $i mod 2 return count($r)',
      [600_300, 600_300],
    );
    check('for $i in 1 to 600 order by -count(($i, 1 to 2000 + $i)) return $i', range(1, 600).reverse());
    check('sum(for $i in 1 to 3 return sum(for $j in 1 to 300 return count(($j, 1 to 1200 + $i))))', [
      300 * (1202 + 1203 + 1204),
    ]);
    check(
      'for $i in 1 to 600 return try { count(($i, 1 to 2000 + $i)) idiv ($i mod 2) } catch * { 0 }',
      range(1, 600).map((i) => (i % 2) * (2001 + i)),
    );
  });

  test('in steps and joins', () => {
    check(
      '(//a)[position() <= 300] ! count(following::a | .)',
      range(0, 299).map((n) => ROWS - n),
    );
    check(
      'for $i in 1 to 300 return string((//a[@n >= $i])[last() - $i]/@n)',
      range(1, 300).map((i) => ROWS - 1 - i),
    );
  });
});

describe('top-k prunes its buffer', () => {
  const sorted = range(1, 20_000).sort((a, b) => ((b * 7) % 101) - ((a * 7) % 101));
  const clauses = 'for $i in 1 to 20000 order by ($i * 7) mod 101 descending';

  test('and stays stable', () => check(`(${clauses} return $i)[position() <= 300]`, sorted.slice(0, 300), 'top-k'));

  test('and goes on when the top tuples give too few items', () => {
    const thousands = sorted.flatMap((i, index) => (i % 1000 === 0 ? [`${i} ${index + 1}`] : []));
    check(`(${clauses} count $c where $i mod 1000 = 0 return $i || " " || $c)[position() <= 5]`, thousands.slice(0, 5));
    expect(print(snapshot, `${clauses} return $i[. > 19997]`, { limit: 2 })).toBe(
      sorted
        .filter((i) => i > 19_997)
        .slice(0, 2)
        .join('\n'),
    );
  });
});

describe('joins', () => {
  const countOf = (some: readonly Row[], holds: (row: Row) => boolean): number => some.filter(holds).length;

  test.for([1, 3, 4, 5, 300])('with %i probes', (probes) => {
    const each = (holds: (row: Row, i: number) => boolean): number[] =>
      range(1, probes).map((i) => countOf(rows, (row) => holds(row, i)));
    check(
      `for $i in 1 to ${probes} return count(//a[@k = $i])`,
      each(({ k }, i) => k === i),
    );
    check(
      `for $i in 1 to ${probes} return count(//a[t = ($i, $i + 1)]/p)`,
      each(({ tags }, i) => tags.includes(i) || tags.includes(i + 1)),
    );
    check(
      `for $i in 1 to ${probes} return count(//a[t > $i])`,
      each(({ tags }, i) => tags.some((tag) => tag > i)),
    );
    check(
      `for $i in 1 to ${probes} return count(//a[string($i) >= @k])`,
      each(({ k }, i) => String(i) >= String(k)),
    );
  });

  test('whose sequence changes with an outer loop, within batches and between them', () => {
    const expected = groups.flatMap((group) => group.map((row) => countOf(group, ({ k }) => k <= row.k)));
    check('for $g in //g, $a in $g/a return count($g/a[@k <= number($a/@k)])', expected);
    check('for $g in //g, $a in $g/a order by number($a/@n) return count($g/a[@k <= number($a/@k)])', expected);
  });
});

describe('searches over the bytes of blocks find matches that span text nodes', () => {
  test.for(['gold', 'ol', 'dég', 'é', 'goldgold'])('%s', (needle) => {
    const found = rows.map(({ words }) => words.join('').includes(needle));
    check(`//a[contains(p, "${needle}")]/string(@n)`, numbers(rows.filter((_, i) => found[i])));
    check(`//p[contains(., "${needle}")]/../string(@n)`, numbers(rows.filter((_, i) => found[i])));
    for (const size of [63, 64])
      check(`(//p)[position() <= ${size}] ! contains(string(), "${needle}")`, found.slice(0, size));
    check(
      `//p ! ends-with(., "${needle}")`,
      rows.map(({ words }) => words.join('').endsWith(needle)),
    );
  });
});
