/** What `store/backends/backend.ts` promises, asked of each backend. */
import { describe, expect, onTestFinished, test } from 'vitest';
import { open } from '../../../index.js';
import { type Backend, sameHead } from '../../../store/backends/backend.js';
import { openBackend } from '../../../store/backends/open-backend.js';
import { bulkyDocument, seeded } from '../durability/scenario.js';
import { BACKENDS } from './kinds.js';

const random = seeded(1);
const noise = (bytes: number) => Buffer.alloc(bytes).map(() => random(256)) as Buffer;
const write = (backend: Backend, signal?: AbortSignal) =>
  backend.write({ timeout: 0, signal, liveObjects: (_, commit) => (commit === 0 ? [] : [commit]) });

/** Makes one new object all that the store holds. */
async function replaceAll(backend: Backend, records: Uint8Array[]): Promise<number> {
  const writer = await write(backend);
  const id = writer.firstFreeId;
  await writer.write(id, records);
  const dead = writer.head.commit === 0 ? [] : [writer.head.commit];
  const garbage = { live: [id], dead, superseded: [], thorough: false };
  await writer.commit(id, garbage);
  await writer.collect(garbage);
  await writer.close();
  return id;
}

describe.each(BACKENDS)('$kind', ({ newPlace, options }) => {
  async function newBackend(): Promise<Backend> {
    const backend = await openBackend(newPlace(), { create: true, ...options });
    onTestFinished(() => backend.close());
    return backend;
  }

  test.each([100_000, 2e6])(
    '%i bytes come back whole and aligned, although the writer uses their memory again',
    async (size) => {
      const backend = await newBackend();
      expect((await backend.head()).commit).toBe(0);
      const records = [0, 1, 7, size].map(noise);
      const given = records.map((record) => Buffer.from(record));
      const id = await replaceAll(backend, given);
      for (const record of given) record.fill(0);
      const checkpoint = await backend.read();
      expect(checkpoint.head.commit).toBe(id);
      const found = records.map((_, index) => checkpoint.records.read(id, index));
      expect(found.map((record, index) => record.equals(records[index]) && record.byteOffset)).toEqual([0, 0, 0, 0]);
      expect(() => checkpoint.records.read(id, 4)).toThrow(expect.objectContaining({ code: 'STORE_CORRUPT' }));
      await checkpoint.close();
      expect(() => checkpoint.records.read(id, 0)).toThrow(expect.objectContaining({ code: 'STORE_CLOSED' }));
    },
  );

  test.each([500_000, 2e6])('a checkpoint outlives the collection of %i bytes, whose space is freed', async (size) => {
    const backend = await newBackend();
    const large = noise(size);
    const id = await replaceAll(backend, [large]);
    const checkpoint = await backend.read();
    expect(await backend.size()).toBeGreaterThanOrEqual(large.length);
    expect(await replaceAll(backend, [noise(10)])).toBeGreaterThan(id);
    expect(sameHead(await backend.head(), checkpoint.head)).toBe(false);
    expect(checkpoint.records.read(id, 0).equals(large)).toBe(true);
    await checkpoint.close();
    expect(await backend.size()).toBeLessThan(20_000);
  });

  test.each([500_000, 2e6])(
    'a change of %i bytes that is cancelled leaves the head, and takes no space',
    async (size) => {
      const backend = await newBackend();
      await replaceAll(backend, [noise(10)]);
      const head = await backend.head();
      const controller = new AbortController();
      const writer = await write(backend, controller.signal);
      const large = noise(size);
      await writer.write(writer.firstFreeId, [large]);
      expect(writer.records.read(writer.firstFreeId, 0).equals(large)).toBe(true);
      controller.abort();
      await expect(
        writer.commit(writer.firstFreeId, { live: [writer.firstFreeId], dead: [], superseded: [], thorough: false }),
      ).rejects.toThrow();
      await writer.close();
      expect(await backend.head()).toEqual(head);
      expect(await backend.size()).toBeLessThan(20_000);
    },
  );

  test('a result and its items outlive a removal and a compaction', async () => {
    const content = bulkyDocument(seeded(5), 3e6);
    const db = await open(newPlace(), { ...options, cacheSize: 0 });
    await db.load({ name: 'a', content });
    const chunks = db.query('/*').stream()[Symbol.asyncIterator]();
    let text = String((await chunks.next()).value);
    const [first] = await db.query('/bulk/item[1]').items();
    await db.remove('a');
    expect((await db.compact()).bytesAfter).toBeLessThan(20_000);
    for await (const chunk of chunks) text += chunk;
    expect(text === content).toBe(true);
    await db.close();
    expect(first.toString()).toBe(content.slice(12, 512));
  });
});
