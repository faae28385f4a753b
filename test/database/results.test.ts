import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, test, vi } from 'vitest';
import type { Variable } from '../../index.js';
import { Snapshot } from '../../store/read/snapshot.js';
import { ENDLESS, ROOT, testFolder } from '../support/command.js';
import { failure, opened } from './opened.js';

const SMALL = { 'a.xml': '<r><i k="1"><n>x &amp; y</n></i><i k="2"><n>z</n></i></r>' };
const ROWS = 60_000;
const LARGE = {
  'large.xml': `<r>${Array.from({ length: ROWS }, (_, i) => `<i>${(i * 7919).toString(36).repeat(9)}</i>`).join('')}</r>`,
};

describe('items and values', () => {
  test('items have a type and three forms', async () => {
    const items = await (await opened(SMALL)).query('(//i)[1], (//@k)[1], /, 1.5, map { "a": [1] }').items();
    expect(items.map((item) => item.type)).toEqual(['element', 'attribute', 'document', 'xs:decimal', 'map']);
    expect(items.map(String)).toEqual(['x & y', '1', 'x & yz', '1.5', '{"a":[1]}']);
    expect(items.slice(0, 2).map((item) => item.toXml())).toEqual(['<i k="1"><n>x &amp; y</n></i>', 'k="1"']);
    expect(JSON.stringify(items[0])).toBe('{"@k":"1","n":"x & y"}');
  });

  test('values are plain', async () => {
    const values = await (await opened(SMALL)).query('1, 9007199254740993, 0e0 div 0, "s", true(), (//i)[2]').values();
    expect(values).toEqual([1, 9007199254740993n, NaN, 's', true, { '@k': '2', n: 'z' }]);
  });

  test.for([
    ['count(//i) * 1000000', '2000000'],
    ['1 div 10000000', '0.0000001'],
    ['-1 div 0', '-Infinity'],
    ['-0', '0'],
  ])('with xpath1, %s prints as %s', async ([query, expected]) => {
    const db = await opened(SMALL);
    for (const optimize of [true, false]) {
      const result = db.query(query, { xpath1: true, optimize });
      const [item] = await result.items();
      expect([await result.text(), await result.text({ format: 'text' }), item.toString(), item.toXml()]).toEqual(
        Array(4).fill(expected),
      );
    }
  });

  test('a result too large to collect is an error, and the process lives', async () => {
    const program = `
      const db = await (await import('twigdb')).open(process.argv[1]);
      for (const reading of ['text', 'items', 'values']) {
        const result = db.query('(1 to 2000000000) ! (. || "' + 'x'.repeat(200) + '")');
        await result[reading]().catch((error) => console.log(error.name));
      }`;
    const flags = ['--max-old-space-size=128', '--input-type=module', '-e', program, path.join(testFolder(), 'store')];
    expect(execFileSync(process.execPath, flags, { cwd: ROOT, encoding: 'utf8' })).toBe('TwigError\n'.repeat(3));
  });

  test('errors arrive when the result is read, with their place', async () => {
    const result = (await opened()).query('1 +\n  )');
    const error = { ...failure('XPST0003'), line: 2, column: 3 };
    await expect(result.text()).rejects.toMatchObject(error);
    await expect(result.stream().toArray()).rejects.toMatchObject(error);
    await expect(result[Symbol.asyncIterator]().next()).rejects.toMatchObject(error);
  });

  test('itemsRead counts a constructed element once, and an empty string too', async () => {
    const result = (await opened(SMALL)).query('<a><b>{//i}</b></a>, ""');
    await result.text();
    expect(result.itemsRead).toBe(2);
  });
});

describe('variables', () => {
  test.for<[Variable, string, string]>([
    ['"] | //*["', 'count(//i[n = $v])', '0'],
    [2, '$v instance of xs:integer', 'true'],
    [2.5, '$v instance of xs:double', 'true'],
    [2n ** 64n, '$v + 1', '18446744073709551617'],
    [null, 'count($v)', '0'],
    [['z', 3, null], 'count($v)', '2'],
    [{ a: [1, { b: 'c' }] }, '$v?a?2?b', 'c'],
    [new Date(Date.UTC(2001, 1, 3)), 'day-from-dateTime($v)', '3'],
    [new Uint8Array([104, 105]), 'string($v)', 'aGk='],
  ])('%s in %s', async ([v, query, expected]) => {
    expect(await (await opened(SMALL)).query(query, { variables: { v } }).text()).toBe(expected);
  });

  test('an earlier node keeps its identity across changes', async () => {
    const db = await opened({ 'first.xml': '<q><i/></q>', ...SMALL });
    const [node] = await db.query('//i[@k = 2]').items();
    await db.remove('first.xml');
    await db.load({ name: 'b.xml', content: '<r><i k="3"/></r>' });
    await db.compact();
    expect(await db.query('$n is //i[@k = 2], count($n | //i)', { variables: { n: node } }).values()).toEqual([
      true,
      3,
    ]);
    expect(await db.query('preceding-sibling::i/@k/string()', { context: node }).values()).toEqual(['1']);
  });

  test('a node of a removed document, or of another store, can still be queried', async () => {
    const [db, other] = [await opened(SMALL), await opened({ 'o.xml': '<x><y/></x>' })];
    const [node] = await db.query('/r').items();
    await db.remove('a.xml');
    for (const host of [db, other]) {
      expect(await host.query('$n/i[2]/n', { variables: { n: node } }).text()).toBe('<n>z</n>');
    }
  });
});

describe('lifetimes', () => {
  test('items outlive a replacement, a compaction and close', async () => {
    const db = await opened(SMALL);
    const [early] = await db.query('//i').items();
    await db.load({ name: 'a.xml', content: '<new>1</new>' }, { replace: true });
    expect(early.toString()).toBe('x & y');
    await db.compact();
    const [late, map] = await db.query('/new, map { "n": /new }').items();
    await db.close();
    expect([early.toXml(), late.toJSON(), map.toString()]).toEqual(['<i k="1"><n>x &amp; y</n></i>', '1', '{"n":"1"}']);
  });

  test('an item too large to keep says so after close', async () => {
    const db = await opened({ 'a.xml': `<r>${'<i/>'.repeat(250_000)}</r>` });
    const [large, small] = await db.query('/r, /r/i[1]').items();
    await db.close();
    expect(() => large.toXml()).toThrow(expect.objectContaining(failure('STORE_CLOSED')));
    expect(small.toXml()).toBe('<i/>');
  });

  test('items do not keep compact from giving space back', async () => {
    const folder = testFolder();
    const db = await opened(LARGE, folder);
    const size = () =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' }).reduce(
        (sum, file) => sum + (statSync(path.join(folder, file), { throwIfNoEntry: false })?.size ?? 0),
        0,
      );
    const before = size();
    const [item] = await db.query('/r/i[2]').items();
    await db.remove('large.xml');
    await db.compact();
    await vi.waitFor(() => expect(size()).toBeLessThan(before / 4), 10_000);
    expect(item.toString()).toBe((7919).toString(36).repeat(9));
  });

  test('a result that is being read does not see later changes', async () => {
    const db = await opened(LARGE);
    let count = 0;
    for await (const item of db.query('//i')) {
      if (count++ === 0) await db.remove('large.xml').then(() => db.compact());
      if (count === ROWS) expect(item.toString()).toBe(((ROWS - 1) * 7919).toString(36).repeat(9));
    }
    expect(count).toBe(ROWS);
  });

  test('the snapshot is released when a result ends, fails, is left or is dropped', async () => {
    const db = await opened(LARGE);
    const release = vi.spyOn(Snapshot.prototype, 'release');
    await db.query('count(//i)').text();
    await db
      .query('error()')
      .text()
      .catch(() => {});
    for await (const chunk of db.query('/r').stream()) if (chunk) break;
    await vi.waitFor(() => expect(release).toHaveBeenCalledTimes(3));

    await (async () => void (await db.query('//i')[Symbol.asyncIterator]().next()))();
    setFlagsFromString('--expose-gc');
    await vi.waitFor(() => {
      runInNewContext('gc()');
      expect(release).toHaveBeenCalledTimes(4);
    }, 20_000);
    release.mockRestore();
  });
});

describe('pace', () => {
  test('a stream makes output only as it is read', async () => {
    const result = (await opened()).query('for $a in 1 to 100000, $b in 1 to 100000 return $b');
    const stream = result.stream();
    await stream.iterator({ destroyOnReturn: false }).next();
    await sleep(200);
    expect(result.itemsRead).toBeLessThan(1_000_000);
    stream.destroy();
  });

  test('limit ends an endless result', async () => {
    const result = (await opened()).query('for $a in 1 to 1000000, $b in 1 to 1000000 return $b', { limit: 2 });
    expect(await result.values()).toEqual([1, 2]);
  });

  test('timers fire during a long query, so a signal, a timeout or close can stop it', async () => {
    const db = await opened();
    await expect(db.query(ENDLESS, { signal: AbortSignal.timeout(30) }).text()).rejects.toMatchObject(
      failure('ABORTED'),
    );
    await expect(db.query('1', { signal: AbortSignal.abort() }).items()).rejects.toMatchObject(failure('ABORTED'));
    await expect(db.query(ENDLESS, { timeout: 30 }).values()).rejects.toMatchObject(failure('TIMEOUT'));
    setTimeout(() => db.close(), 30);
    await expect(db.query(ENDLESS).text()).rejects.toMatchObject(failure('STORE_CLOSED'));
  });

  test('a timeout also ends a regular expression that backtracks', async () => {
    const db = await opened({ 'a.xml': `<r>${'a'.repeat(60)}!</r>` });
    await expect(db.query('matches(/r, "^(a+)+\\1$")', { timeout: 30 }).text()).rejects.toMatchObject(
      failure('TIMEOUT'),
    );
    expect(await db.query('string-length(/r)').text()).toBe('61');
  });
});
