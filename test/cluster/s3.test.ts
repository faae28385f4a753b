import path from 'node:path';
import { expect, test } from 'vitest';
import { open } from '../../index.js';
import {
  apply,
  bulkyDocument,
  contentsOf,
  type Model,
  modelAfter,
  randomChange,
  sameModel,
  seeded,
  using,
} from '../store/durability/scenario.js';
import { PLANETS, ROOT, testFolder, twigdb } from '../support/command.js';
import { ledger } from '../support/ledger.js';
import { MISHAPS, proxy } from './proxy.js';
import { describeWithServers } from './servers.js';
import { freePorts } from '../../bench/engines/loopback.js';

describeWithServers('a store in S3', (servers) => {
  test('follows random changes', async () => {
    const place = servers.newPlace();
    const random = seeded(1);
    let model: Model = new Map();
    for (let step = 0; step < 12; step++) {
      const change = randomChange(random, model, 600_000);
      await using(place, (db) => apply(db, change));
      expect(sameModel(await using(place, contentsOf), (model = modelAfter(model, change)))).toBe(true);
    }
    expect((await using(place, (db) => db.check())).ok).toBe(true);
  });

  test('of writers that race, each is committed or is told that it lost', async () => {
    const place = servers.newPlace();
    const writers = await Promise.all([0, 1, 2, 3].map(() => open(place)));
    const outcomes = await Promise.all(
      writers.map((db, index) =>
        db.load({ name: `${index}`, content: ledger(5000) }).then(
          () => `${index}`,
          ({ code }) => code,
        ),
      ),
    );
    expect(outcomes).toContain('STORE_LOCKED');
    expect((await writers[0].documents()).sort()).toEqual(outcomes.filter((outcome) => outcome !== 'STORE_LOCKED'));
    expect((await writers[0].check()).ok).toBe(true);
    await Promise.all(writers.map((db) => db.close()));
  });

  test('a running query outlives a removal and a compaction, and garbage goes after its time', async () => {
    const place = servers.newPlace();
    const content = bulkyDocument(seeded(5), 12e6);
    await using(place, (db) => db.load({ name: 'a', content }));
    const reader = await open(place, { readOnly: true });
    const chunks = reader.query('/*').stream()[Symbol.asyncIterator]();
    let text = String((await chunks.next()).value);
    expect((await twigdb(ROOT, ['remove', place, 'a'])).status).toBe(0);
    expect((await twigdb(ROOT, ['compact', place])).status).toBe(0);
    for await (const chunk of chunks) text += chunk;
    await reader.close();
    expect(text === content).toBe(true);
    expect((await using(place, (db) => db.compact({ grace: 0 }))).bytesAfter).toBeLessThan(20_000);
  });

  test('is copied there and back, also from format 1', async () => {
    const fixture = path.join(ROOT, 'test/store/fixtures/format-1.twig');
    const [place, folder] = [servers.newPlace(), testFolder()];
    expect((await twigdb(folder, ['copy', fixture, place])).status).toBe(0);
    expect((await twigdb(folder, ['copy', fixture, place])).status).toBe(2);
    expect((await twigdb(folder, ['copy', place, 'back'])).status).toBe(0);
    const [there, back] = await Promise.all(
      [fixture, 'back'].map((store) => twigdb(folder, ['query', store, 'collection()'])),
    );
    expect(there.stdout).toContain('<row');
    expect(back).toEqual(there);
  });

  test('takes its inputs from more than a page of a listing', async () => {
    const inputs = servers.newPlace();
    for (let from = 0; from < 1050; from += 50) {
      await Promise.all(
        Array.from({ length: 50 }, (_, i) => servers.put(`${inputs}/a b/${from + i}.xml`, `<n>${from + i}</n>`)),
      );
    }
    expect((await twigdb(ROOT, ['query', inputs, 'sum(/n)'])).stdout).toBe(`${(1049 * 1050) / 2}\n`);
    expect((await twigdb(ROOT, ['query', `${inputs}/a b/7.xml`, '/n'])).stdout).toBe('<n>7</n>\n');
  });

  test.each(MISHAPS)('gives the same through a proxy that will %s of every third request', async (mishap) => {
    const [place, folder] = [servers.newPlace(), testFolder({ 'a.xml': ledger(20_000) })];
    let requests = 0;
    const env = { AWS_ENDPOINT_URL: await proxy(servers.endpoint, () => (++requests % 3 ? undefined : mishap)) };
    expect((await twigdb(folder, ['load', place, 'a.xml'], '', env)).stderr).toContain('Loaded 1 document');
    expect((await twigdb(folder, ['export', place], '', env)).stdout.includes(ledger(20_000))).toBe(true);
  });

  test('a commit whose answer is lost counts once', async () => {
    const place = servers.newPlace();
    let lost = 0;
    const endpoint = await proxy(servers.endpoint, ({ url, headers }) =>
      url!.includes('TWIGDB') && headers['if-match'] && lost++ === 0 ? 'drop the answer' : undefined,
    );
    expect((await twigdb(ROOT, ['load', place, PLANETS], '', { AWS_ENDPOINT_URL: endpoint })).status).toBe(0);
    expect(lost).toBe(2);
    expect((await twigdb(ROOT, ['check', place])).stdout).toBe('ok: 1 document, no faults\n');
  });

  test('a server that ignores conditions is not written to', async () => {
    const place = servers.newPlace();
    const env = { AWS_ENDPOINT_URL: await proxy(servers.endpoint, () => 'ignore conditions') };
    expect((await twigdb(ROOT, ['load', place, PLANETS], '', env)).stderr).toContain('ignores If-Match');
    expect((await twigdb(ROOT, ['list', place])).stdout).toBe('');
  });

  test('a glob, a DTD and an output in S3 are each refused with advice', async () => {
    const place = servers.newPlace();
    const failure = async (...args: string[]) => (await twigdb(ROOT, ['query', ...args])).stderr;
    expect(await failure(`${place}/*.xml`, '/')).toContain('--include');
    expect(await failure(PLANETS, '/', '--dtd', `${place}/a.dtd`)).toContain('local');
    expect(await failure(PLANETS, '/', '-o', `${place}/a.xml`)).toContain('only to local files');
  });

  test('wrong keys, a missing bucket, a missing store and a dead server are each named', async () => {
    const failure = async (place: string, env = {}) => (await twigdb(ROOT, ['list', place], '', env)).stderr;
    const wrongKeys = await failure(servers.newPlace(), { AWS_SECRET_ACCESS_KEY: 'hush-hush' });
    expect(wrongKeys).toContain('The credentials are wrong');
    expect(wrongKeys).not.toContain('hush');
    expect(await failure('s3://absent/store')).toContain('There is no bucket "absent"');
    expect(await failure(servers.newPlace())).toContain('There is no store here');
    const [port] = await freePorts(1);
    expect(await failure(servers.newPlace(), { AWS_ENDPOINT_URL: `http://127.0.0.1:${port}` })).toContain(
      'ECONNREFUSED',
    );
  });
});
