import fs from 'node:fs';
import path from 'node:path';
import { ClassicLevel } from 'classic-level';
import { afterEach, expect, test, vi } from 'vitest';
import { open } from '../../../index.js';
import { bulkyDocument, scratchFolder, seeded, using } from './scenario.js';

afterEach(() => void vi.restoreAllMocks());

test('a long scan reads ahead on other threads, and gives the same bytes whatever becomes of those reads', async () => {
  const document = bulkyDocument(seeded(7), 24e6);
  const db = await open(path.join(scratchFolder(), 'store'), { cacheSize: 0 });
  await db.load({ name: 'a', content: document });
  const getMany = vi.spyOn(ClassicLevel.prototype, 'getMany');
  const isWhole = async (disable: string[]) => (await db.query('/*', { disable }).text()) === document;

  expect(await isWhole(['read-ahead'])).toBe(true);
  expect(await db.query('count(/bulk/item[last()])').text()).toBe('1');
  expect(getMany).not.toHaveBeenCalled();

  // The first scan that asks for records ahead may be over before LevelDB has opened.
  await vi.waitFor(async () => {
    expect(await isWhole([])).toBe(true);
    expect(getMany).toHaveBeenCalled();
  }, 60_000);

  getMany.mockRejectedValue(new Error('no thread'));
  expect(await isWhole([])).toBe(true);

  // What arrives is checked like any other record.
  getMany.mockImplementation(async (keys) => keys.map(() => Buffer.from('not a record')));
  await expect(isWhole([])).rejects.toMatchObject({ code: 'STORE_CORRUPT' });
  await db.close();
});

test('nothing is read ahead from another store that has taken the place of the one being read', async () => {
  const [folder, other] = ['store', 'other'].map((name) => path.join(scratchFolder(), name));
  const document = bulkyDocument(seeded(7), 24e6);
  await using(folder, (db) => db.load({ name: 'a', content: document }));
  fs.cpSync(folder, other, { recursive: true });
  await using(other, (db) => db.load({ name: 'b', content: '<b/>' }));
  const getMany = vi.spyOn(ClassicLevel.prototype, 'getMany');
  const link = vi.spyOn(fs, 'linkSync');

  const db = await open(folder, { cacheSize: 0 });
  let text = '';
  for await (const chunk of db.query('/*').chunks()) {
    if (text === '') {
      fs.rmSync(folder, { recursive: true });
      fs.renameSync(other, folder);
    }
    text += chunk;
  }
  await db.close();
  expect(text === document).toBe(true);
  expect(link).toHaveBeenCalled();
  expect(getMany).not.toHaveBeenCalled();
});
