/** XML as a command's source: in memory, and past the budget in a temporary file. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, ENDLESS, outcomeOf, start, testFolder, twigdb } from '../support/command.js';

const FILES = { 'a.xml': `<r>${Array.from({ length: 150_000 }, (_, n) => `<i n="${n}">${n * n}</i>`).join('')}</r>` };
const TIGHT = ['--memory-budget', '200kB'];

test.each([
  [['query', 'a.xml', '//i[@n = 149999]'], '<i n="149999">22499700001</i>\n'],
  [['table', 'a.xml', '//i[@n = 12]', '--column', 'square=.'], 'square\r\n144\r\n'],
  [['summary', 'a.xml'], expect.stringContaining('150,000')],
])('%j needs no disk within the budget, and gives the same past it', async (args, stdout) => {
  const folder = testFolder(FILES);
  const nowhere = { TMPDIR: path.join(folder, 'absent') };
  expect(await twigdb(folder, args, '', nowhere)).toEqual({ status: 0, stdout, stderr: '' });
  expect(await twigdb(folder, [...args, ...TIGHT], '', { TMPDIR: folder })).toEqual({ status: 0, stdout, stderr: '' });
  expect(readdirSync(folder)).toEqual(['a.xml']);
  const stderr = expect.stringMatching(/STORE_IO.*another folder in TMPDIR[^]*absent/);
  expect(await twigdb(folder, [...args, ...TIGHT], '', nowhere)).toEqual({ status: 1, stdout: '', stderr });
});

test('a question that reaches little needs no disk, however tight the budget', async () => {
  const folder = testFolder(FILES);
  const nowhere = { TMPDIR: path.join(folder, 'absent') };
  const outcome = await twigdb(folder, ['query', '-', 'name(/*), count(//none)', ...TIGHT], FILES['a.xml'], nowhere);
  expect(outcome).toEqual({ status: 0, stdout: 'r\n0\n', stderr: '' });
});

test('a real limit on the size of files is a clear error, and leaves nothing', async () => {
  const folder = testFolder(FILES);
  const args = [
    '-c',
    'ulimit -f 1000; exec "$@"',
    'sh',
    process.execPath,
    COMMAND,
    'query',
    'a.xml',
    'sum(//i)',
    ...TIGHT,
  ];
  const outcome = await outcomeOf(spawn('sh', args, { cwd: folder, env: { ...process.env, TMPDIR: folder } }));
  expect(outcome).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(/too large\)\. Free some space/) });
  expect(readdirSync(folder)).toEqual(['a.xml']);
});

test('neither a fault late in the input nor kill -9 leaves a file', async () => {
  const folder = testFolder(FILES);
  const env = { TMPDIR: folder };
  const outcome = await twigdb(folder, ['query', '-', '(//i)[1]', ...TIGHT], `${FILES['a.xml']}</r>`, env);
  expect(outcome).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('XML_MALFORMED') });
  const child = start(folder, ['query', 'a.xml', `/r, ${ENDLESS}`, ...TIGHT], env);
  await once(child.stdout, 'data');
  child.kill('SIGKILL');
  await once(child, 'exit');
  expect(readdirSync(folder)).toEqual(['a.xml']);
});

test('the budget takes a unit, and a sort past it needs the temporary folder', async () => {
  const folder = testFolder(FILES);
  const sort = '(for $i in //i order by string($i) descending return string($i))[position() mod 150000 = 1]';
  await twigdb(folder, ['load', 's', 'a.xml']);
  const absent = { TMPDIR: path.join(folder, 'absent') };
  const ask = (size: string, env = absent) => twigdb(folder, ['query', 's', sort, '--memory-budget', size], '', env);
  expect((await ask('0.5gb')).stdout).toBe('9999800001\n');
  expect((await ask('1MB', { TMPDIR: folder })).stdout).toBe('9999800001\n');
  expect((await ask('1MB')).stderr).toContain('larger than the memory budget, and its temporary file failed');
  expect(await ask('lots')).toMatchObject({ status: 2, stderr: expect.stringContaining('such as 200MB') });
  const shell = await twigdb(folder, ['shell', 's', '--memory-budget', '1MB'], `${sort}\n`, absent);
  expect(shell.stderr).toContain('its temporary file failed');
});

test('a store that has lost its head is not read as a folder of XML', async () => {
  const folder = testFolder({ 'a.xml': '<a/>' });
  await twigdb(folder, ['load', 's', 'a.xml']);
  await twigdb(folder, ['query', 's', '/', '-o', 's/out.xml']);
  rmSync(path.join(folder, 's/TWIGDB'));
  const stderr = expect.stringContaining('TWIGDB is missing');
  expect(await twigdb(folder, ['query', 's', '/'])).toMatchObject({ status: 1, stderr });
});
