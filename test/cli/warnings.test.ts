/** Nothing is dropped, altered or overwritten in silence, and clutter in a folder stops nothing. */
import { spawnSync } from 'node:child_process';
import { closeSync, linkSync, openSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, testFolder, twigdb } from '../support/command.js';

const APPLE_DOUBLE = Buffer.from('0005160700020000', 'hex');

test('one warning counts the files that were left out of all folders', async () => {
  const names = ['a/1.xml', 'a/2.nxml', 'a/sub/3.nxml', 'b/4.xml', 'b/5.xml.zip', 'b/r.dtd', 'b/.git/HEAD', 'b/6.png'];
  const folder = testFolder(Object.fromEntries(names.map((name) => [name, '<r/>'])));
  const { stderr } = await twigdb(folder, ['load', 's', 'a', 'b']);
  expect(stderr.split('\n')).toEqual([
    'warning: a: Left out 3 files not named *.xml (2 .nxml, 1 .xml.zip). ' +
      'Choose the files with --include, as in --include "*.xml" --include "*.nxml". It also picks archives.',
    expect.stringContaining('Loaded 2 documents'),
    '',
  ]);
  const chosen = await twigdb(folder, ['query', 'a', 'count(/r)', '--include', '*.nxml']);
  expect(chosen).toEqual({ status: 0, stdout: '2\n', stderr: '' });
});

test('what desktops leave in a folder is neither input nor an obstacle to a store', async () => {
  const folder = testFolder({
    'in/a.xml': '<r/>',
    'in/._a.xml': APPLE_DOUBLE,
    'in/~$a.xml': '\x05owner',
    'in/__MACOSX/in/._a.xml': APPLE_DOUBLE,
    'in/Thumbs.db': APPLE_DOUBLE,
    'in/._real.xml': '\ufeff\n<r/>',
    's/.DS_Store': APPLE_DOUBLE,
    's/desktop.ini': '',
  });
  expect(await twigdb(folder, ['load', 's', 'in'])).toMatchObject({ stderr: expect.stringMatching(/^Loaded 2 doc/) });
  for (const name of ['._CURRENT', '._000005.ldb', '._000003.log'])
    writeFileSync(path.join(folder, 's', name), APPLE_DOUBLE);
  expect((await twigdb(folder, ['load', 's', 'in', '--include', '*', '--replace'])).status).toBe(0);
  expect((await twigdb(folder, ['list', 's'])).stdout).toBe('._real.xml\na.xml\n');
  expect((await twigdb(folder, ['check', 's'])).status).toBe(0);
});

test('one warning counts the cells that the formula guard changed', async () => {
  const folder = testFolder({ 'a.xml': '<r><p>+44 20</p><p>-5</p><p>=A1</p></r>' });
  expect(await twigdb(folder, ['table', 'a.xml', '//p'])).toMatchObject({
    stdout: "p\r\n'+44 20\r\n-5\r\n'=A1\r\n",
    stderr: expect.stringMatching(/^warning: 2 cells .* --no-formula-guard .*\n$/),
  });
  for (const flag of ['--no-formula-guard', '--format=jsonl']) {
    expect((await twigdb(folder, ['table', 'a.xml', '//p', flag])).stderr).toBe('');
  }
});

test('flags for reading XML are reported when the source is a store', async () => {
  const folder = testFolder({ 'a.xml': '<r> </r>' });
  await twigdb(folder, ['load', 's', 'a.xml']);
  expect((await twigdb(folder, ['query', 's', '/r', '--strip-whitespace'])).stderr).toContain('--strip-whitespace');
});

test('-o is refused if it is an input, under any name', async () => {
  const folder = testFolder({
    'in/sub/a.xml': '<r/>',
    'bad/a.xml': '<r/>',
    'bad/b.xml': '<r',
    'q.xq': '1',
    'r.dtd': '',
  });
  const at = (name: string) => path.join(folder, name);
  linkSync(at('in/sub/a.xml'), at('hard.xml'));
  symlinkSync(at('in/sub/a.xml'), at('soft.xml'));
  await twigdb(folder, ['load', 's', 'in']);
  for (const args of [
    ['query', 'in/sub/a.xml', '1', '-o', 'in/../in/sub/a.xml'],
    ['table', 'in/sub/a.xml', '1', '-o', 'soft.xml'],
    ['summary', 'in', '-o', 'hard.xml'],
    ['query', 'in', '1', '--name', 'n', '-o', 'in/sub/a.xml'],
    ['query', 'bad', '1', '--skip-bad', '-o', 'bad/b.xml'],
    ['explain', 's', '-f', 'q.xq', '-o', 'q.xq'],
    ['query', 'hard.xml', '1', '--dtd', 'r.dtd', '-o', 'r.dtd'],
    ['query', 'hard.xml', 'bad/a.*', '1', '-o', 'bad/a.xml'],
  ]) {
    const before = readFileSync(at(args.at(-1)!));
    expect(await twigdb(folder, args), args.join(' ')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('would overwrite'),
    });
    expect(readFileSync(at(args.at(-1)!))).toEqual(before);
  }
  const stdin = openSync(at('hard.xml'), 'r');
  const piped = spawnSync(process.execPath, [COMMAND, 'query', '-', '1', '-o', at('hard.xml')], { stdio: [stdin] });
  closeSync(stdin);
  expect(piped.status).toBe(2);
});

test('an earlier output in the input folder may be written again', async () => {
  const folder = testFolder({ 'a.xml': '<r>1</r>', 'out.csv': 'old' });
  expect(await twigdb(folder, ['table', '.', '/r', '-o', 'out.csv'])).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(path.join(folder, 'out.csv'), 'utf8')).toBe('r\r\n1\r\n');
});
