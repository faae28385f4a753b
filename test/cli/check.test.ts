/** Checking XML files, and XInclude through the layers. */
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { checkXml, open, query } from '../../index.js';
import { testFolder, twigdb } from '../support/command.js';

const FILES = { 'in/good.xml': '<a/>', 'in/amp.xml': '<a>\nR&D</a>', 'other/good.xml': '<a><b></a>' };

test('checkXml gives the first defect of each document', async () => {
  const folder = testFolder(FILES);
  const sources = ['in', 'other/good.xml', 'gone.xml'].map((name) => path.join(folder, name));
  expect(await checkXml(sources)).toMatchObject({
    ok: false,
    documents: 4,
    failures: [
      { name: 'in/amp.xml', error: { code: 'XML_MALFORMED', line: 2, column: 2 } },
      { error: { file: sources[1], column: 7 } },
      { error: { code: 'INPUT_UNREADABLE' } },
    ],
  });
  expect(await checkXml(sources[0], { repair: true })).toMatchObject({
    ok: true,
    repairs: [{ kind: 'bare-ampersand' }],
  });
});

test('the command checks files, folders, globs and standard input, and stores nothing', async () => {
  const folder = testFolder({ ...FILES, 'notes/a.txt': '' });
  const check = (...args: string[]) => twigdb(folder, ['check', ...args], '<a/>');
  expect(await check('in/g*.xml', '-')).toEqual({ status: 0, stdout: 'ok: 2 documents, well-formed\n', stderr: '' });
  expect(await check('in')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('amp.xml:2:2'),
    stderr: '1 of 2 documents failed the check.\n',
  });
  expect((await check('notes')).stderr).toContain('NOT_A_STORE');
  expect(readdirSync(folder).sort()).toEqual(['in', 'notes', 'other']);
});

test('includes and repairs are the same on several threads, and includes reach a query on a file', async () => {
  const row = '<row>é<xi:include href="n.txt" parse="text"/><p:x/><!-- -- -->\0</row>\n';
  const main = Buffer.from(`note\n<r xmlns:xi="http://www.w3.org/2001/XInclude">\n${row.repeat(300)}</r>`);
  const folder = testFolder({ 'main.xml': Buffer.from(main.map((byte) => byte || 0x93)), 'n.txt': '7' });
  const file = path.join(folder, 'main.xml');
  const options = { xinclude: true, repair: true };
  const db = await open();
  onTestFinished(() => db.close());
  const { repairs, threads } = await db.load(file, { ...options, threads: 2, chunkSize: 1000 } as object);
  expect(threads).toBe(2);
  expect(repairs.map(({ kind, count, line }) => [kind, count, line])).toEqual([
    ['outside-text', 1, 1],
    ['undeclared-prefix', 300, 3],
    ['comment-hyphens', 300, 3],
    ['stray-byte', 300, 3],
  ]);
  const count = 'count(//row[text()[1] = "é7"])';
  expect(await db.query(count).values()).toEqual([300]);
  expect(await query(file, count, options).values()).toEqual([300]);
});
