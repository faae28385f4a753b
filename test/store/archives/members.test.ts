/** Zip and tar: their layouts, which members are taken and under what names, and the DTDs among them. */
import { linkSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { crc32, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import type { LoadProgress } from '../../../index.js';
import { testFolder } from '../../support/command.js';
import {
  compress,
  contentsOf,
  inMemory,
  loaded,
  piped,
  rows,
  run,
  tar,
  zip,
  type Members,
  type ZipStyle,
} from './packing.js';

const TWO = { 'b.xml': '<b/>', 'd/a.xml': '<a>é</a>' };
const within = (archive: string, members: Members) =>
  Object.fromEntries(Object.entries(members).map(([name, xml]) => [`${archive}/${name}`, xml]));
const tgz = (members: Members): Buffer => gzipSync(tar(members), { level: 1 });
const LARGE = `<r>${rows(800).repeat(90)}</r>`;

describe.for(Object.entries({ zip: (members: Members) => zip(members), tar, tgz }))('%s', ([, pack]) => {
  const archive = (members: Members) => ({ name: 'x', content: pack(members) });

  test('comes from a file, bytes and a stream', async () => {
    const content = pack(TWO);
    const file = path.join(testFolder({ 'f.xml': content }), 'f.xml');
    const progress: LoadProgress[] = [];
    const { contents, report } = await loaded([file, archive(TWO), { name: 's', content: piped(content, 7) }], {
      onProgress: (each) => progress.push(each),
    });
    expect(Object.entries(contents)).toEqual(['f.xml', 'x', 's'].flatMap((name) => Object.entries(within(name, TWO))));
    expect(report).toMatchObject({ documents: 6, bytes: 3 * content.length, unpackedBytes: 3 * 13 });
    expect(progress.at(-1)).toMatchObject({ bytes: 3 * content.length, documents: 6, totalDocuments: 6 });
  });

  test('has large and compressed members, of which a bad one is skipped alone', async () => {
    const bad = LARGE.replace('<rows>', '<rows><<');
    const members = {
      'bad.xml.gz': gzipSync(bad, { level: 0 }),
      'a.xml': LARGE,
      'bad.xml': '<',
      'b.xml.gz': gzipSync('<b/>'),
    };
    const { contents, skipped, report } = await loaded(archive(members), { skipBad: true });
    expect([Object.keys(contents), skipped]).toEqual([
      ['x/a.xml', 'x/b.xml.gz'],
      ['x/bad.xml.gz', 'x/bad.xml'],
    ]);
    expect(contents['x/a.xml'] === LARGE).toBe(true);
    expect(report.unpackedBytes).toBe(Buffer.byteLength(LARGE) + 4);
  });

  test('leaves out litter, and tells of what may be XML', async () => {
    const members = {
      './a.xml': '<a/>',
      '__MACOSX/._a.xml': '\0',
      '._a.xml': '\0',
      'p.png': '',
      '_rels/a.xml.rels': '',
      'k.kml': '<k/>',
    };
    const { contents, warnings } = await loaded(archive(members));
    expect(contents).toEqual({ 'x/a.xml': '<a/>' });
    expect(warnings).toMatch(/^Left out 1 member not named \*.xml \(1 .kml\)/);
    await expect(loaded(archive({ 'doc.kml': '<k/>' }))).rejects.toThrow(/no members named \*.xml.*--include "\*.kml"/);
  });

  test('names the place of an error', async () => {
    await expect(loaded(archive({ 'd/a.xml': '<a>\n</b>' }))).rejects.toMatchObject({ file: 'x/d/a.xml', line: 2 });
    await expect(loaded(archive({ 'a.xml': zip(TWO) }))).rejects.toThrow('This is a zip archive');
  });

  const BOOK = {
    'text/book.xml': '<!DOCTYPE b SYSTEM "../dtd/b.dtd"><b>&name;&one;</b>',
    'dtd/b.dtd': '<!ENTITY % more SYSTEM "m%20n.ent">%more;<!ENTITY one SYSTEM "../text/one.xml">',
    'dtd/m n.ent': '<!ENTITY name "Oak">',
    'text/one.xml': '<c>1</c>',
  };

  test('holds DTDs and entities, also after the document', async () => {
    const many = Object.fromEntries(['a', 'b', 'c'].map((name) => [`text/${name}.xml`, BOOK['text/book.xml']]));
    const { contents, warnings } = await loaded([archive({ ...many, ...BOOK }), { name: 'y', content: LARGE }], {
      threads: 2,
    });
    expect([contents['x/text/book.xml'], contents['x/text/a.xml'], warnings]).toEqual([
      ...Array(2).fill('<b>Oak<c>1</c></b>'),
      '',
    ]);
  });

  test('holds what XInclude names', async () => {
    const includes = '<xi:include href="../c.xml"/><xi:include href="t.txt" parse="text"/>';
    const members = {
      'd/b.xml': `<b xmlns:xi="http://www.w3.org/2001/XInclude">${includes}</b>`,
      'c.xml': '<c>1</c>',
      'd/t.txt': '2',
    };
    const db = await inMemory();
    await db.load(archive(members), { xinclude: true });
    expect(await db.query('/b/concat(c, text())').values()).toEqual(['12']);
  });

  test('lets no reference out, except to the entity root', async () => {
    const folder = testFolder({
      'e.txt': 'secret',
      x: pack({ 'a.xml': '<!DOCTYPE a [<!ENTITY e SYSTEM "e.txt">]><a>&e;</a>' }),
    });
    await expect(loaded(path.join(folder, 'x'))).rejects.toThrow('was not found in the archive');
    expect((await loaded(path.join(folder, 'x'), { entityRoot: folder })).contents).toEqual({
      'x/a.xml': '<a>secret</a>',
    });
    for (const reference of ['../e.txt', path.join(folder, 'e.txt')]) {
      const members = { 'a.xml': `<!DOCTYPE a [<!ENTITY e SYSTEM "${reference}">]><a>&e;</a>` };
      await expect(loaded({ name: path.join(folder, 'x'), content: pack(members) })).rejects.toThrow(
        'not found in the archive',
      );
    }
  });

  test('in a pipe, gives earlier members, and a zip all', async () => {
    const backwards = pack(Object.fromEntries(Object.entries(BOOK).reverse()));
    expect((await loaded({ name: 'x', content: piped(backwards) })).contents['x/text/book.xml']).toBe(
      '<b>Oak<c>1</c></b>',
    );
    const forwards = loaded({ name: 'x', content: piped(pack(BOOK)) });
    if (formatIsZip(backwards)) expect((await forwards).report.documents).toBe(2);
    else await expect(forwards).rejects.toThrow('Load the archive as a file');
  });
});

const formatIsZip = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 2) === 'PK';

test.for<[string, ZipStyle]>([
  ['stored', { method: 0 }],
  ['Zip64', { zip64: true }],
  ['data descriptors', { flags: 8 }],
])('a zip with %s', async ([, style]) => {
  expect((await loaded({ name: 'x', content: zip(TWO, style) })).contents).toEqual(within('x', TWO));
});

test.for([
  ['bzip2', 12],
  ['zstd', 93],
  ['xz', 95],
] as const)('%s in a zip, and around a tar', async ([program, method], context) => {
  const pack = (content: Buffer): Buffer => compress(context, program, content);
  for (const content of [zip(TWO, { method, pack }), pack(tar(TWO)), piped(pack(tar(TWO)), 9), pack(zip(TWO))]) {
    expect((await loaded({ name: 'x', content })).contents).toEqual(within('x', TWO));
  }
});

test("a zip's names are UTF-8, or else code page 437, and are never paths", async () => {
  const names = async (content: Buffer) => Object.keys((await loaded({ name: 'x', content })).contents);
  const odd = { 'é.xml': '<a/>', 'd\\b.xml': '<a/>', '/etc/c.xml': '<a/>', '../../e.xml': '<a/>' };
  expect(await names(zip(odd))).toEqual(['x/é.xml', 'x/d/b.xml', 'x/etc/c.xml', 'x/../../e.xml']);
  expect(await names(zip({ '\x81ber.xml': '<a/>' }, { names: 'latin1' }))).toEqual(['x/über.xml']);
  const extra = Buffer.concat([Buffer.from('75700c000100000000', 'hex'), Buffer.from('日.xml')]);
  extra.writeUInt32LE(crc32('_.xml'), 5);
  expect(await names(zip({ '_.xml': '<a/>' }, { extra }))).toEqual(['x/日.xml']);
});

test.for(['tar --format=pax -cf', 'tar --format=ustar -cf', 'tar -cf', 'zip -qry', 'zip -qry -fz'])(
  '%s has long names and links',
  async (command, context) => {
    const long = `${'d'.repeat(90)}/${'é'.repeat(40)}.xml`;
    const folder = testFolder({ [long]: '<a/>', 'h.png': '' });
    symlinkSync('h.png', path.join(folder, 'link.xml'));
    linkSync(path.join(folder, 'h.png'), path.join(folder, 'i.png'));
    const file = path.join(testFolder(), 'x.zip');
    run(context, `${command} ${file} .`, '', folder);
    const { contents, warnings } = await loaded(file);
    expect(contents).toEqual({ [`x.zip/${long}`]: '<a/>' });
    expect(warnings).toMatch('Left out 1 link in the archive, first link.xml');
  },
);

test('tars may follow each other', async () => {
  const content = Buffer.concat([tgz({ 'a.xml': '<a/>' }), tgz({ 'b.xml': '<b/>' }), Buffer.from('\n')]);
  expect((await loaded({ name: 'x', content })).contents).toEqual({ 'x/a.xml': '<a/>', 'x/b.xml': '<b/>' });
});

test.for<[ZipStyle, string]>([
  [{ flags: 1 }, 'The zip is encrypted. Pipe the XML in: 7z x -so -pPASSWORD x.zip | twigdb load STORE -'],
  [{ method: 9 }, 'Deflate64'],
])('%o is answered with a pipe', async ([style, advice]) => {
  await expect(loaded({ name: 'x.zip', content: zip(TWO, style) })).rejects.toThrow(advice);
});

test.for<[string[], string[]]>([
  [[], ['c.xml']],
  [['*.zip'], ['d/x.zip/a.xml']],
  [
    ['*.zip', '*.tgz'],
    ['d/x.zip/a.xml', 'y.tgz/a.xml'],
  ],
  [
    ['*.zip', 'e/*.svg'],
    ['d/x.zip/a.xml', 'd/x.zip/e/b.svg'],
  ],
])('in a folder, include %j takes %j', async ([include, names]) => {
  const members = { 'a.xml': '<a/>', 'e/b.svg': '<b/>' };
  const folder = testFolder({ 'c.xml': '<c/>', 'd/x.zip': zip(members), 'y.tgz': tgz(members) });
  expect(Object.keys((await loaded(folder, { include })).contents)).toEqual(names);
});

test('include picks members, and a name is that of the only one, or of the archive', async () => {
  const source = { name: 'x.zip', content: zip(TWO) };
  expect((await loaded(source, { include: 'd/*' })).contents).toEqual({ 'x.zip/d/a.xml': '<a>é</a>' });
  expect((await loaded(source, { include: 'x.zip/b.xml', name: 'n' })).contents).toEqual({ n: '<b/>' });
  expect((await loaded(source, { name: 'y.zip' })).contents).toEqual(within('y.zip', TWO));
  await expect(loaded(source, { name: 'n' })).rejects.toThrow('the archive has several');
});

test('a member replaces its document only if asked, and none takes the place of another in silence', async () => {
  const db = await inMemory();
  await db.load({ name: 'x', content: zip(TWO) });
  const newer = { name: 'x', content: tar({ 'c.xml': '<c/>', 'b.xml': '<new/>' }) };
  await expect(db.load(newer)).rejects.toThrow('already has a document named "x/b.xml"');
  await db.load(newer, { replace: true });
  expect(await contentsOf(db)).toEqual(within('x', { ...TWO, 'c.xml': '<c/>', 'b.xml': '<new/>' }));
  const twice = zip([
    ['a.xml', '<a/>'],
    ['a.xml', '<b/>'],
  ]);
  await expect(db.load({ name: 'y', content: twice })).rejects.toThrow('an earlier member of this name');
});

test('files of one name are named by their paths, and others as before', async () => {
  const folder = testFolder({
    'p/a/r.xml': '<a/>',
    'p/b/t/r.xml': '<b/>',
    'p/b/t/s.xml': '<s/>',
    'p/a/x.zip': zip(TWO),
  });
  const names = async (...files: string[]) =>
    Object.keys((await loaded(files.map((file) => path.join(folder, 'p', file)))).contents);
  expect(await names('a/r.xml', 'b/t/s.xml')).toEqual(['r.xml', 's.xml']);
  expect(await names('a/r.xml', 'b/t/r.xml', 'a/x.zip')).toEqual([
    'a/r.xml',
    'b/t/r.xml',
    'a/x.zip/b.xml',
    'a/x.zip/d/a.xml',
  ]);
  expect(await names('a', 'b/t')).toEqual(['a/r.xml', 'b/t/r.xml', 'b/t/s.xml']);
  await expect(names('a/r.xml', 'a/r.xml')).rejects.toMatchObject({ code: 'DOCUMENT_EXISTS' });
});
