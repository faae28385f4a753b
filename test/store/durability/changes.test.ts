import path from 'node:path';
import { expect, test } from 'vitest';
import { open } from '../../../index.js';
import { bulkyDocument, expectOneOf, scratchFolder, seeded, tableBytes, tablesOf, using } from './scenario.js';

const A = { name: 'a', content: '<a/>' };

test('a change that is refused changes nothing', async () => {
  const folder = path.join(scratchFolder(), 'store');
  await using(folder, async (db) => {
    await db.load(A);
    const good = { name: 'b', content: bulkyDocument(seeded(1), 5e6) };
    const bad = { name: 'a', content: '<a>' };
    await expect(db.load([good, A])).rejects.toMatchObject({ code: 'DOCUMENT_EXISTS' });
    await expect(db.load([good, bad], { replace: true })).rejects.toMatchObject({ code: 'XML_MALFORMED' });
    await expect(db.remove(['a', 'b'])).rejects.toMatchObject({ code: 'DOCUMENT_NOT_FOUND' });
    await expect(db.load(good, { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ABORTED' });
    await db.load(bad, { replace: true, skipBad: true }).catch(() => undefined);
  });
  await expect(using(folder, (db) => db.remove('a'), { readOnly: true })).rejects.toMatchObject({
    code: 'STORE_READ_ONLY',
  });
  await expect(open(folder, { lockTimeout: -1 })).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  await expectOneOf(folder, new Map([['a', '<a/>']]));
  expect(tableBytes(folder)).toBeLessThan(5000);
});

test('what a change writes follows the change, and not the store', async () => {
  const folder = path.join(scratchFolder(), 'store');
  await using(folder, async (db) => {
    const written = async (change: () => Promise<unknown>): Promise<number> => {
      const before = tablesOf(folder);
      await change();
      return [...tablesOf(folder)].reduce((sum, [name, size]) => sum + (before.has(name) ? 0 : size), 0);
    };
    await db.load(Array.from({ length: 5000 }, (_, n) => ({ name: `d${n}`, content: `<d n="${n}"/>` })));
    await db.load({ name: 'bulky', content: bulkyDocument(seeded(1), 16e6) });
    expect(await written(() => db.load(A))).toBeLessThan(5000);
    // The small documents have a group to themselves, which the large one shares until it outgrows it.
    expect(await written(() => db.remove('d17'))).toBeLessThan(6e6);
    await db.remove('bulky');
    expect(tableBytes(folder)).toBeLessThan(1e6);
    expect(await db.check()).toMatchObject({ ok: true, documents: 5000 });
  });
});

test('many small commits pile up neither table files nor segments', async () => {
  const folder = path.join(scratchFolder(), 'store');
  const model = new Map(Array.from({ length: 100 }, (_, n) => [`d${n}`, `<d n="${n}"/>`]));
  await using(folder, async (db) => {
    for (const [name, content] of model) await db.load({ name, content });
    expect(tablesOf(folder).size).toBeLessThanOrEqual(16);
    expect((await db.check()).segments).toBeLessThanOrEqual(33);
    await db.compact();
    expect(tablesOf(folder).size).toBe(1);
    expect((await db.check()).segments).toBe(1);
  });
  await expectOneOf(folder, model);
});
