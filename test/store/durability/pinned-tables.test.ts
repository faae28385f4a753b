/** A reader that unpacks the table files itself, with no links to fall back on. */
import fs from 'node:fs';
import path from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { open } from '../../../index.js';
import { storageFailure } from '../../../store/backends/leveldb/failures.js';
import { unsnappy } from '../../../store/codec/snappy.js';
import { twigdb } from '../../support/command.js';
import {
  apply,
  bulkyDocument,
  contentsOf,
  expectOneOf,
  type Model,
  modelAfter,
  randomChange,
  scratchFolder,
  seeded,
  tablesOf,
  using,
} from './scenario.js';

beforeEach(() => {
  for (const call of ['linkSync', 'copyFileSync'] as const) {
    vi.spyOn(fs, call).mockImplementation(() => {
      throw Object.assign(new Error('not here'), { code: 'EXDEV' });
    });
  }
});
afterEach(() => void vi.restoreAllMocks());

test('a reader without links follows random changes', async () => {
  const random = seeded(11);
  let model: Model = new Map();
  await using(path.join(scratchFolder(), 'store'), async (db) => {
    for (let step = 0; step < 20; step++) {
      const change = randomChange(random, model, 3e5);
      await apply(db, change);
      model = modelAfter(model, change);
      expect([...(await contentsOf(db))]).toEqual([...model]);
    }
    expect(await db.check()).toMatchObject({ ok: true });
  });
});

test('values of every size and repetitiveness come back whole', async () => {
  const folder = path.join(scratchFolder(), 'store');
  const noise = bulkyDocument(seeded(2), 4e5).replace(/<.*?>/g, '');
  const periods = [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 63, 65, 300, 5000, 4e5];
  const model = new Map(periods.map((n) => [`d${n}`, `<d>${noise.slice(0, n).repeat(Math.ceil(4e5 / n))}</d>`]));
  await using(folder, (db) => db.load([...model].map(([name, content]) => ({ name, content }))));
  await expectOneOf(folder, model);
});

test('a block that is larger than the shared workspace comes back whole, also without WebAssembly', async () => {
  const folder = scratchFolder();
  const content = `<d>${bulkyDocument(seeded(2), 3e4).replace(/<.*?>/g, '').replace(/.{50}/g, '$&$&').repeat(40)}</d>`;
  await using(path.join(folder, 's'), (db) => db.load({ name: 'a', content }));
  for (const NODE_OPTIONS of ['', '--jitless']) {
    expect((await twigdb(folder, ['export', 's'], '', { NODE_OPTIONS })).stdout === `${content}\n`).toBe(true);
  }
});

test('Snappy: a literal with a long length, and a copy with a four-byte distance', () => {
  const packed = [8, 63 << 2, 2, 0, 0, 0, ...Buffer.from('abc'), (4 << 2) | 3, 3, 0, 0, 0];
  expect(unsnappy(Buffer.from(packed)).toString()).toBe('abcabcab');
});

test('its result outlives the removal of the document, and damage is noticed', async () => {
  const folder = path.join(scratchFolder(), 'store');
  const content = bulkyDocument(seeded(3), 1e6);
  const db = await open(folder, { cacheSize: 0 });
  await db.load({ name: 'a', content });
  const [root] = await db.query('/*').items();
  await db.remove('a');
  expect(root.toXml() === content).toBe(true);

  await db.load({ name: 'b', content });
  const [name] = [...tablesOf(folder)].find(([, size]) => size > 5e5)!;
  const bytes = fs.readFileSync(path.join(folder, name));
  fs.writeFileSync(path.join(folder, name), bytes.with(3e5, bytes[3e5] ^ 1));
  await expect(db.export('b').text()).rejects.toMatchObject({ code: 'STORE_CORRUPT' });
  await db.close();
});

test.each([
  ['IO error: 000005.logAppend: cannot write: There is not enough space on the disk.\r\n', /Free some space/],
  ['IO error: 000005.ldb: The disk is full.\r\n', /Free some space/],
  ['IO error: 000005.ldb: Disc quota exceeded', /Free some space/],
  ['IO error: 000005.ldb: Access is denied.\r\n', /No permission/],
  ['EPERM: operation not permitted, open', /No permission/],
  ['IO error: 000005.ldb: The device is not ready.\r\n', /ready\.\)\. Check the disk/],
])('the failure "%s" gets the right advice', (reason, advice) => {
  expect(storageFailure('absent', new Error(reason)).message).toMatch(advice);
});
