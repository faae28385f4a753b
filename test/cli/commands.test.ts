import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { open } from '../../index.js';
import { PLANETS, RECIPES, testFolder, twigdb } from '../support/command.js';

const XML = '<r><i k="10"><n>=x</n></i><i k="9"><n>a "b",\nc</n><n>-1</n></i></r>';

async function withStore(documents: Record<string, string> = { 'a.xml': XML }, files = {}): Promise<string> {
  const folder = testFolder(files);
  const db = await open(path.join(folder, 's'));
  await db.load(Object.entries(documents).map(([name, content]) => ({ name, content })));
  await db.close();
  return folder;
}

const read = (...steps: string[]) => readFileSync(path.join(...steps), 'utf8');

test('a store through its life', async () => {
  const folder = testFolder();
  const run = (...args: string[]) => twigdb(folder, args);
  expect(await run('load', 's', PLANETS, RECIPES)).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringMatching(/^Loaded 4 documents/),
  });
  expect(await run('load', 's', PLANETS)).toMatchObject({ status: 1, stderr: expect.stringContaining('--replace') });
  expect((await twigdb(folder, ['load', 's', '-', '--name', 'planets.xml', '--replace'], '<p/>')).status).toBe(0);
  expect((await run('remove', 's', 'flatbread.xml', 'lemon-tart.xml')).status).toBe(0);
  expect((await run('compact', 's')).status).toBe(0);
  expect((await run('list', 's')).stdout).toBe('lentil-soup.xml\nplanets.xml\n');
  expect((await run('export', 's', 'planets.xml')).stdout).toBe('<p/>\n');
  expect(await run('check', 's')).toMatchObject({ status: 0, stdout: 'ok: 2 documents, no faults\n' });
});

describe('query', () => {
  test.for<[string[], string]>([
    [['//@k'], 'k="10"\nk="9"\n'],
    [['//i[@k = 0]'], ''],
    [['""'], '\n'],
    [['//i[@k = 0]', '--format', 'json'], '[]\n'],
    [['//n', '--format', 'jsonl', '--limit', '1'], '"=x"\n'],
    [['/r/i[1]', '--indent'], '<i k="10">\n  <n>=x</n>\n</i>\n'],
    [['$n + 1, $s', '--var', 'n=2', '--var', 's=a=") (:'], '3\na=") (:\n'],
    [['count(<a xmlns="u"/>/self::p:a)', '--ns', 'p=u', '--no-optimize'], '1\n'],
    [['contains(//n, "x")', '--xpath1', '--doc', 'a.xml'], 'true\n'],
    [['count(//i[n])', '--disable', 'tree-patterns,skip-blocks'], '2\n'],
    [['-f', 'q.xq'], '2\n'],
    [['-1 div 0', '--xpath1'], '-Infinity\n'],
    [['--no-optimize', '-floor(1.5)'], '-1\n'],
    [['count(//i[count(n) > $n][@k > $n * 1])', '--var', 'n=1'], '1\n'],
  ])('%j', async ([args, stdout]) => {
    const folder = await withStore(undefined, { 'q.xq': '\uFEFFcount(//i)' });
    expect(await twigdb(folder, ['query', 's', ...args])).toEqual({ status: 0, stdout, stderr: '' });
  });

  test.for(['//i[@k > $n]', '(//i)[$n]'])('%s warns that a number in --var is text', async (query) => {
    const outcome = await twigdb(await withStore(), ['query', 's', query, '--var', 'n=2']);
    expect(outcome).toMatchObject({ status: 0, stderr: expect.stringContaining('number($n)') });
  });

  test('an empty result gets a hint and status 0', async () => {
    const outcome = await twigdb(testFolder(), ['query', PLANETS, '//planet/mon']);
    expect(outcome).toMatchObject({ status: 0, stdout: '', stderr: expect.stringContaining('try: //planet/moon') });
  });

  test('XML as the source leaves nothing behind', async () => {
    const folder = testFolder({ 'd/e/a.xml.gz': gzipSync(XML), 'bad.xml': '<r>' });
    const env = { TMPDIR: testFolder() };
    for (const source of ['d', 'd/e/a.xml.gz', '-']) {
      expect(await twigdb(folder, ['query', source, 'count(//n)'], XML, env)).toEqual({
        status: 0,
        stdout: '3\n',
        stderr: '',
      });
    }
    expect((await twigdb(folder, ['query', 'bad.xml', '/r'], '', env)).status).toBe(1);
    expect((await twigdb(folder, ['query', 'bad.xml', '/r', '--repair'], '', env)).stdout).toBe('<r/>\n');
    expect(readdirSync(env.TMPDIR)).toEqual([]);
  });
});

describe('-o', () => {
  test.for<[string[], string, RegExp]>([
    [['query', 's', '//i[1]/n'], 'o.json', /^\[\s*"=x"\s*\]\n$/],
    [['query', 's', '//i[1]/n', '--format', 'xml'], 'o.json', /^<n>/],
    [['query', 's', '//i[1]/n'], 'o.txt', /^=x\n$/],
    [['table', 's', '//i', '--no-formula-guard'], 'o.tsv', /\tn\r?\n/],
    [['summary', 's'], 'o.json', /"documents": 1/],
    [['summary', 's', '--query', '//i[n]'], 'o.svg', /<svg/],
    [['summary', 's'], 'o.png', /^.PNG/],
    [['summary', 's'], 'o.html', /^<!doctype html>/i],
    [['explain', 's', '//n', '--analyze'], 'o.json', /"blocksSkipped"/],
    [['explain', 's', '//n'], 'o.dot', /^digraph/],
  ])('%j into %s', async ([args, file, content]) => {
    const folder = await withStore();
    expect(await twigdb(folder, [...args, '-o', file])).toEqual({ status: 0, stdout: '', stderr: '' });
    expect(read(folder, file)).toMatch(content);
  });

  test('an extension that the command cannot write gets a warning', async () => {
    const outcome = await twigdb(await withStore(), ['query', 's', '//n', '-o', 'o.csv']);
    expect(outcome).toMatchObject({ status: 0, stderr: expect.stringContaining('twigdb table') });
  });

  test('a query that fails leaves the file as it was', async () => {
    const folder = await withStore(undefined, { 'o.xml': 'old' });
    expect((await twigdb(folder, ['query', 's', '1 to 100000, error()', '-o', 'o.xml'])).status).toBe(1);
    expect([read(folder, 'o.xml'), readdirSync(folder)]).toEqual(['old', ['o.xml', 's']]);
  });
});

test('table writes CSV that another parser reads back', async () => {
  const folder = await withStore();
  const rows = async (...flags: string[]) =>
    parse((await twigdb(folder, ['table', 's', '//n', '--column', 'k=../@k', '--column', 'v=.', ...flags])).stdout);
  expect(await rows()).toEqual([
    ['k', 'v'],
    ['10', "'=x"],
    ['9', 'a "b",\nc'],
    ['9', '-1'],
  ]);
  expect((await rows('--no-formula-guard'))[1]).toEqual(['10', '=x']);
});

test('export without a name prints every document, and puts an only one into an .xml file', async () => {
  const folder = await withStore({ 'a.xml': '<a/>', 'b.xml': '<b/>' });
  expect(await twigdb(folder, ['export', 's'])).toEqual({ status: 0, stdout: '<a/>\n<b/>\n', stderr: '' });
  await twigdb(folder, ['remove', 's', 'a.xml']);
  await twigdb(folder, ['export', 's', '-o', 'out.xml']);
  expect(read(folder, 'out.xml')).toBe('<b/>\n');
});

describe('export into a folder', () => {
  test('no name leads outside it, and no document overwrites another', async () => {
    const names = ['../up.xml', '/top.xml', 'top.xml', 'a/../../b.xml', '..', 'd', 'd/e.xml'];
    const folder = await withStore(Object.fromEntries(names.map((name, index) => [name, `<d${index}/>`])));
    expect((await twigdb(folder, ['export', 's', '-o', 'out/in'])).status).toBe(0);
    const files = ['__/up.xml', 'top~2.xml', 'top.xml', 'a/__/__/b.xml', '__~2', 'd~2', 'd/e.xml'];
    expect(files.map((file) => read(folder, 'out/in', file))).toEqual(names.map((_, index) => `<d${index}/>\n`));
    expect(readdirSync(path.join(folder, 'out'))).toEqual(['in']);
  });

  test('a name too long for a file is cut between characters', async () => {
    const long = 'é'.repeat(200);
    const folder = await withStore({ [`${long}1.xml`]: '<a/>', [`${long}2.xml`]: '<b/>' });
    expect((await twigdb(folder, ['export', 's', '-o', 'out'])).status).toBe(0);
    const files = ['.xml', '~2.xml'].map((ending) => 'é'.repeat(120) + ending);
    expect(files.map((file) => read(folder, 'out', file))).toEqual(['<a/>\n', '<b/>\n']);
  });

  test("the store's own files are not overwritten", async () => {
    const folder = await withStore({ TWIGDB: '<a/>', 's/CURRENT': '<b/>' });
    for (const target of ['s', '.']) {
      const refusal = { status: 1, stderr: expect.stringContaining('in the store itself') };
      expect(await twigdb(folder, ['export', 's', '-o', target])).toMatchObject(refusal);
    }
    expect((await twigdb(folder, ['check', 's'])).status).toBe(0);
  });

  test('links that are there already are not followed', async () => {
    const folder = await withStore({ 'sub/a.xml': '<a/>', 'b.xml': '<b/>' }, { 'elsewhere/b.xml': 'mine' });
    mkdirSync(path.join(folder, 'out'));
    symlinkSync('../elsewhere', path.join(folder, 'out/sub'));
    symlinkSync('../elsewhere/b.xml', path.join(folder, 'out/b.xml'));
    expect((await twigdb(folder, ['export', 's', '-o', 'out'])).status).toBe(1);
    expect([read(folder, 'elsewhere/b.xml'), read(folder, 'out/b.xml')]).toEqual(['mine', '<b/>\n']);
    expect(readdirSync(path.join(folder, 'elsewhere'))).toEqual(['b.xml']);
  });
});

describe('mistakes', () => {
  test.for<[string[], number, RegExp]>([
    [[], 2, /Usage/],
    [['qeury'], 2, /Did you mean query/],
    [['query', 's'], 2, /query is missing/],
    [['query', 's', '1', '--format', 'yaml'], 2, /xml, text, json, jsonl/],
    [['query', 's', '1', '--limit', 'many'], 2, /whole number/],
    [['query', 's', '1', '--var', 'x'], 2, /name, then =/],
    [['query', 's', '//i[@k = ]'], 1, /XPST0003[^]*\/\/i\[@k = \]\n {11}\^/],
    [['query', 's', '1', '--doc', 'absent'], 1, /DOCUMENT_NOT_FOUND/],
    [['query', 's', '-f', 'absent.xq'], 1, /absent\.xq/],
    [['query', 's', '1', '-o', 'absent/o.xml'], 1, /Cannot write to absent\/o\.xml/],
    [['query', 'absent', '1'], 1, /STORE_NOT_FOUND/],
    [['query', 'other', '1'], 1, /NOT_A_STORE/],
    [['remove', 'absent', 'a.xml'], 1, /STORE_NOT_FOUND/],
    [['compact', 'absent'], 1, /STORE_NOT_FOUND/],
    [['load', 'other', 'bad.xml'], 1, /NOT_A_STORE/],
    [['load', 'absent', 'absent.xml'], 1, /absent\.xml/],
    [['load', 's', 'bad.xml'], 1, /bad\.xml:2:\d+[^]*\^/],
  ])('%j exits with %i', async ([args, status, message]) => {
    const folder = await withStore(undefined, { 'bad.xml': '<r>\n<a></b></r>', 'other/notes.txt': '' });
    const outcome = await twigdb(folder, args);
    expect(outcome).toEqual({ status, stdout: '', stderr: expect.stringMatching(message) });
    expect(outcome.stderr).not.toMatch(/\.c?js:\d/);
    expect(existsSync(path.join(folder, 'absent'))).toBe(false);
  });
});

test('a short query on a store loads neither LevelDB nor zlib, and gives no warning of its shortcuts', async () => {
  const probe = `process.on('exit', () => require('fs').writeFileSync('loaded', process.moduleLoadList + Object.keys(require.cache)))`;
  const folder = testFolder({ 'probe.cjs': probe });
  await twigdb(folder, ['load', 's', PLANETS]);
  const ask = (NODE_OPTIONS: string) => twigdb(folder, ['query', 's', 'count(//moon)'], '', { NODE_OPTIONS });
  const answer = { status: 0, stdout: '16\n', stderr: '' };
  expect(await ask('-r ./probe.cjs')).toEqual(answer);
  expect(readFileSync(path.join(folder, 'loaded'), 'utf8')).not.toMatch(/classic-level|NativeModule zlib/);
  expect(await ask('--pending-deprecation')).toEqual(answer);
});
