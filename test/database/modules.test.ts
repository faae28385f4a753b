/** Library modules and the caller's functions, through the library and the command. */
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { open, query, type Database, type QueryOptions } from '../../index.js';
import { snapshotOf, TINY } from '../memory-store.js';
import { InlineCrew } from '../planner/inline-crew.js';
import { print } from '../planner/running.js';
import { PLANETS, testFolder, twigdb } from '../support/command.js';
import { failure } from './opened.js';

let db: Database;
beforeAll(async () => void (await (db = await open()).load(PLANETS)));
afterAll(() => db.close());

const IMPORT = 'import module namespace m = "urn:m";';
const library = (declarations: string, prefix = 'm'): string =>
  `module namespace ${prefix} = "urn:${prefix}";\n${declarations}`;
const MOONS = library('declare function m:moons($id) { count(collection()//planet[@id = $id]/moon) };');
const ask = (text: string, options: QueryOptions) => db.query(text, options).values();

describe('modules', () => {
  test('may be several for a namespace, import each other, and have settings of their own', async () => {
    const modules = {
      'urn:m': [
        library('import module namespace n = "urn:n"; declare function m:even($i) { $i = 0 or n:odd($i - 1) };'),
        library(`declare base-uri "urn:base"; declare default decimal-format decimal-separator = "," grouping-separator = ".";
          declare variable $m:own := (string(static-base-uri()), format-number(1.5, "0,0"));`),
      ],
      'urn:n': library(`${IMPORT} declare function n:odd($i) { $i != 0 and m:even($i - 1) };`, 'n'),
    };
    const text = `${IMPORT} m:even(10), $m:own, format-number(1.5, "0.0")`;
    expect(await ask(text, { modules })).toEqual([true, 'urn:base', '1,5', '1.5']);
  });

  test.for([
    ['declare %private function m:f() { 1 };', 'm:f()', 'XPST0017', 'private'],
    ['declare %private variable $m:v := 1;', '$m:v', 'XPST0008', 'private'],
    ['declare function local:f() { 1 };', '1', 'XQST0048', 'urn:m'],
    ['declare function m:f() { 1 };', 'declare function m:f() { 2 }; 1', 'XQST0034', 'twice'],
    ['declare function m:f() { $given };', 'm:f()', 'XPST0008', '$given'],
    ['1 + 1', '1', 'XPST0003', 'no body'],
  ])('%s is refused with %s', async ([declarations, body, code, words]) => {
    const options = { modules: { 'urn:m': library(declarations) }, variables: { given: 1 } };
    await expect(ask(IMPORT + body, options)).rejects.toMatchObject({ code, message: expect.stringContaining(words) });
  });

  test.for([
    ['{ $x idiv 0 }', 'FOAR0001'],
    ['{ $x ; }', 'XPST0003'],
  ])('an error in %s points into the module', async ([body, code]) => {
    const modules = { 'urn:m': library(`declare function m:f($x)\r\n${body};`) };
    await expect(ask(`${IMPORT} m:f(1)`, { modules })).rejects.toMatchObject({
      code,
      file: 'urn:m',
      line: 3,
      column: 6,
    });
  });

  test('are planned with the query, and count in what one question loads', async () => {
    const options = { modules: { 'urn:m': MOONS } };
    const text = `${IMPORT} sum(//planet/@id ! m:moons(.))`;
    expect((await db.explain(text, options)).rewrites).toContain('plan-joins');
    expect(await query(PLANETS, text, options).values()).toEqual([16]);
    const nodesOf = async (load = {}) => (await (await open()).load(PLANETS, load)).nodes;
    expect(await nodesOf({ onlyFor: { text, ...options } })).toBeLessThan((await nodesOf()) / 4);
  });

  test('go to those who run parts of the query', () => {
    const snapshot = snapshotOf(`<r>${'<a k="1"/><a k="2"/>'.repeat(10)}</r>`, TINY);
    const findModules = () => [{ name: 'm', text: library('declare function m:k($a) { $a/@k * 2 };') }];
    const { done } = InlineCrew.outcomes;
    expect(print(snapshot, `${IMPORT} sum(//a ! m:k(.))`, { findModules, tiny: true })).toBe('60');
    expect(InlineCrew.outcomes.done).toBeGreaterThan(done);
  });
});

describe('modules in files', () => {
  const files = {
    'secret.xqm': MOONS,
    'q/lib/m.xqm': library('import module namespace n = "urn:n" at "../n n.xqm"; declare variable $m:v := $n:v + 1;'),
    'q/n n.xqm': library('declare variable $n:v := 41;', 'n'),
    'q/main.xq': 'import module namespace m = "urn:m" at "lib/m.xqm"; $m:v',
  };

  test('are found from the file of the query', async () => {
    const outcome = await twigdb(testFolder(files), ['query', PLANETS, '-f', 'q/main.xq']);
    expect(outcome).toMatchObject({ status: 0, stdout: '42\n' });
  });

  test('are read only in and below the folder that is allowed', async () => {
    const folder = testFolder(files);
    const moduleRoot = path.join(folder, 'q');
    symlinkSync(folder, path.join(moduleRoot, 'up'), 'junction');
    const importing = (file: string, options: QueryOptions = { moduleRoot }) =>
      ask(`import module namespace m = "urn:m" at "${file}"; $m:v`, options);
    const refusal = { code: 'XQST0059', message: expect.stringContaining('only from files in and below'), line: 1 };
    for (const file of [
      '../secret.xqm',
      '../absent.xqm',
      '%2e%2e/secret.xqm',
      path.join(folder, 'secret.xqm'),
      'up/secret.xqm',
      'urn:m',
    ]) {
      await expect(importing(file), file).rejects.toMatchObject(refusal);
    }
    await expect(importing('lib')).rejects.toThrow('not a file');
    expect(await importing(path.join(moduleRoot, 'lib/m.xqm'))).toEqual([42]);
    await expect(importing(path.join(moduleRoot, 'lib/m.xqm'), {})).rejects.toMatchObject(failure('XQST0059'));
  });
});

describe('functions', () => {
  test('take and give values', async () => {
    const seen: unknown[] = [];
    const functions = {
      'local:slug': (text: string) => text.toLowerCase(),
      'Q{urn:x}see': (...args: unknown[]) => void seen.push(args),
      make: () => [1, { a: [true] }],
    };
    expect(await ask('for-each(//planet[position() < 3]/name, local:slug#1), make()', { functions })).toEqual([
      'mercury',
      'venus',
      1,
      { a: [true] },
    ]);
    expect(await ask('Q{urn:x}see((), 1.5, (1, "a"), //planet[1]/orbit)', { functions })).toEqual([]);
    expect(seen).toEqual([[null, 1.5, [1, 'a'], { '@au': '0.39', '@days': '88' }]]);
  });

  test('get the types that an external declaration gives', async () => {
    const text =
      'declare function local:next($n as xs:integer) as xs:double external; local:next(//planet[1]/orbit/@days)';
    expect(await query(PLANETS, text, { functions: { 'local:next': (n: number) => n + 1 } }).values()).toEqual([89]);
    await expect(ask(text, {})).rejects.toMatchObject(failure('XPST0017'));
  });

  test('are called each time, and never in parts', async () => {
    let calls = 0;
    expect(await ask('(1 to 3) ! local:id()', { functions: { 'local:id': () => ++calls } })).toEqual([1, 2, 3]);
    const snapshot = snapshotOf(`<r>${'<a/>'.repeat(20)}</r>`, TINY);
    const functions = new Map([['local:all', ([items]: readonly never[][]) => items]]);
    expect(print(snapshot, 'count(//a[local:all(.)])', { functions, tiny: true } as object)).toBe('20');
  });

  test('raise what they throw as an error of the query', async () => {
    const cause = new RangeError('too far');
    const functions = {
      'local:fail': () => {
        throw cause;
      },
    };
    await expect(ask('1,\n local:fail()', { functions })).rejects.toMatchObject({
      code: 'FOER0000',
      cause,
      line: 2,
      column: 2,
    });
    expect(await ask('try { local:fail() } catch * { $err:description }', { functions })).toEqual([
      'local:fail() threw: too far',
    ]);
  });

  test('may not return a promise', async () => {
    const functions = { 'local:later': () => Promise.reject(new Error('unheard')) as never };
    await expect(ask('try { local:later() } catch * { 0 }', { functions })).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining('synchronous'),
    });
  });
});

test('a function item is an item, but no value, and belongs to its query', async () => {
  const [f] = await db.query('abs#1').items();
  expect([f.type, String(f)]).toEqual(['function', 'fn:abs#1']);
  await expect(ask('map { "f": abs#1 }', {})).rejects.toMatchObject(failure('SENR0001'));
  await expect(ask('$f(1)', { variables: { f } })).rejects.toMatchObject(failure('UNSUPPORTED'));
});
