/** Queries and documents that make a naive engine take exponential time, overflow its stack, or fill the heap. */
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { prepareQuery, type PlanOptions } from '../../../planner/query.js';
import type { Snapshot } from '../../../store/read/snapshot.js';
import { snapshotOf } from '../../memory-store.js';
import { outcome, print } from '../running.js';
import { countWork } from './work.js';
import { Spool } from '../../../planner/operators/holding/spool.js';

const small = snapshotOf('<a><b k="1"/><b k="2"/><b k="3"/></a>');

/** The result, unless the operators account for more than `most` items of work on the way to it. */
function within(most: number, snapshot: Snapshot, query: string, options: PlanOptions = {}): string {
  let result = '';
  countWork(() => (result = print(snapshot, query, options)), most);
  return result;
}

const nested = (depth: number, wrap: (inner: string) => string, core: string): string =>
  depth === 0 ? core : wrap(nested(depth - 1, wrap, core));

describe.for([true, false])('polynomial work, with xpath1 %s', (xpath1) => {
  const twins = snapshotOf({ 'x.xml': '<a><b/><b/><b/></a>', 'y.xml': '<a><b/><b/><b/></a>' });
  const check = (query: string): void => {
    expect(within(200_000, small, `count(${query})`, { xpath1 })).toBe('3');
    expect(within(400_000, twins, `count(${query})`, { xpath1 })).toBe('6');
  };

  test.for(['/parent::a/b', '/parent::a[1]/b[position() < 9]', '/ancestor::*//b', '/(parent::a/b | .)'])(
    '30 times %s',
    (steps) => {
      check(`//a/b${steps.repeat(30)}`);
      check(`//a/b[.${steps.repeat(30)}]`);
      check(`//a/b[count(.${steps.repeat(30)}) = position() * 0 + 3]`);
    },
  );

  test.for([
    'parent::a/b[X]',
    'count(parent::a/b[X]) > 1',
    'count(parent::a/b[X]) >= position()',
    'parent::a/b[X][last()]',
    'parent::a/b[position() < 9][X]',
    'parent::a/b[position() > 5 or X]',
    '@none or parent::a/b[X]',
    'not(parent::a/b[not(X)])',
    '(parent::a/b | .)[X][2]',
    '(parent::a/b | .)[X]',
    'starts-with(substring(self::b[X]/@k, 1), string(/a/b[1]/@none))',
    'name(parent::a/b[X][1]) = "b"',
    'parent::a/b[X] = ""',
    'count(//b[X] | .) = 3',
    '/a/b[X]',
  ])('[%s] nested 30 deep', (predicate) =>
    check(`//a/b[${nested(30, (inner) => predicate.replace('X', inner), 'true()')}]`),
  );

  test('which the canonical plan exceeds', () => {
    const query = `count(//a/b${'/parent::a/b'.repeat(30)})`;
    expect(() => within(200_000, small, query, { xpath1, optimize: false })).toThrow(/items of work/);
  });
});

describe('linear work on 2,000 siblings', () => {
  const wide = snapshotOf(
    `<r>${Array.from({ length: 2000 }, (_, n) => `<a n="${n}"><t>${n % 50}</t></a>`).join('')}</r>`,
  );
  test.for([
    ['count(//a/following-sibling::a[t = 7][1])', '40'],
    ['count(//a/preceding::a[contains(t, "7")][1])', '200'],
    ['count(//a[following::a[t > 48]])', '1999'],
    ['sum(for $a in //a return count(//a[t[. = number($a/@n)]]))', '2000'],
    ['count(for $a in //a, $b in //a where $a/t > 48 and $b/@n = $a/@n - 1 return 1)', '40'],
  ])('%s', ([query, expected]) => expect(within(200_000, wide, query)).toBe(expected));
});

describe('a document 10,000 deep', () => {
  const deep = snapshotOf(`${'<a>'.repeat(9999)}<b k="1">x</b>${'</a>'.repeat(9999)}`);
  test.for([
    ['count(//a), count(//a//a), count(//a/a[a])', '9999 9998 9997'],
    ['count(//a[.//b]), count(//a[not(a)]), count(//a[.//@k = 1])', '9999 1 9999'],
    ['count(//b/ancestor::a), count(//a/ancestor::a), count(//a/..)', '9999 9998 9999'],
    ['count(//a[ancestor::a]), count(//a/ancestor::a[2]), count(//a/a[1])', '9998 9997 9998'],
    ['count(//a/following::*), count(//a/preceding::*), count(//a[following-sibling::*])', '0 0 0'],
    ['count(//a[. = "x"]), count(//a[contains(., "x")])', '9999 9999'],
    ['sum(for $a in //a return count($a//b)), count(//a/descendant::b[1])', '9999 1'],
    ['string-length(serialize(/)), deep-equal(/*, <w>{ /* }</w>/*), count(<w>{ /* }</w>//a)', '70007 true 9999'],
    ['declare function local:depth($n) { if ($n) then 1 + local:depth($n/*) else 0 }; local:depth(/*)', '10000'],
  ])('%s', ([query, expected]) => expect(print(deep, query).replaceAll('\n', ' ')).toBe(expected));
});

describe.for([true, false])('long queries, with optimize %s', (optimize) => {
  const times = (count: number, make: (i: number) => string, separator: string): string =>
    Array.from({ length: count }, (_, i) => make(i)).join(separator);
  const queries: [name: string, make: (size: number) => [query: string, expected: string]][] = [
    ['steps', (n) => [`count(/a${'/b[1]/..'.repeat(n / 2)})`, '1']],
    ['steps down', (n) => [`count(/a${'/b'.repeat(n)})`, '0']],
    ['steps in a predicate', (n) => [`count(//b[.${'/self::b'.repeat(n)}])`, '3']],
    ['steps in a loop', (n) => [`sum(for $b in //b return count($b${'/self::b'.repeat(n)}))`, '3']],
    ['predicates', (n) => [`count(//b${'[@k]'.repeat(n)})`, '3']],
    ['or', (n) => [`count(//b[${times(n, (i) => `@k = ${i + 2}`, ' or ')}])`, '2']],
    ['and', (n) => [`count(//b[${times(n, (i) => `@k != ${i + 2}`, ' and ')}])`, '1']],
    ['unions', (n) => [`count(${times(n, () => '//b', ' | ')})`, '3']],
    ['commas', (n) => [`count((${times(n, () => '//b', ', ')}))`, String(3 * n)]],
    ['sums', (n) => [times(n, () => 'count(/a)', ' + '), String(n)]],
    ['concatenations', (n) => [`string-length(${times(n, () => 'name(/*)', ' || ')})`, String(n)]],
    ['maps', (n) => [`0${' ! (. + 1)'.repeat(n)}`, String(n)]],
    ['lets', (n) => [`let $x := count(/b) ${'let $x := $x + 1 '.repeat(n)} return $x`, String(n)]],
    ['fors', (n) => [`${'for $x in /a '.repeat(n)} return name($x)`, 'a']],
    ['else ifs', (n) => [`${'if (/b) then 0 else '.repeat(n)} 1`, '1']],
  ];
  const resultOf = (query: string): string =>
    outcome(() => {
      prepareQuery(query, small, { optimize }).describe();
      return print(small, query, { optimize });
    });

  test.for(queries)('100 %s give the answer, and thousands give it or are refused', ([, make]) => {
    const [query, expected] = make(100);
    expect(resultOf(query)).toBe(expected);
    const [long, answer] = make(2000);
    expect([answer, 'error XPDY0130']).toContain(resultOf(long));
  });
});

describe('runaway queries end in a clear error', () => {
  test.for([
    ['declare function local:f($n) { 1 + local:f($n + 1) }; local:f(1)', /local:f\(\) are nested more than/],
    [
      'declare function local:f($n) { for $i in (1, 2) return local:g($n) }; declare function local:g($n) { local:f($n) }; local:f(1)',
      /nested more than/,
    ],
    ['declare function local:f($s) { local:f($s || $s) }; local:f("x")', /A string may hold|too large/],
    ['reverse(1 to 100000000000)', /A sequence in memory may hold/],
    ['sum(1 to 100000000000)', /A range may have/],
    ['for $i in 1 to 2 return count(reverse($i to 100000000000))', /A sequence in memory may hold/],
  ] as const)('%s', ([query, message]) => {
    expect(() => print(small, query)).toThrow(
      expect.objectContaining({ code: 'XPDY0130', message: expect.stringMatching(message) }),
    );
  });

  test('the start and the length of a huge range need none of the rest', () => {
    const query = 'count(1 to 100000000000), (1 to 100000000000)[3], exists(1 to 100000000000)';
    expect(within(100_000, small, query)).toBe('100000000000\n3\ntrue');
    expect(within(100_000, small, 'for $i in 1 to 100000000000 return $i * 2', { limit: 2 })).toBe('2\n4');
  });
});

describe('the memory budget', () => {
  test('bounds the copies that a constructor must make, but not what it shares or prints', () => {
    const wide = snapshotOf(`<r>${'<a/>'.repeat(5000)}</r>`);
    const options = { memoryBudget: 100_000 };
    for (const query of ['count(<w>{/r}</w>//a)', 'count(document { /r }//a)']) {
      const copying = `declare copy-namespaces no-preserve, inherit; ${query}`;
      expect(outcome(() => print(wide, copying, options))).toBe('error LIMIT_EXCEEDED');
      expect(print(wide, copying)).toBe('5000');
      expect(print(wide, query, options)).toBe('5000');
    }
    expect(print(wide, '<w>{/r}</w>', options)).toHaveLength(20_014);
    expect(print(wide, 'sum(for $i in 1 to 20 return count(<w>{/r}</w>//a))')).toBe('100000');
  });

  test('holds a sort of many tuples if only the top is wanted', () => {
    const query = '(for $i in 1 to 100000 order by -$i return $i)[1]';
    const put = vi.spyOn(Spool.prototype, 'put');
    onTestFinished(() => put.mockRestore());
    expect(print(small, query, { memoryBudget: 2_000_000 })).toBe('100000');
    expect(put).not.toHaveBeenCalled();
    expect(print(small, query, { memoryBudget: 2_000_000, disable: ['top-k'] })).toBe('100000');
    expect(put).toHaveBeenCalled();
  });
});
