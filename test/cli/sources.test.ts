import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { placeFiles } from '../../cli/files/export-names.js';
import { expandGlobs } from '../../cli/files/globs.js';
import { COMMAND, ROOT, testFolder, twigdb } from '../support/command.js';

const FILES = { 'a.xml': '<a n="1"/>', 'b.xml': '<b n="2"/>', 'in/c.xml': '<c n="3"/>', 'q.xq': 'sum(//@n)' };

test('a glob expands as in a shell', () => {
  const names = ['b.xml', 'a.xml', '.h.xml', 'a (2).xml', 'x[1].xml', 'x1.xml', 'd/c.xml', 'd/e/f.xml', '[old]/g.xml'];
  const folder = testFolder(Object.fromEntries(names.map((name) => [name, ''])));
  symlinkSync('..', path.join(folder, 'd/up'));
  const expand = (glob: string) => expandGlobs([`${folder}/${glob}`]).map((file) => file.slice(folder.length + 1));
  expect(expand('*.xml')).toEqual(['a (2).xml', 'a.xml', 'b.xml', 'x1.xml', 'x[1].xml']);
  expect(expand('{b,a}.x?l')).toEqual(['a.xml', 'b.xml']);
  expect(expand('[a-b].xml')).toEqual(['a.xml', 'b.xml']);
  expect(expand('* (2).xml')).toEqual(['a (2).xml']);
  expect(expand('x[1].xml')).toEqual(['x[1].xml']);
  expect(expand('[old]/*.xml')).toEqual(['[old]/g.xml']);
  expect(expand('*/c.xml')).toEqual(['d/c.xml']);
  expect(expand('d/**/*.xml')).toEqual(['d/c.xml', 'd/e/f.xml']);
  expect(expand('*/')).toEqual(['[old]/', 'd/']);
  expect(expand('.*.xml')).toEqual(['.h.xml']);
  expect(expand('*.json')).toEqual(['*.json']);
});

test.for<[string[], string | RegExp]>([
  [['query', 'b.xml', 'a.xml', 'in', '-', '/*/name()'], 'b\na\nc\nd\n'],
  [['query', '*.xml', 'doc("b.xml")/*'], '<b n="2"/>\n'],
  [['query', 'in', '*.xml', '-f', 'q.xq'], '6\n'],
  [['query', 'a.xml', 'b.xml', '-sum(//@n)'], '-3\n'],
  [['table', '**/*.xml', '//@n', '--column', 'n=.'], 'n\r\n1\r\n2\r\n3\r\n'],
  [['explain', 'a.xml', 'b.xml', '//b'], /\/b/],
  [['summary', '?.xml', 'in'], /3 documents/],
])('%j takes several inputs', async ([args, output]) => {
  const stdout = typeof output === 'string' ? output : expect.stringMatching(output);
  expect(await twigdb(testFolder(FILES), args, '<d/>')).toEqual({ status: 0, stdout, stderr: '' });
});

test('mistakes among several inputs are named', async () => {
  const folder = testFolder(FILES);
  expect((await twigdb(folder, ['load', 's', '*.xml'])).stderr).toMatch(/^Loaded 2 documents/);
  for (const [args, status, message] of [
    [['load', 't', '*.json'], 1, /no such file[^]*\*\.json/],
    [['query', 'a.xml', '*.json', '1'], 1, /no store or XML at \*\.json/],
    [['query', 's', 'a.xml', '1'], 2, /s is a store/],
    [['query', 'a.xml', '/', '-f', 'q.xq'], 2, /not both/],
    [['query', 'a.xml', '//a', '-f', 'q.xq'], 2, /not both/],
    [['query', 'a.xml', 'b.xml'], 0, /b\.xml is not read/],
  ] as const) {
    expect(await twigdb(folder, args)).toMatchObject({ status, stderr: expect.stringMatching(message) });
  }
});

test('-f reads UTF-8 and UTF-16 with their marks', async () => {
  const query = '\uFEFF"é\r\n" || count(/a)\r\n';
  const files = { 8: query, le: Buffer.from(query, 'utf16le'), be: Buffer.from(query, 'utf16le').swap16() };
  const folder = testFolder({ ...FILES, ...files });
  for (const file of Object.keys(files)) {
    expect((await twigdb(folder, ['query', 'a.xml', '-f', file])).stdout).toBe('é\n1\n');
  }
});

test('-o overwrites no file of any store, by any path', async () => {
  const folder = testFolder(FILES);
  await twigdb(folder, ['load', 's', 'a.xml']);
  symlinkSync('s/CURRENT', path.join(folder, 'link.xml'));
  for (const args of [
    ['query', 's', '1', '-o', 's/TWIGDB'],
    ['query', 'b.xml', '1', '-o', 'link.xml'],
    ['list', 's', '-o', 'in/../s/000099.log'],
  ]) {
    expect(await twigdb(folder, args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/store itself/) });
  }
  expect((await twigdb(folder, ['query', 's', '1', '-o', 's/result.xml'])).status).toBe(0);
  expect((await twigdb(folder, ['check', 's'])).status).toBe(0);
});

test('where a disk ignores case and accents may be composed, such names get files of their own', () => {
  const names = ['é.xml', 'É.xml', 'e\u0301.xml', 'D', 'd/a.xml'];
  const files = [...placeFiles(names, true).values()].map((steps) => steps.join('/'));
  expect(files).toEqual(['é.xml', 'É~2.xml', 'e\u0301~3.xml', 'D~2', 'd/a.xml']);
});

test('a Node that is too old is told so', () => {
  const script = `delete process.getBuiltinModule; require(${JSON.stringify(COMMAND)})`;
  const { status, stderr } = spawnSync(process.execPath, ['-e', script], { encoding: 'utf8' });
  expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/^twigdb needs Node 20\.19/) });
});

test('a checkout with core.autocrlf has the same bytes', ({ skip }) => {
  const git = (...args: string[]) => spawnSync('git', ['-c', 'core.autocrlf=true', ...args], { cwd: ROOT });
  skip(git('ls-files', '--error-unmatch', '.gitattributes').status !== 0, 'This is not a Git checkout.');
  const fixture = 'test/store/fixtures/format-1.twig';
  for (const file of [`${fixture}/TWIGDB`, `${fixture}/CURRENT`, 'data/planets.xml']) {
    expect(git('cat-file', '--filters', `HEAD:${file}`).stdout).toEqual(readFileSync(path.join(ROOT, file)));
  }
});
