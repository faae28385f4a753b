/** Which parser runs, as the command and the library show it. */
import { spawn } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { open } from '../../../index.js';
import { COMMAND, outcomeOf, testFolder, twigdb } from '../../support/command.js';
import { SAMPLES } from './samples.js';

const WITH_MARKUP = '<!DOCTYPE r [<!ENTITY m "<b/>">]><r>&m;</r>';

function tablesOf(store: string): Buffer {
  const names = readdirSync(store).filter((name) => name.endsWith('.ldb'));
  expect(names).not.toEqual([]);
  return Buffer.concat(names.sort().map((name) => readFileSync(path.join(store, name))));
}

function withoutWebAssembly(folder: string, args: string[], input = '') {
  const child = spawn(process.execPath, ['--jitless', COMMAND, ...args], { cwd: folder });
  child.stdin.end(input);
  return outcomeOf(child);
}

test('the report says how much each parser took, in UTF-8', async () => {
  const db = await open(path.join(testFolder(), 's'), { create: true });
  onTestFinished(() => db.close());
  const sources = [
    { name: 'wide', content: Buffer.from('\ufeff<r>é</r>', 'utf16le') },
    { name: 'markup', content: WITH_MARKUP },
  ];
  expect((await db.load(sources)).parsed).toEqual({ fast: 9, sax: 43 });
  expect((await db.load(sources, { replace: true, parser: 'sax' })).parsed).toEqual({ fast: 0, sax: 52 });
});

test('--parser forces either parser, and a defect is still reported as a defect', async () => {
  const folder = testFolder({ 'plain.xml': '<r/>', 'markup.xml': WITH_MARKUP, 'bad.xml': '<r></s>' });
  const load = (file: string, parser: string) => twigdb(folder, ['load', 's', file, '--replace', '--parser', parser]);
  expect((await load('plain.xml', 'fast')).stderr).toContain('The fast parser took 4 B of XML, and sax took 0 B.');
  expect((await load('plain.xml', 'sax')).stderr).toContain('The fast parser took 0 B of XML, and sax took 4 B.');
  expect((await load('markup.xml', 'fast')).stderr).toContain('The fast parser does not take the chunk');
  const refusal = await load('bad.xml', 'fast');
  expect(refusal.status).toBe(1);
  expect(refusal).toEqual(await load('bad.xml', 'sax'));
});

test('without WebAssembly, sax reads everything, and the store is the same', async () => {
  const folder = testFolder(Object.fromEntries(Object.values(SAMPLES).map((xml, index) => [`in/${index}.xml`, xml])));
  const row = (n: number) =>
    `<r n="${n / 8}" k='>${n % 300}'><!-- <r> -->${'é'.repeat(n % 40)}<![CDATA[</r>]]></r>\r\n`;
  const stream = `<!DOCTYPE all [<!ENTITY e "]>">]><all>${Array.from({ length: 2000 }, (_, n) => row(n)).join('')}</all>`;
  writeFileSync(
    path.join(folder, 'in/latin.xml'),
    '<?xml version="1.0" encoding="cp1252"?><r>\x80 caf\xe9</r>',
    'latin1',
  );
  const args = ['in', '-', '--parser', 'auto', '--threads', '2'];
  expect((await twigdb(folder, ['load', 'fast', ...args], stream)).stderr).toContain('sax took 0 B');
  expect((await withoutWebAssembly(folder, ['load', 'slow', ...args], stream)).stderr).toContain('parser took 0 B');
  expect(tablesOf(path.join(folder, 'slow')).equals(tablesOf(path.join(folder, 'fast')))).toBe(true);
  const forced = await withoutWebAssembly(folder, ['load', 'slow', 'in', '--replace', '--parser', 'fast']);
  expect(forced.stderr).toContain('needs WebAssembly with SIMD');
});
