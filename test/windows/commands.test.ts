import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { open } from '../../index.js';
import { COMMAND, PLANETS, ROOT, testFolder } from '../support/command.js';
import { NO_WINDOWS, windowsNode, windowsPath, windowsTwigdb as twigdb } from './windows-node.js';

async function withStore(documents: Record<string, string>): Promise<string> {
  const folder = testFolder();
  const db = await open(path.join(folder, 'c.twig'));
  await db.load(Object.entries(documents).map(([name, content]) => ({ name, content })));
  await db.close();
  return folder;
}

describe.skipIf(NO_WINDOWS)('on Windows', () => {
  test('the main job runs, in a folder with a space and an accent', async () => {
    const folder = path.join(testFolder(), 'José Ω');
    for (const part of ['dist', 'data', 'scripts/demo.js', 'package.json']) {
      cpSync(path.join(ROOT, part), path.join(folder, part), { recursive: true });
    }
    symlinkSync(path.join(ROOT, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
    const { status, stdout, stderr } = await windowsNode(folder, ['scripts/demo.js']);
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.stringMatching(/^Loaded 1 document[^\n]*\n$/) });
    for (const part of ['─ planet ', '\nTriton\n', '<planet name="Jupiter" missions=', '\nGanymede,2634,km,']) {
      expect(stdout).toContain(part);
    }
    expect(readFileSync(path.join(folder, 'out/summary.svg'), 'utf8')).toMatch(/<svg[^]*atmosphere[^]*<\/svg>/);
  });

  test('a load on two threads gives a store that exports whole', async () => {
    const xml = `<r>${Array.from({ length: 200_000 }, (_, n) => `<item n="${n}">é${n * n}</item>`).join('')}</r>`;
    const folder = testFolder({ 'a.xml': xml });
    expect((await twigdb(folder, ['load', 's', 'a.xml', '--threads', '2'])).status).toBe(0);
    expect((await twigdb(folder, ['export', 's'])).stdout === `${xml}\n`).toBe(true);
  });

  test('XML past the memory budget moves to a temporary file, which is gone afterwards', async () => {
    // Wine sets TEMP itself, whatever it is started with.
    const preload = 'process.env.TEMP = process.env.WANTED_TEMP';
    const folder = testFolder({ 'a.xml': `<r>${'<n>2</n>'.repeat(400_000)}</r>`, 'temp.cjs': preload });
    const args = ['-r', './temp.cjs', windowsPath(COMMAND), 'query', 'a.xml', 'sum(//n)', '--memory-budget', '100kB'];
    const ask = (WANTED_TEMP: string) => windowsNode(folder, args, { WANTED_TEMP });
    expect(await ask(windowsPath(folder))).toEqual({ status: 0, stdout: '800000\n', stderr: '' });
    expect(readdirSync(folder)).toEqual(['a.xml', 'temp.cjs']);
    expect(await ask('absent')).toMatchObject({ status: 1, stderr: expect.stringContaining('another folder in TEMP') });
  });

  test('no spelling of -o overwrites a store', async () => {
    const folder = await withStore({ CURRENT: '<a/>' });
    for (const args of [
      ['export', 'c.twig', '-o', 'C.TWIG'],
      ['export', 'c.twig', 'CURRENT', '-o', 'C.Twig\\twigdb'],
      ['query', 'c.twig', '1', '-o', windowsPath(path.join(folder, 'c.twig/current')).toUpperCase()],
    ]) {
      expect(await twigdb(folder, args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/store itself/) });
    }
    expect((await twigdb(folder, ['check', 'c.twig'])).stdout).toBe('ok: 1 document, no faults\n');
  });

  test('-o NUL and -o dir\\ make no file of that name', async () => {
    const folder = await withStore({ 'a.xml': '<a/>' });
    const quiet = { status: 0, stdout: '', stderr: '' };
    expect(await twigdb(folder, ['query', 'c.twig', '/', '-o', 'NUL'])).toEqual(quiet);
    expect(await twigdb(folder, ['export', 'c.twig', '-o', 'nul'])).toEqual(quiet);
    expect(await twigdb(folder, ['query', 'c.twig', '/', '-o', 'CON'])).toEqual({ ...quiet, stdout: '<a/>\n' });
    expect((await twigdb(folder, ['query', 'c.twig', '/', '-o', 'nul.xml'])).stderr).toMatch(/name for a device/);
    expect((await twigdb(folder, ['query', 'c.twig', '/', '-o', 'dir\\'])).stderr).toMatch(/names a folder/);
    expect(readdirSync(folder)).toEqual(['c.twig']);
    expect((await twigdb(folder, ['export', 'c.twig', 'a.xml', '-o', 'dir\\'])).status).toBe(0);
    expect(readdirSync(path.join(folder, 'dir'))).toEqual(['a.xml']);
  });

  test('export keeps apart names that differ in case, and avoids those of devices', async () => {
    const folder = await withStore({ 'a.xml': '<a/>', 'A.XML': '<b/>', 'aux/nul.xml': '<c/>', 'x:y.xml': '<d/>' });
    expect((await twigdb(folder, ['export', 'c.twig', '-o', 'out'])).status).toBe(0);
    const read = (file: string) => readFileSync(path.join(folder, 'out', file), 'utf8').trim();
    expect(['a.xml', 'A~2.XML', 'aux_/nul_.xml', 'x_y.xml'].map(read)).toEqual(['<a/>', '<b/>', '<c/>', '<d/>']);
  });

  test('a DTD beside its document is found by any form of its full path, and one elsewhere is not', async () => {
    const folder = testFolder({ 'my data/a.dtd': '<!ENTITY e "x">', 'b.dtd': '<!ENTITY e "y">' });
    const file = windowsPath(path.join(folder, 'my data/a.dtd'));
    const url = encodeURI(file.replaceAll('\\', '/'));
    const ids = [`file:///${url}`, `file:/${url}`, `file://${url}`, `file://localhost/${url}`, `file:${file}`, file];
    ids.push(`file:///${url.toUpperCase()}`, `file:///${url.replace(':', '|')}`);
    const write = (name: string, id: string) =>
      writeFileSync(path.join(folder, 'my data', name), `<!DOCTYPE a SYSTEM "${id}"><a>&e;</a>`);
    ids.forEach((id, index) => write(`${index}.xml`, id));
    expect(await twigdb(folder, ['query', 'MY DATA', 'string-join(/a)'])).toMatchObject({ stdout: 'xxxxxxxx\n' });

    write('outside.xml', `file:///${url.replace('my%20data/a', 'b')}`);
    expect((await twigdb(folder, ['query', 'my data\\outside.xml', '/'])).stderr).toMatch(/lies outside/);
    // This starts as a share does, but names no host that a faulty guard could contact.
    write('share.xml', `file:////?/${url}`);
    expect((await twigdb(folder, ['query', 'my data\\share.xml', '/'])).stderr).toMatch(/is remote/);
  });

  test('globs take backslashes and drives, and ignore case', async () => {
    const folder = testFolder({ 'in/a.xml': '<a/>', 'in/B.XML': '<b/>', 'in/deep/c.xml': '<c/>', 'in/d.txt': '' });
    expect((await twigdb(folder, ['load', 's', 'in\\*.xml'])).status).toBe(0);
    expect((await twigdb(folder, ['list', 's'])).stdout).toBe('B.XML\na.xml\n');
    expect((await twigdb(folder, ['query', `${windowsPath(folder)}\\**\\?.xml`, 'count(/*)'])).stdout).toBe('3\n');
    expect((await twigdb(folder, ['query', 'in', '/*', '--include', 'deep\\*.xml'])).stdout).toBe('<c/>\n');
  });

  test('-f reads a query as Windows PowerShell writes it', async () => {
    const folder = testFolder({ 'a.xml': '<é>1</é>', 'q.xq': Buffer.from('\ufeff/é + 1\r\n', 'utf16le') });
    expect(await twigdb(folder, ['query', 'a.xml', '-f', 'q.xq'])).toEqual({ status: 0, stdout: '2\n', stderr: '' });
  });

  test('what cmd and Git Bash do to a query gets a hint, and a sound query none', async () => {
    const folder = testFolder({ 'p.xml': readFileSync(PLANETS) });
    const ask = async (args: string[], env = {}) => (await twigdb(folder, ['query', 'p.xml', ...args], env)).stderr;
    expect(await ask(["'//moon'"])).toMatch(/^hint: cmd passes single quotes on/);
    expect(await ask(["'count(//moon)", '+', "1'"])).toMatch(/^hint: cmd passes single quotes on/);
    expect(await ask(["'Io' = //moon/name and 'a' = 'a'"], { MSYSTEM: 'MINGW64' })).toBe('');
    expect(await ask(['/moon'], { MSYSTEM: 'MINGW64' })).toMatch(/^hint: Git Bash/);
    expect(await ask(['C:/Program Files/Git/system/planet'], { MSYSTEM: 'MINGW64' })).toMatch(/^hint: Git Bash/);
    expect(await ask(['/system'], { MSYSTEM: 'MINGW64', MSYS_NO_PATHCONV: '1' })).toBe('');
  });
});
