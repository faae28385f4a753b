import fs from 'node:fs';
import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { afterEach, expect, test, vi } from 'vitest';
import { open } from '../../../index.js';
import { temporaryParent } from '../../../store/backends/leveldb/reading/checkpoint-folders.js';
import { PinnedTables } from '../../../store/backends/leveldb/tables/pinned-tables.js';
import { holdBy, HOLDS } from './holds.js';
import { bulkyDocument, expectOneOf, scratchFolder, seeded, tableBytes, using } from './scenario.js';

const BULKY = bulkyDocument(seeded(5), 3e6);

let pinnedBefore = 0;

afterEach(() => void vi.unstubAllEnvs());

/** A store's folder, beside which this test's checkpoints will be. */
function isolatedStore(hold: (typeof HOLDS)[number]): string {
  holdBy(hold);
  pinnedBefore = PinnedTables.openFiles;
  const scratch = scratchFolder();
  vi.stubEnv('TMPDIR', scratch);
  return path.join(scratch, 'store');
}

/** What is held: folders of links, and open tables. */
function checkpoints(): string[] {
  const folders = fs.existsSync(temporaryParent()) ? fs.readdirSync(temporaryParent()) : [];
  return PinnedTables.openFiles === pinnedBefore ? folders : [...folders, 'open files'];
}

test.each(HOLDS)('with %s, a result outlives a replacement, a removal and a compaction', async (hold) => {
  const folder = isolatedStore(hold);
  const db = await open(folder, { cacheSize: 0 });
  await db.load({ name: 'a', content: BULKY });
  const [last] = await db.query('/bulk/item[last()]').items();
  const chunks = db.query('/*').stream()[Symbol.asyncIterator]();
  let text = String((await chunks.next()).value);
  expect(text.length).toBeLessThan(BULKY.length / 2);

  await db.load({ name: 'a', content: '<other/>' }, { replace: true });
  await db.remove('a');
  await db.compact();
  expect(tableBytes(folder)).toBeLessThan(5000);
  expect(await db.query('count(/*)').text()).toBe('0');

  for await (const chunk of chunks) text += chunk;
  expect(text.trimEnd() === BULKY).toBe(true);
  expect(last.toXml()).toBe(BULKY.slice(BULKY.lastIndexOf('<item>'), -'</bulk>'.length));
  await db.close();
  expect(checkpoints()).toEqual([]);
});

test.each(HOLDS)('an abandoned result lets go of its %s', async (hold) => {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc') as () => void;
  const db = await open(isolatedStore(hold));
  await db.load({ name: 'a', content: BULKY });
  await (async () => void (await db.query('//item')[Symbol.asyncIterator]().next()))();
  expect(checkpoints()).toHaveLength(1);
  await db.remove('a');
  await vi.waitFor(() => {
    collectGarbage();
    expect(checkpoints()).toEqual([]);
  }, 10_000);
  await db.close();
});

test.each(HOLDS)('with %s, close() during a query and a stalled load fails both, and leaks nothing', async (hold) => {
  const folder = isolatedStore(hold);
  await using(folder, (db) => db.load({ name: 'a', content: BULKY }));
  const descriptors = (): number => fs.readdirSync('/dev/fd').length;
  const before = descriptors();

  const db = await open(folder, { cacheSize: 0 });
  const chunks = db.query('/*').stream()[Symbol.asyncIterator]();
  await chunks.next();
  let stalled = false;
  async function* content(): AsyncGenerator<string> {
    yield '<b>';
    stalled = true;
    await new Promise(() => undefined);
  }
  const changes = Promise.allSettled([db.load({ name: 'b', content: content() }), db.remove('a')]);
  await vi.waitFor(() => expect(stalled).toBe(true), 10_000);
  await Promise.all([db.close(), db.close()]);

  const closed = { code: 'STORE_CLOSED' };
  expect(await changes).toMatchObject([{ reason: closed }, { reason: closed }]);
  await expect(drain(chunks)).rejects.toMatchObject(closed);
  await expect(db.query('1').text()).rejects.toMatchObject(closed);
  expect(checkpoints()).toEqual([]);
  expect(descriptors()).toBeLessThanOrEqual(before);
  await expectOneOf(folder, new Map([['a', BULKY]]));
});

async function drain(chunks: AsyncIterator<unknown>): Promise<void> {
  while (!(await chunks.next()).done);
}

test('an open store notices that a copy with as many commits has taken its place', async () => {
  const folder = isolatedStore('open files');
  const copy = `${folder}-copy`;
  const db = await open(folder);
  await db.load({ name: 'a', content: '<a/>' });
  fs.cpSync(folder, copy, { recursive: true });
  await db.load({ name: 'b', content: '<old/>' });
  expect(await db.export('b')).toBe('<old/>');
  await using(copy, (other) => other.load({ name: 'b', content: '<new/>' }));
  fs.rmSync(folder, { recursive: true });
  fs.renameSync(copy, folder);
  expect(await db.export('b')).toBe('<new/>');
  await db.close();
});
