import path from 'node:path';
import { ClassicLevel } from 'classic-level';
import { afterEach, expect, test, vi } from 'vitest';
import { open } from '../../../index.js';
import { bulkyDocument, scratchFolder, seeded } from './scenario.js';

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

  expect(await isWhole([])).toBe(true);
  expect(getMany).toHaveBeenCalled();

  getMany.mockRejectedValue(new Error('no thread'));
  expect(await isWhole([])).toBe(true);

  // What arrives is checked like any other record.
  getMany.mockImplementation(async (keys) => keys.map(() => Buffer.from('not a record')));
  await expect(isWhole([])).rejects.toMatchObject({ code: 'STORE_CORRUPT' });
  await db.close();
});
