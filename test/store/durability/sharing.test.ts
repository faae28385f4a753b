import fs from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { type Database, open } from '../../../index.js';
import { FULL } from '../../support/full.js';
import { OtherProcess } from './other-process.js';
import { expectOneOf, filesOf, type Model, randomDocument, scratchFolder, seeded, using } from './scenario.js';

const document = (name: string): { name: string; content: string } => ({ name, content: `<${name}/>` });
const modelOf = (...names: string[]): Model => new Map(names.map((name) => [name, `<${name}/>`]));

/** Resolves once the load holds the lock, with the way to finish it. */
function slowLoad(db: Database, name: string): Promise<() => Promise<unknown>> {
  return new Promise((reading) => {
    async function* content(): AsyncGenerator<string> {
      yield `<${name}`;
      await new Promise<void>((resume) => reading(() => (resume(), loaded)));
      yield '/>';
    }
    const loaded = db.load({ name, content: content() });
  });
}

test('readers in other processes see only committed states while one writes', { timeout: 300_000 }, async () => {
  const random = seeded(8);
  const folder = path.join(scratchFolder(), 'store');
  const db = await open(folder);
  const readers = await Promise.all(Array.from({ length: FULL ? 8 : 2 }, () => OtherProcess.start()));
  const text = 'string-join((/*/@n, string(count(//item))), " ")';
  const milliseconds = FULL ? 60_000 : 1500;
  let reading = true;
  const results = Promise.all(
    readers.map((reader, index) =>
      reader.ask<{ answers: string[] }>({ kind: 'queryInLoop', folder, text, milliseconds, reopen: index % 2 === 0 }),
    ),
  ).finally(() => (reading = false));

  const itemsOf = new Map<string, number>();
  const committed = new Set(['0']);
  for (let step = 0; reading; step++) {
    const names = [...itemsOf.keys()];
    if (names.length > 3 + random(6)) {
      const name = names[random(names.length)];
      await db.remove(name);
      itemsOf.delete(name);
    } else if (random(10) === 0) {
      await db.compact();
    } else {
      const items = 1 + random(400);
      await db.load({ name: `d${step}`, content: `<d n="d${step}">${randomDocument(random, items)}</d>` });
      itemsOf.set(`d${step}`, items);
    }
    committed.add([...itemsOf.keys(), [...itemsOf.values()].reduce((a, b) => a + b, 0)].join(' '));
  }
  for (const { answers } of await results) {
    expect(answers.length).toBeGreaterThan(0);
    expect(answers.filter((answer) => !committed.has(answer))).toEqual([]);
  }
  expect((await db.check()).ok).toBe(true);
  await db.close();
});

test('a second writer gets STORE_LOCKED, readers do not, and the lock dies with its holder', async () => {
  const folder = path.join(scratchFolder(), 'store');
  const writer = await OtherProcess.start();
  await writer.ask({ kind: 'open', folder });
  const db = await open(folder, { lockTimeout: 50 });
  await writer.ask({ kind: 'load', documents: [document('a')] });
  expect(await db.query('/*').text()).toBe('<a/>');
  await writer.ask({ kind: 'stall' });
  await expect(db.load(document('b'))).rejects.toMatchObject({ code: 'STORE_LOCKED' });
  expect(await db.query('/*').text()).toBe('<a/>');
  await db.close();

  await using(folder, async (patient) => void (await Promise.all([patient.load(document('c')), writer.kill()])));
  await expectOneOf(folder, modelOf('a', 'c'));
});

test('other spellings of the path and other threads neither take the lock nor release it', async () => {
  const scratch = scratchFolder();
  const folder = path.join(scratch, 'store');
  const db = await open(folder);
  const finish = await slowLoad(db, 'a');

  fs.symlinkSync(folder, path.join(scratch, 'link'));
  for (const spelling of [folder, `${folder}/../store/`, path.join(scratch, 'link'), path.relative('.', folder)]) {
    const attempt = using(spelling, (again) => again.load(document('b')), { lockTimeout: 0 });
    await expect(attempt).rejects.toMatchObject({ code: 'STORE_LOCKED' });
  }
  const thread = new Worker(
    `const { parentPort, workerData: { library, folder } } = require('node:worker_threads');
     import(library).then(async ({ open }) => {
       const db = await open(folder, { lockTimeout: 0 });
       const code = await db.load({ name: 'b', content: '<b/>' }).catch((error) => error.code);
       await db.close();
       parentPort.postMessage(code);
     });`,
    { eval: true, workerData: { library: new URL('../../../dist/index.js', import.meta.url).href, folder } },
  );
  expect(await once(thread, 'message')).toEqual(['STORE_LOCKED']);
  const other = await OtherProcess.start();
  await other.ask({ kind: 'open', folder, options: { lockTimeout: 0 } });
  await expect(other.ask({ kind: 'compact' })).rejects.toMatchObject({ code: 'STORE_LOCKED' });

  await finish();
  await db.close();
  await expectOneOf(folder, modelOf('a'));
});

test('writers that create and change one store at once lose nothing', async () => {
  const folder = path.join(scratchFolder(), 'new', 'store');
  const others = await Promise.all([OtherProcess.start(), OtherProcess.start()]);
  const inOthers = others.map(async (other, index) => {
    await other.ask({ kind: 'open', folder });
    for (const name of ['a', 'b', 'c']) await other.ask({ kind: 'load', documents: [document(name + index)] });
  });
  const inThis = [2, 3].map((index) =>
    using(folder, (db) => Promise.all(['a', 'b', 'c'].map((name) => db.load(document(name + index))))),
  );
  await Promise.all([...inOthers, ...inThis]);
  await using(folder, async (db) => {
    expect(await db.check()).toMatchObject({ ok: true, documents: 12 });
  });
});

test('a store without write permission can be read, and says why it cannot be changed', async () => {
  const scratch = scratchFolder();
  const folder = path.join(scratch, 'store');
  await using(folder, (db) => db.load(document('a')));
  const before = filesOf(folder);
  fs.chmodSync(scratch, 0o777);
  for (const name of before.keys()) fs.chmodSync(path.join(folder, name), 0o444);
  fs.chmodSync(folder, 0o555);
  try {
    const reader = await OtherProcess.start({ tmpdir: scratch });
    // Permissions do not bind root, so the reader gives that up, once it has imported what it needs.
    await reader.ask({ kind: 'open', folder: path.join(scratch, 'warm-up') });
    await reader.ask({ kind: 'load', documents: [document('w')] });
    await reader.ask({ kind: 'query', text: '/*' });
    await reader.ask({ kind: 'close' });
    await reader.ask({ kind: 'open', folder, uid: process.getuid?.() === 0 ? 65534 : undefined });
    expect(await reader.ask({ kind: 'query', text: '/*' })).toBe('<a/>');
    await expect(reader.ask({ kind: 'compact' })).rejects.toMatchObject({
      message: expect.stringMatching(/permission/),
    });
    await reader.ask({ kind: 'close' });
    expect(filesOf(folder)).toEqual(before);
    expect(fs.readdirSync(scratch).sort()).toEqual(['store', 'warm-up']);
  } finally {
    fs.chmodSync(folder, 0o755);
  }
});

test('cleaning up does not follow a link that came with a store', async () => {
  const scratch = scratchFolder();
  const folder = path.join(scratch, 'store');
  await using(folder, (db) => db.load(document('a')));
  fs.mkdirSync(path.join(folder, 'readers'));
  fs.symlinkSync(scratch, path.join(folder, 'readers', '1-0-0'));
  fs.writeFileSync(path.join(scratch, 'notes.txt'), 'mine');
  fs.utimesSync(scratch, 0, 0);
  await expectOneOf(folder, modelOf('a'));
  expect(fs.readdirSync(scratch).sort()).toEqual(['notes.txt', 'store']);
});

test.each(['the temporary folder', 'the store'])('readers clean up after killed readers in %s', async (place) => {
  const scratch = scratchFolder();
  const folder = path.join(scratch, 'store');
  await using(folder, (db) => db.load(document('a')));
  const tmpdir = place === 'the store' ? path.join(scratch, 'absent') : scratch;
  const checkpoints = (): string[] =>
    fs.readdirSync(scratch, { recursive: true, encoding: 'utf8' }).filter((name) => /readers[^/]*\/[^/]+$/.test(name));
  const [killed, living, next] = await Promise.all([0, 1, 2].map(() => OtherProcess.start({ tmpdir })));
  await Promise.all([killed, living].map((reader) => reader.ask({ kind: 'crowd', folder })));
  await killed.ask({ kind: 'open', folder });
  await living.ask({ kind: 'open', folder });
  await killed.kill();
  expect(checkpoints()).toHaveLength(2);

  // With age, a checkpoint is judged by its lock, and that of a living reader must pass.
  for (const name of checkpoints()) fs.utimesSync(path.join(scratch, name), 0, 0);
  await next.ask({ kind: 'open', folder });
  await next.ask({ kind: 'close' });
  expect(checkpoints()).toHaveLength(1);
  expect(await living.ask({ kind: 'query', text: '/*' })).toBe('<a/>');
  await living.ask({ kind: 'close' });
  expect(fs.readdirSync(scratch, { recursive: true }).join()).not.toMatch(/readers/);
});
