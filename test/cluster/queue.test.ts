/** Loads and queries on workers, against the same done locally. */
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { spawn } from 'node:child_process';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { tar, zip } from '../store/archives/packing.js';
import { expect, onTestFinished, test, vi } from 'vitest';
import { QUEUE_NAME } from '../../cluster/jobs.js';
import { open, type OpenOptions, type Source } from '../../index.js';
import { contentsOf, seeded } from '../store/durability/scenario.js';
import { ENDLESS, outcomeOf, PLANETS, RECIPES, ROOT, start, testFolder, twigdb } from '../support/command.js';
import { FULL } from '../support/full.js';
import { CUT_QUERIES, ledger } from '../support/ledger.js';
import { trickyDocument } from './documents.js';
import { MISHAPS, proxy } from './proxy.js';
import { describeWithServers } from './servers.js';
import { freePorts } from '../../bench/engines/loopback.js';
import { kill, QUEUE_PASSWORD, SECRET } from '../../bench/engines/servers.js';

/** All that a user can see of a load. */
async function loaded(place: string | undefined, link: OpenOptions, sources: Source[], options: object) {
  const db = await open(place, link);
  try {
    const { threads: _, parsed: _parsed, ...report } = await db.load(sources, options);
    return {
      report,
      contents: await contentsOf(db),
      summary: await db.summary(),
      check: { ...(await db.check()), segments: 0 },
    };
  } catch (error) {
    const { code, message, file, line, column, excerpt } = error as Record<string, unknown>;
    return { code, message, file, line, column, excerpt, documents: await db.documents() };
  } finally {
    await db.close();
  }
}

describeWithServers('workers', (servers) => {
  const workers = (count: number) => Promise.all(Array.from({ length: count }, () => servers.worker()));

  async function expectAsLocal(sources: Source[], options: object) {
    const local = await loaded(undefined, {}, sources, options);
    expect(await loaded(servers.newPlace(), { queue: servers.queue }, sources, options)).toEqual(local);
    return local;
  }

  async function storedLedger(): Promise<string> {
    const place = servers.newPlace();
    const db = await open(place);
    await db.load({ name: 'ledger', content: ledger(30_000) }, { chunkSize: 30_000 });
    await db.close();
    return place;
  }

  function connect(): Redis {
    const redis = new Redis(servers.queue, { maxRetriesPerRequest: null });
    onTestFinished(() => redis.disconnect());
    return redis;
  }

  const activeJobs = (redis: Redis): Promise<number> => redis.llen(`bull:${QUEUE_NAME}:active`);

  test('a file in ranges loads as it does locally, wherever the cuts fall', async () => {
    await workers(3);
    for (let seed = 1; seed <= (FULL ? 60 : 3); seed++) {
      const text = trickyDocument(seeded(seed), 150);
      const latin1 = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${text}`, 'latin1');
      const folder = testFolder({ 'a.xml': [`\ufeff${text}`, latin1, text][seed % 3] });
      const options = { chunkSize: 30 + seed * 13, stripWhitespace: seed % 2 === 0 };
      expect(await expectAsLocal([folder], options)).toHaveProperty('check.ok', true);
    }
  });

  test('the first error is that of a local load, and a bad file can be skipped', async () => {
    await workers(2);
    const defects = ['</wrong>', '<a', '&nothing;', '<!-- ', '</r>', '\x01', '<u:x/>', '<![CDATA['];
    for (const [seed, defect] of defects.entries()) {
      const parts = trickyDocument(seeded(seed + 1), 150).split('<price>');
      parts[parts.length >> 1] += defect;
      parts[parts.length - 2] += '</later>';
      const folder = testFolder({ 'a.xml': '<a/>', 'b.xml': parts.join('<price>'), 'c.xml': ledger(100) });
      expect(await expectAsLocal([folder], { chunkSize: 100 })).toMatchObject({
        line: expect.any(Number),
        documents: [],
      });
      expect(await expectAsLocal([folder], { chunkSize: 100, skipBad: true })).toHaveProperty('report.documents', 2);
    }
  });

  test('folders, gzip, UTF-16, text and inputs in S3 keep their order', async () => {
    await workers(2);
    const folder = testFolder({
      'a.xml.gz': gzipSync(ledger(300)),
      'b.xml': Buffer.from(`\ufeff${ledger(200)}`, 'utf16le'),
    });
    const inS3 = `${servers.newPlace()}/large.xml`;
    await servers.put(inS3, ledger(400));
    const sources = [RECIPES, { name: 'text', content: ledger(50) }, folder, inS3, PLANETS];
    expect(await expectAsLocal(sources, { chunkSize: 300 })).toHaveProperty('check.ok', true);
  });

  test('archives, on disk and in S3, load as they do without workers', async () => {
    await workers(2);
    const members = {
      'a.xml': '<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>',
      'b.xml': ledger(300),
      'a.dtd': '<!ENTITY e "x">',
    };
    const folder = testFolder({ 'x.zip': zip(members), 'y.tgz': gzipSync(tar(members)), 'z.xml': ledger(100) });
    const inS3 = servers.newPlace();
    await servers.put(`${inS3}/s.zip`, zip(members));
    await servers.put(`${inS3}/t.tgz`, gzipSync(tar(members)));
    const options = { chunkSize: 300, include: ['*.zip', '*.tgz', 'z.xml'] };
    expect(await expectAsLocal([folder, inS3], options)).toMatchObject({ report: { documents: 9, warnings: [] } });
  });

  test('queries and tables give the same bytes, and leave no file', async () => {
    const [place] = await Promise.all([storedLedger(), workers(2)]);
    const [local, remote] = await Promise.all([open(place), open(place, { queue: servers.queue })]);
    for (const query of CUT_QUERIES) {
      expect(await remote.query(query).text()).toBe(await local.query(query, { threads: 1 }).text());
      const plan = JSON.stringify((await remote.explain(query, { analyze: true })).plan);
      expect(plan).toMatch(/on the workers; (\d+) of \1 ran elsewhere/);
      expect(plan).not.toContain('ran here');
    }
    const failing = '//row/(1 idiv xs:integer(@id != "r20000"))';
    await expect(remote.query(failing).text()).rejects.toMatchObject({ code: 'FOAR0001' });
    expect((await remote.explain('count(//row)')).plan.detail).toContain('nothing is cut');
    await Promise.all([local.close(), remote.close()]);
    const table = await twigdb(ROOT, ['table', place, '//row']);
    expect(await twigdb(ROOT, ['table', place, '//row', '--queue', servers.queue])).toEqual(table);
    expect((await servers.filesOf(place)).filter((name) => name.startsWith('work/'))).toEqual([]);
  });

  test.each(['SIGKILL', 'SIGSTOP'] as const)('a worker that gets %s costs only time', async (signal) => {
    const folder = testFolder({ 'a.xml': ledger(20_000) });
    let puts = 0;
    const endpoint = await proxy(servers.endpoint, ({ method }) => {
      if (method === 'PUT' && ++puts === 1) victim.kill(signal);
      return undefined;
    });
    const [victim] = await Promise.all([servers.worker([], { AWS_ENDPOINT_URL: endpoint }), servers.worker()]);
    expect(await expectAsLocal([folder], { chunkSize: 10_000 })).toHaveProperty('check.ok', true);
    expect(puts).toBeGreaterThan(0);
  });

  test('workers behind a proxy that drops and delays give the same', async () => {
    const random = seeded(2);
    const env = { AWS_ENDPOINT_URL: await proxy(servers.endpoint, () => MISHAPS[random(4 * MISHAPS.length)]) };
    const [place] = await Promise.all([storedLedger(), servers.worker([], env), servers.worker([], env)]);
    await expectAsLocal([testFolder({ 'a.xml': ledger(10_000) })], { chunkSize: 10_000 });
    const args = ['query', place, '//row[price > 100]'];
    expect(await twigdb(ROOT, [...args, '--queue', servers.queue], '', env)).toEqual(await twigdb(ROOT, args));
  });

  test('a program that abandons a result ends', async () => {
    const [place] = await Promise.all([storedLedger(), servers.worker()]);
    const program = `const db = await (await import('./dist/index.js')).open('${place}', { queue: '${servers.queue}' });
      console.log(String((await db.query('//row[price > 1]/@id')[Symbol.asyncIterator]().next()).value));`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', program], { cwd: ROOT });
    onTestFinished(() => kill(child));
    expect(await outcomeOf(child)).toEqual({ status: 0, stdout: 'r1\n', stderr: '' });
  });

  test('Ctrl-C cancels the jobs, which hold no secret', async () => {
    const [place] = await Promise.all([storedLedger(), servers.worker()]);
    const redis = connect();
    const endless = `//row[${ENDLESS.replace('= 7', '= price')} > 0]`;
    const caller = start(ROOT, ['query', place, endless, '--queue', servers.queue]);
    await vi.waitUntil(() => activeJobs(redis), { timeout: 30_000 });
    const jobs = JSON.stringify(await new Queue(QUEUE_NAME, { connection: redis }).getJobs());
    const decoded = jobs.replace(/"inline":"(.*?)"/g, (_, text) => Buffer.from(text, 'base64').toString());
    expect(decoded).toContain(place);
    expect(decoded).not.toMatch(new RegExp(`${SECRET}|${QUEUE_PASSWORD}`));
    caller.kill('SIGINT');
    expect((await outcomeOf(caller)).status).toBe(130);
    await vi.waitUntil(async () => (await activeJobs(redis)) === 0, { timeout: 10_000 });
    expect((await twigdb(ROOT, ['query', place, 'count(//row[price < 0.1])', '--queue', servers.queue])).stdout).toBe(
      '30\n',
    );
  });

  test('a killed coordinator leaves the store as it was, and compact frees what it wrote', async () => {
    const place = servers.newPlace();
    await Promise.all([twigdb(ROOT, ['load', place, PLANETS]), servers.worker()]);
    const endpoint = await proxy(servers.endpoint, async ({ url, method }) =>
      method === 'PUT' && url!.includes('-root') ? kill(coordinator).then(() => 'drop' as const) : undefined,
    );
    const folder = testFolder({ 'a.xml': ledger(20_000) });
    const coordinator = start(folder, ['load', place, 'a.xml', '--queue', servers.queue], {
      AWS_ENDPOINT_URL: endpoint,
    });
    expect((await outcomeOf(coordinator)).status).toBe(null);
    expect((await twigdb(ROOT, ['check', place])).stdout).toBe('ok: 1 document, no faults\n');
    expect((await servers.filesOf(place)).length).toBeGreaterThan(2);
    await twigdb(ROOT, ['compact', place, '--grace', '0']);
    expect(await servers.filesOf(place)).toHaveLength(2);
  });

  test('no queue, a wrong password and no worker are each named', async () => {
    const failure = async (queue: string) =>
      (await twigdb(ROOT, ['load', servers.newPlace(), PLANETS, '--queue', queue])).stderr;
    const [port] = await freePorts(1);
    const messages = await Promise.all(
      [`redis://:hush@127.0.0.1:${port}`, servers.queue.replace(QUEUE_PASSWORD, 'hush'), servers.queue].map(failure),
    );
    expect(messages).toEqual(
      ['cannot be reached', 'refuses the user or password', 'No worker'].map((words) => expect.stringContaining(words)),
    );
    expect(messages.join()).not.toMatch(new RegExp(`hush|${QUEUE_PASSWORD}`));
  });

  test('a worker refuses the jobs of another version', async () => {
    const worker = await servers.worker();
    const queue = new Queue(QUEUE_NAME, { connection: connect() });
    const { id } = await queue.add('work', { version: '0.0.1 (format 1)' });
    await vi.waitUntil(async () => (await queue.getJobState(id!)) === 'failed', { timeout: 10_000 });
    for (const text of [(await queue.getJob(id!))!.failedReason, worker.log]) expect(text).toContain('Run one version');
  });

  test('a worker keeps to what it is allowed, and says when its keys are wrong', async () => {
    const [place, folder] = [servers.newPlace(), testFolder({ 'in/a.xml': '<a/>', 'in-2/b.xml': '<b/>' })];
    const load = async (store: string, input: string) =>
      (await twigdb(folder, ['load', store, input, '--queue', servers.queue])).stderr;
    const worker = await servers.worker(['--allow', place, '--allow', path.join(folder, 'in')]);
    expect(await load(place, 'in')).toContain('Loaded 1 document');
    expect(await load(place, 'in/../in-2')).toContain('not allowed');
    expect(await load(`${place}-2`, 'in')).toContain('not allowed');
    await kill(worker);
    const stranger = await servers.worker([], { AWS_SECRET_ACCESS_KEY: 'hush-hush' });
    expect(await load(place, 'in-2')).toMatch(/A worker failed.*credentials are wrong/);
    expect(stranger.log).not.toContain('hush');
  });
});
