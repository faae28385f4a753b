import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Level } from 'level';
import { afterEach, expect, test, vi } from 'vitest';
import { FULL } from '../../support/full.js';
import { OtherProcess } from './other-process.js';
import {
  apply,
  bulkyDocument,
  type Change,
  expectOneOf,
  type Model,
  modelAfter,
  randomChange,
  randomDocument,
  scratchFolder,
  seeded,
  sourcesOf,
  tableBytes,
  using,
} from './scenario.js';
import { FIXTURE_DOCUMENTS } from './fixture-documents.js';
import { packFrom } from './holds.js';

afterEach(() => void vi.restoreAllMocks());

const load = (name: string, content: string, replace = false): Change => ({
  kind: 'load',
  documents: [{ name, content }],
  options: { replace, chunkSize: content.length > 1e6 ? 1 << 20 : 4096 },
});

function expectNoLeftovers(folder: string): void {
  expect(fs.readdirSync(folder).filter((name) => /^(UNSWEPT|WRITER|readers)|\.tmp$/.test(name))).toEqual([]);
}

test('a writer that is killed at a random moment leaves the state before or after', { timeout: 900_000 }, async () => {
  const random = seeded(6);
  const folder = path.join(scratchFolder(), 'store');
  let model: Model = new Map();
  const lastDuration = { load: 50, remove: 20, compact: 20 };
  for (let kills = 0; kills < (FULL ? 200 : 8); kills++) {
    const writer = await OtherProcess.start();
    await writer.ask({ kind: 'open', folder });
    // A change that ends before its kill is due is acknowledged, and the next one takes its place.
    for (let warm = false; ; warm = true) {
      const change = randomChange(random, model, FULL ? 5e6 : 1e6);
      const after = modelAfter(model, change);
      const started = performance.now();
      const done = writer.ask(change).then(() => true);
      const due = sleep(random(2 * lastDuration[change.kind] + 2)).then(() => false);
      if (await (warm ? Promise.race([done, due]) : done)) {
        lastDuration[change.kind] = performance.now() - started;
        model = after;
        continue;
      }
      await writer.kill(random(5) === 0 ? 'SIGINT' : 'SIGKILL');
      const acknowledged = await done.catch((error) => (error.code === 'DIED' ? false : Promise.reject(error)));
      model = await expectOneOf(folder, after, ...(acknowledged ? [] : [model]));
      break;
    }
  }
  await using(folder, async (db) => {
    await db.remove([...model.keys()]);
    await db.compact();
  });
  expectNoLeftovers(folder);
  expect(tableBytes(folder)).toBeLessThan(5000);
});

test('a kill during the first change of a store of format 1 loses nothing', { timeout: 900_000 }, async () => {
  const random = seeded(7);
  for (let kills = 0; kills < (FULL ? 60 : 2); kills++) {
    const folder = path.join(scratchFolder(), 'store');
    fs.cpSync(path.join(import.meta.dirname, '../fixtures/format-1.twig'), folder, { recursive: true });
    const change: Change = kills % 2 === 0 ? { kind: 'compact' } : randomChange(random, FIXTURE_DOCUMENTS);
    const writer = await OtherProcess.start();
    await writer.ask({ kind: 'open', folder });
    await Promise.race([writer.ask(change).catch(() => {}), sleep(random(120))]);
    await writer.kill();
    const model = await expectOneOf(folder, FIXTURE_DOCUMENTS, modelAfter(FIXTURE_DOCUMENTS, change));
    await using(folder, (db) => db.compact());
    await expectOneOf(folder, model);
  }
});

test('the next change frees what a killed load wrote', async () => {
  const folder = path.join(scratchFolder(), 'store');
  const writer = await OtherProcess.start();
  await writer.ask({ kind: 'open', folder });
  // More than a group, and the segments that are still with the threads when the input stalls.
  await writer.ask({ kind: 'stall', prefix: bulkyDocument(seeded(1), 64e6).replace('</bulk>', '') });
  await vi.waitFor(() => expect(tableBytes(folder)).toBeGreaterThan(2e6), 30_000);
  await writer.kill();
  await using(folder, (db) => db.load({ name: 'a.xml', content: '<a/>' }));
  expect(tableBytes(folder)).toBeLessThan(5000);
  expectNoLeftovers(folder);
  await expectOneOf(folder, new Map([['a.xml', '<a/>']]));
});

/** Makes write number `at` fail, and with `lasting` all later ones too. Returns whether that write was reached. */
function injectFailure(at: number, lasting: boolean): () => boolean {
  let writes = 0;
  const fails = (): boolean => ++writes === at || (lasting && writes > at);
  const failure = (): Error => Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
  const sabotage = (target: object, method: string, asynchronous: boolean): void => {
    const methods = target as Record<string, (...args: unknown[]) => unknown>;
    const original = methods[method];
    vi.spyOn(methods, method).mockImplementation(function (this: unknown, ...args) {
      if (!fails()) return original.apply(this, args);
      if (asynchronous) return Promise.reject(failure());
      throw failure();
    });
  };
  for (const method of ['writeFileSync', 'renameSync', 'linkSync', 'fsyncSync', 'mkdirSync', 'writevSync'])
    sabotage(fs, method, false);
  for (const method of ['_open', '_batch', '_clear', 'compactRange']) sabotage(Level.prototype, method, true);
  const chainedBatch = (Level.prototype as unknown as Record<string, () => object>)._chainedBatch;
  vi.spyOn(Level.prototype as unknown as Record<string, () => object>, '_chainedBatch').mockImplementation(function (
    this: unknown,
  ) {
    const batch = chainedBatch.call(this);
    sabotage(batch, '_write', true);
    return batch;
  });
  return () => writes >= at;
}

const documents = seeded(2);
const START: Model = new Map([3, 4, 150].map((items, index) => [`d${index}.xml`, randomDocument(documents, items)]));
const CHANGES: [string, Change][] = [
  ['load', load('new.xml', randomDocument(documents, 150))],
  ['replace', load('d0.xml', randomDocument(documents, 5), true)],
  ['remove', { kind: 'remove', names: ['d1.xml', 'd2.xml'] }],
  ['compact', { kind: 'compact' }],
];

test.each(CHANGES)('%s survives a failure at each write', async (_, change) => {
  const scratch = scratchFolder();
  const original = path.join(scratch, 'original');
  await using(original, (db) => db.load(sourcesOf(START), { chunkSize: 4096 }));
  const after = modelAfter(START, change);
  packFrom(2000);
  let refusals = 0;
  for (const lasting of FULL ? [true, false] : [true]) {
    for (let at = 1, reached = true; reached; at++) {
      const folder = path.join(scratch, `${lasting}-${at}`);
      fs.cpSync(original, folder, { recursive: true });
      await using(folder, async (db) => {
        const wasReached = injectFailure(at, lasting);
        const error = await apply(db, change).catch((error: unknown) => error);
        reached = wasReached();
        vi.restoreAllMocks();
        if (error) expect(error).toMatchObject({ name: 'TwigError', code: 'STORE_IO' });
        if (error) refusals++;
        const state = await expectOneOf(folder, after, ...(error ? [START] : []));
        const next = load('next.xml', '<next/>');
        await apply(db, next);
        await expectOneOf(folder, modelAfter(state, next));
      });
      expectNoLeftovers(folder);
    }
  }
  expect(refusals).toBeGreaterThan(8);
});

test.each(FULL ? [0, 1, 4, 64, 1000, 2000, 3000] : [1, 1000])(
  'a real limit of %i blocks on the size of files fails a load cleanly',
  async (fileBlocks) => {
    const folder = path.join(scratchFolder(), 'store');
    await using(folder, (db) => db.load(sourcesOf(START)));
    const change = load('d0.xml', bulkyDocument(seeded(3), FULL ? 9e6 : 1.5e6), true);
    const writer = await OtherProcess.start({ fileBlocks });
    const attempt = writer.ask({ kind: 'open', folder }).then(() => writer.ask(change));
    await expect(attempt).rejects.toMatchObject({ code: 'STORE_IO', message: expect.stringMatching(/too large/i) });
    await expectOneOf(folder, START);
    expect(
      [...fs.readdirSync(folder)].reduce((sum, name) => sum + fs.statSync(path.join(folder, name)).size, 0),
    ).toBeLessThan(100_000);
    await using(folder, (db) => apply(db, change));
    await expectOneOf(folder, modelAfter(START, change));
  },
);
