import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { progressLine } from '../../cli/terminal/progress.js';
import { ENDLESS, outcomeOf, PLANETS, start, testFolder, twigdb } from '../support/command.js';

const MANY = 'for $a in 1 to 1000000, $b in 1 to 1000000 return $b';

test('a closed pipe ends the command quietly', async () => {
  const env = { TMPDIR: testFolder() };
  const child = start(testFolder(), ['query', PLANETS, MANY], env);
  child.stdout.once('data', () => child.stdout.destroy());
  expect(await outcomeOf(child)).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test('Ctrl-C during a query gives 130, and leaves no temporary file', async () => {
  const env = { TMPDIR: testFolder() };
  const child = start(testFolder(), ['query', PLANETS, `1 to 200000, ${ENDLESS}`, '--memory-budget', '1kB'], env);
  const outcome = outcomeOf(child);
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await outcome).toMatchObject({ status: 130, stderr: '' });
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test('so does Ctrl-C while a pipe is silent', async () => {
  const env = { TMPDIR: testFolder() };
  const child = start(testFolder(), ['query', '-', '/r', '--memory-budget', '0'], env);
  // More than a pipe holds, so the command is reading by the time that this is written.
  await new Promise((resolve) => child.stdin.write(`<r>${'<a>text</a>'.repeat(500_000)}`, resolve));
  child.kill('SIGINT');
  expect(await outcomeOf(child)).toMatchObject({ status: 130, stderr: '' });
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test('so does Ctrl-C in a regular expression that backtracks', async () => {
  const env = { TMPDIR: testFolder() };
  const folder = testFolder({ 'a.xml': `<r>${'a'.repeat(60)}!</r>` });
  const child = start(folder, ['query', 'a.xml', '1 to 200000, matches(/r, "^(a+)+\\1$")'], env);
  const outcome = outcomeOf(child);
  await once(child.stdout, 'data');
  await sleep(1000);
  child.kill('SIGINT');
  expect(await outcome).toMatchObject({ status: 130, stderr: '' });
  expect(readdirSync(env.TMPDIR)).toEqual([]);
});

test('--timeout fails the query', async () => {
  const outcome = await twigdb(testFolder(), ['query', PLANETS, ENDLESS, '--timeout', '0.05']);
  expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining('TIMEOUT') });
});

test('the progress line has the rate, and the time left when the size is known', () => {
  const progress = { bytes: 25e6, totalBytes: 100e6, documents: 0, totalDocuments: 1 };
  expect(progressLine(progress, 2000)).toBe('██████░░░░░░░░░░░░░░░░░░ 25% of 100.0 MB  12.5 MB/s  6 s left');
  expect(progressLine({ ...progress, totalBytes: undefined }, 2000)).toBe('25.0 MB read  12.5 MB/s');
});
