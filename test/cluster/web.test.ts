/** A store on a static web server. */
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { open } from '../../index.js';
import { makeFolder, outcomeOf, start, twigdb } from '../support/command.js';
import { ledger } from '../support/ledger.js';
import { serve } from './proxy.js';

const folder = makeFolder();
const content = ledger(120_000);
const LOOKUP = '//row[@id = "r77"]/@kind/string()';

beforeAll(async () => {
  const db = await open();
  await db.load({ name: 'ledger', content });
  await db.copy(path.join(folder, 'site'), { layout: 'objects' });
  await db.close();
});
afterAll(() => rmSync(folder, { recursive: true }));

type Habit = 'plain' | 'ignores ranges' | 'throttles' | 'breaks off' | 'flips a bit';

async function publish(habit: Habit) {
  const served = { requests: 0, bytes: 0 };
  const address = await serve((request, response) => {
    const file = path.join(folder, new URL(request.url!, 'http://localhost').pathname);
    const isUnlucky = ++served.requests % 2 === 1;
    if (!existsSync(file)) return response.writeHead(404).end();
    if (habit === 'throttles' && isUnlucky) return response.writeHead(429, { 'retry-after': '0' }).end();
    const whole = readFileSync(file);
    const range = habit === 'ignores ranges' ? null : /(\d+)-(\d+)/.exec(request.headers.range ?? '');
    const from = Number(range?.[1] ?? 0);
    const body = range ? whole.subarray(from, Number(range[2]) + 1) : whole;
    if (habit === 'flips a bit' && from > 0) body[body.length >> 1] ^= 1;
    served.bytes += body.length;
    if (range) response.setHeader('content-range', `bytes ${from}-${from + body.length - 1}/${whole.length}`);
    response.writeHead(range ? 206 : 200, { 'content-length': body.length });
    if (habit === 'breaks off' && isUnlucky) response.write(body.subarray(1), () => response.destroy());
    else response.end(body);
  });
  return { site: `${address}/site`, served };
}

test('a lookup fetches a small part of the store, in few requests', async () => {
  const { site, served } = await publish('plain');
  expect(await twigdb(folder, ['query', site, LOOKUP])).toMatchObject({ stdout: 'k0\n', stderr: '' });
  const objects = path.join(folder, 'site/objects');
  const size = readdirSync(objects).reduce((sum, name) => sum + statSync(path.join(objects, name)).size, 0);
  expect(served.bytes).toBeLessThan(size / 3);
  expect(served.requests).toBeLessThanOrEqual(12);
});

test.each<Habit>(['ignores ranges', 'throttles', 'breaks off'])(
  'a server that %s gives the document',
  async (habit) => {
    const { stdout, stderr } = await twigdb(folder, ['export', (await publish(habit)).site]);
    expect(stderr).toBe('');
    expect(stdout.includes(content)).toBe(true);
  },
);

test('a closed pipe ends the command quietly', async () => {
  const child = start(folder, ['export', (await publish('plain')).site]);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await outcomeOf(child)).toMatchObject({ status: 0, stderr: '' });
});

test('bytes that change on the way are noticed', async () => {
  const { status, stderr } = await twigdb(folder, ['export', (await publish('flips a bit')).site]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('STORE_CORRUPT')]);
});

test('a copy from the web is a whole store', async () => {
  expect((await twigdb(folder, ['copy', (await publish('plain')).site, 'back.twig'])).status).toBe(0);
  expect((await twigdb(folder, ['check', 'back.twig'])).stdout).toContain('no faults');
  expect((await twigdb(folder, ['query', 'back.twig', LOOKUP])).stdout).toBe('k0\n');
});

test('a change is refused, and a wrong address is named without its secrets', async () => {
  const { site } = await publish('plain');
  expect((await twigdb(folder, ['remove', site, 'ledger'])).stderr).toContain('can only be read');
  const { stderr } = await twigdb(folder, ['list', `${site.replace('//', '//me:hush@')}-2?token=hush`]);
  expect(stderr).toContain(`${site}-2`);
  expect(stderr).toContain('no file TWIGDB');
  expect(stderr).not.toContain('hush');
});
