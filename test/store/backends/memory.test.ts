/** Stores in memory, and their temporary files. */
import fs from 'node:fs';
import path from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { afterEach, expect, test, vi } from 'vitest';
import { open, query } from '../../../index.js';
import { bulkyDocument, scratchFolder, seeded } from '../durability/scenario.js';

const SMALL = { name: 'small', content: '<small/>' };
const BULKY = { name: 'bulky', content: bulkyDocument(seeded(1), 3e6) };
const BUDGET = { memoryBudget: 100_000, cacheSize: 0 };

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

/** Gives the descriptors of the temporary files that are open. They have no name to be found by. */
function watchTemporaryFiles(): () => number[] {
  const open = new Set<number>();
  const { openSync, closeSync } = fs;
  vi.spyOn(fs, 'openSync').mockImplementation((file, ...rest) => {
    const descriptor = openSync(file, ...rest);
    if (String(file).includes('twigdb-temporary-')) open.add(descriptor);
    return descriptor;
  });
  vi.spyOn(fs, 'closeSync').mockImplementation((descriptor) => (open.delete(descriptor), closeSync(descriptor)));
  return () => [...open];
}

function useTemporaryFolder(folder: string): void {
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, folder);
}

test('each open() is a store of its own, which needs no disk', async () => {
  useTemporaryFolder(path.join(scratchFolder(), 'absent'));
  const [a, b] = [await open(), await open()];
  await a.load(BULKY);
  await b.load(SMALL);
  expect([await a.documents(), await b.documents()]).toEqual([['bulky'], ['small']]);
  expect((await a.export('bulky')) === BULKY.content).toBe(true);
  await a.close();
  await expect(a.query('1').text()).rejects.toMatchObject({ code: 'STORE_CLOSED' });
  expect(await b.query('/*').text()).toBe('<small/>');
});

test('a store has a nameless file for as long as it is past its budget', async () => {
  const folder = scratchFolder();
  useTemporaryFolder(folder);
  const files = watchTemporaryFiles();
  const db = await open(undefined, BUDGET);
  await db.load(SMALL);
  expect(files()).toEqual([]);
  for (let load = 0; load < 6; load++) await db.load(BULKY, { replace: true });
  expect((await db.export('bulky')) === BULKY.content).toBe(true);
  expect(files()).toHaveLength(1);
  expect(fs.fstatSync(files()[0]).size).toBeLessThan(7e6);
  expect(fs.readdirSync(folder)).toEqual([]);
  await db.remove('bulky');
  expect(files()).toEqual([]);
  await db.load(BULKY);
  await db.close();
  expect(files()).toEqual([]);
});

test.each([0, 3, 30])('a disk that is full after %i writes fails the load, and nothing is lost', async (writes) => {
  const files = watchTemporaryFiles();
  const db = await open(undefined, BUDGET);
  await db.load(SMALL);
  const { writeSync } = fs;
  const full = vi.spyOn(fs, 'writeSync').mockImplementation((...args) => {
    if (writes-- <= 0) throw new Error('ENOSPC: no space left on device, write');
    return Reflect.apply(writeSync, fs, args);
  });
  const message = expect.stringMatching(/no space left on device\)\. Free some space/);
  await expect(db.load(BULKY)).rejects.toMatchObject({ code: 'STORE_IO', message });
  expect(files()).toEqual([]);
  expect(await db.query('/*').text()).toBe('<small/>');
  full.mockRestore();
  await db.load(BULKY);
  expect(await db.check()).toMatchObject({ ok: true, documents: 2 });
  await db.close();
});

test('damage to the file is an error, and never an answer', async () => {
  const files = watchTemporaryFiles();
  const db = await open(undefined, BUDGET);
  await db.load(BULKY);
  fs.writeSync(files()[0], '****', 1e6);
  await expect(db.export('bulky').text()).rejects.toMatchObject({ code: 'STORE_CORRUPT' });
  await db.close();
});

test('the store of a question goes when its result and items do', async () => {
  setFlagsFromString('--expose-gc');
  const collectGarbage = runInNewContext('gc') as () => void;
  const files = watchTemporaryFiles();
  const items = await query(BULKY, '/bulk/item[last()]', { memoryBudget: 100_000 }).items();
  for (let round = 0; round < 3; round++) await new Promise((resolve) => setTimeout(resolve, 10)).then(collectGarbage);
  expect(files()).toHaveLength(1);
  expect(BULKY.content.endsWith(`${items.pop()!.toXml()}</bulk>`)).toBe(true);
  await vi.waitFor(() => {
    collectGarbage();
    expect(files()).toEqual([]);
  }, 10_000);
});
