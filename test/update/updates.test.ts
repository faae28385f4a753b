import fs from 'node:fs';
import path from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { edit, open, query } from '../../index.js';
import { failure, opened } from '../database/opened.js';
import { inMemory } from '../relational/in-memory.js';
import { OtherProcess } from '../store/durability/other-process.js';
import { seeded } from '../store/durability/scenario.js';
import { testFolder, twigdb } from '../support/command.js';
import { FULL } from '../support/full.js';

it.each([
  ['<r xmlns="u:d"><a/></r>', 'insert node <n><m/></n> into /*', '<r xmlns="u:d"><a/><n xmlns=""><m/></n></r>'],
  ['<r xmlns="u:d"><a/></r>', 'insert node <n xmlns="u:d"/> before //*:a', '<r xmlns="u:d"><n/><a/></r>'],
  [
    '<r><a><b><c/></b>x</a></r>',
    'rename node //a as QName("u:d", "a")',
    '<r><a xmlns="u:d"><b xmlns=""><c/></b>x</a></r>',
  ],
  ['<r><a><b/></a></r>', 'rename node //a as QName("u:p", "p:a")', '<r><p:a xmlns:p="u:p"><b/></p:a></r>'],
  ['<r k="1"/>', 'rename node //@k as QName("u:p", "p:k")', '<r xmlns:p="u:p" p:k="1"/>'],
  [
    '<r xmlns="u:d" xmlns:p="u:p"><p:a xmlns=""><b/><c/></p:a></r>',
    'delete node //c',
    '<r xmlns="u:d" xmlns:p="u:p"><p:a xmlns=""><b/></p:a></r>',
  ],
  [
    '<r><?p 1?></r>',
    'rename node //processing-instruction() as "q", replace value of node /r/node() with 2',
    '<r><?q 2?></r>',
  ],
  ['<r a="1" b="2"/>', 'rename node //@a as "b", rename node //@b as "a"', '<r b="1" a="2"/>'],
  [
    '<r><a>1</a><a>2</a></r>',
    'for $a in //a order by $a descending return insert node string($a) into /r',
    '<r><a>1</a><a>2</a>21</r>',
  ],
  [
    '<r><a>1</a></r>',
    'declare updating function local:f($a) { replace value of node $a with $a + 1 }; local:f(//a)',
    '<r><a>2</a></r>',
  ],
  [
    '<r><a/></r>',
    'declare %updating function local:f($a) { delete node $a }; try { local:f(//a) } catch * { () }',
    '<r/>',
  ],
])('%s after %s', async (content, text, expected) => {
  const db = await inMemory(content);
  expect(
    await db
      .query(
        `${/^declare.*; /.exec(text) ?? ''}copy $c := . modify (${text.replace(/^declare.*; /, '').replace(/(?<=[ (])\//g, '$c/')}) return $c`,
      )
      .text(),
  ).toBe(expected);
  await db.update(text);
  expect(await db.export('0.xml')).toBe(expected);
  expect(await db.query('serialize(.)').text()).toBe(expected);
  expect(await db.summary()).toEqual(await (await inMemory(expected)).summary());
  expect(await (await edit({ name: 'a.xml', content }, text)).text()).toBe(`${expected}\n`);
});

it.each([
  ['delete node /r', 'XUDY0021', /0 root elements/],
  ['insert node <s/> after /r', 'XUDY0021', /2 root elements/],
  ['insert node "x" before /r', 'XUDY0021', /text outside/],
  ['insert node attribute k { 2 } into /r', 'XUDY0021', /two attributes k/],
  ['replace value of node //a with 1', 'XUTY0008', /there are 2.*for \$x/],
  ['delete node //a[1], replace value of node //none with 1', 'XUDY0027', /is empty/],
  ['replace value of node //@k with $bad', 'FOCH0001', /U\+0000/],
  ['1 div count(//none)', 'FOAR0001', /zero/],
  ['delete node //a, 1', 'XUST0001', /beside an update/],
])('refuses %s, and changes nothing', async (text, code, message) => {
  const db = await inMemory('<r k="1"><a/><a/></r>');
  await expect(db.update(text, { variables: { bad: '\0' } })).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
  expect(await db.export('0.xml')).toBe('<r k="1"><a/><a/></r>');
});

it('is refused by a query, and by a store that is read-only', async () => {
  const folder = testFolder();
  const db = await opened({ 'a.xml': '<r><a/></r>' }, folder);
  for (const run of [
    () => db.query('delete node //a').text(),
    () => db.table('delete node //a').rows(),
    () => query({ name: 'a', content: '<a/>' }, 'delete node /a').values(),
  ]) {
    await expect(run()).rejects.toThrow(/twigdb update/);
  }
  const reader = await open(path.join(folder, 'store'), { readOnly: true });
  await expect(reader.update('delete node //a')).rejects.toMatchObject(failure('STORE_READ_ONLY'));
  await reader.close();
});

it('keeps ID types, takes turns, and leaves earlier items as they were', async () => {
  const db = await opened({
    'a.xml': '<!DOCTYPE r [<!ATTLIST a k ID #IMPLIED>]><r n="0"><a k="x"/><b/></r>',
    'b.xml': '<s><c/></s>',
  });
  const [a, c] = await db.query('//a, //c').items();
  await Promise.all(
    [1, 2, 3].map(() => db.update('replace value of node //@n with //@n + 1, insert node <b/> as first into /r')),
  );
  expect(await db.query('string(//@n), id("x")/name()', { document: 'a.xml' }).values()).toEqual(['3', 'a']);
  expect([a.toXml(), c.toXml()]).toEqual(['<a k="x"/>', '<c/>']);
  await expect(db.update('delete node $a', { variables: { a } })).rejects.toThrow(/earlier result/);
});

it('writes only the group of a changed value, and not the documents after a changed structure', async () => {
  const folder = testFolder();
  const db = await opened({}, folder);
  const large = (name: string) => ({
    name,
    content: `<r>${Array.from({ length: 3000 }, (_, at) => `<i>${Math.sin(at)}</i>`).join('')}</r>`,
  });
  await db.load([{ name: 'first.xml', content: '<s><a/></s>' }, large('a.xml')], { chunkSize: 512 });
  const bytes = () =>
    fs
      .readdirSync(path.join(folder, 'store'))
      .reduce((sum, file) => sum + (file.endsWith('.ldb') ? fs.statSync(path.join(folder, 'store', file)).size : 0), 0);
  const whole = bytes();
  await db.update('replace value of node //i[1500] with "new"');
  await db.update('delete node /s/a');
  expect(bytes()).toBeLessThan(1.3 * whole);
  expect(await db.query('count(//i[. = "new"]/preceding-sibling::i), count(//a)').values()).toEqual([1499, 0]);
});

it('changes a store of format 1', async () => {
  const folder = path.join(testFolder(), 'store');
  fs.cpSync(path.join(import.meta.dirname, '../store/fixtures/format-1.twig'), folder, { recursive: true });
  const db = await open(folder);
  const names = await db.documents();
  for (const change of [
    'for $t in ($c//text())[last()] return replace value of node $t with "z"',
    'insert node <new/> into $c/*',
  ]) {
    const expected = await db.query(`collection() ! (copy $c := . modify ${change} return $c)`).text();
    await db.update(`for $c in collection() return ${change}`);
    expect([await db.query('/').text(), await db.documents(), (await db.check()).ok]).toEqual([expected, names, true]);
  }
  await db.close();
});

it('loses nothing when it is killed', { timeout: 900_000 }, async () => {
  const random = seeded(18);
  const folder = path.join(testFolder(), 'store');
  const items = Array.from({ length: FULL ? 60_000 : 5000 }, (_, at) => `<i>${Math.sin(at)}</i>`).join('');
  let db = await open(folder);
  await db.load(['a', 'b', 'c'].map((name) => ({ name, content: `<r n="0">${items}</r>` })));
  await db.close();
  let [count, duration] = [0, 100];
  for (let kills = 0; kills < (FULL ? 60 : 3); kills++) {
    const text = `for $r in /r return (replace value of node $r/@n with $r/@n + 1${kills % 2 ? ', replace node $r/i[1] with <i/>' : ''})`;
    const writer = await OtherProcess.start();
    await writer.ask({ kind: 'open', folder });
    for (let warm = false; ; warm = true, count++) {
      const started = performance.now();
      const done = writer.ask({ kind: 'update', text }).then(() => true);
      if (await (warm ? Promise.race([done, sleep(random(1.5 * duration + 2)).then(() => false)]) : done)) {
        duration = performance.now() - started;
        continue;
      }
      await writer.kill('SIGKILL');
      const acknowledged = await done.catch(() => false);
      db = await open(folder);
      const [first, ...others] = await db.query('/r/@n ! number()').values();
      expect(acknowledged ? [count + 1] : [count, count + 1]).toContain(first);
      expect([others, await db.query('count(//i)').values(), (await db.check()).ok]).toEqual([
        [first, first],
        [FULL ? 180_000 : 15_000],
        true,
      ]);
      await db.close();
      count = first as number;
      break;
    }
  }
});

const PROLOG = '<?xml version="1.0" encoding="ISO-8859-1"?>\n<!--é-->\n<!DOCTYPE r [\n<!ENTITY e "é">\n]>\n<?p?>\n';

it.each([
  [
    Buffer.from(`${PROLOG}<r>é<a/></r>\n<!--z-->\n`, 'latin1'),
    Buffer.from(`${PROLOG}<r>é&#8364;</r>\n<!--z-->\n`, 'latin1'),
  ],
  [
    Buffer.from('\uFEFF<?xml version="1.0"?>\r\n<r>\r\n<a/></r>'),
    Buffer.from('\uFEFF<?xml version="1.0"?>\r\n<r>\r\n€</r>\r\n'),
  ],
  [Buffer.from('\uFEFF<r><a/></r>', 'utf16le'), Buffer.from('\uFEFF<r>€</r>\n', 'utf16le')],
  [
    Buffer.from('<?xml version="1.1"?><r>&#x1B;&#x85;<a/></r>'),
    Buffer.from('<?xml version="1.1"?>\n<r>&#x1B;&#x85;€</r>\n'),
  ],
  [gzipSync('<!DOCTYPE r><r><a/></r>'), Buffer.from('<!DOCTYPE r>\n<r>€</r>\n')],
])('keeps the form of a file (%#)', async (bytes, expected) => {
  async function* byteByByte() {
    for (const byte of bytes) yield Buffer.of(byte);
  }
  for (const content of [bytes, byteByByte()]) {
    const edited = await edit({ name: 'a.xml', content }, 'replace node //a with "€"');
    expect((await buffer(edited.stream())).toString('latin1')).toBe(expected.toString('latin1'));
  }
});

it('refuses a name that the encoding lacks', async () => {
  const content = Buffer.from(`${PROLOG}<r/>`, 'latin1');
  await expect(edit({ name: 'a.xml', content }, 'rename node /r as "語"')).rejects.toMatchObject(failure('SERE0008'));
});

it('edits files in place, and only when all is well', async () => {
  const folder = testFolder({ 'a.xml': '<r><a/></r>', 'b.xml': "<r k='1' />", 'c.xml.gz': gzipSync('<r/>') });
  const read = (name: string) => fs.readFileSync(path.join(folder, name), 'utf8');
  fs.chmodSync(path.join(folder, 'a.xml'), 0o666);
  expect((await twigdb(folder, ['update', 'a.xml', 'delete node /r', '--in-place'])).status).toBe(1);
  expect((await twigdb(folder, ['update', 'c.xml.gz', 'delete node //a', '--in-place'])).status).toBe(2);
  expect(read('a.xml')).toBe('<r><a/></r>');
  const { stdout, stderr } = await twigdb(folder, ['update', '*.xml', 'delete node //a', '--in-place']);
  expect([stdout, read('a.xml'), read('b.xml')]).toEqual(['', '<r/>\n', "<r k='1' />"]);
  expect(stderr).toContain('Nothing in b.xml has changed');
  expect([fs.statSync(path.join(folder, 'a.xml')).mode & 0o777, fs.readdirSync(folder).length]).toEqual([0o666, 3]);
});

it('replaces none of several files if one fails, and names it', async () => {
  const files = { '1.xml': '<a><b/></a>', '2.xml': '<a><b/><b/></a>', '3.xml': '<a><b/></a>' };
  const folder = testFolder(files);
  const { status, stderr } = await twigdb(folder, ['update', '*.xml', 'rename node //b as "c"', '--in-place']);
  expect([status, stderr]).toEqual([1, expect.stringContaining('the update of 2.xml failed')]);
  const left = fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name), 'utf8')]);
  expect(Object.fromEntries(left)).toEqual(files);
});

it.each(['', '<?xml version="1.0"?>', '<?xml version="1.0" encoding=\'UTF-8\'?>'])(
  'declares the true encoding after %j',
  async (start) => {
    const content = Buffer.from(`${start}<a>é<b/></a>`, 'latin1');
    const edited = await edit({ name: 'a.xml', content }, 'delete node //b', { encoding: 'latin1' });
    expect((await buffer(edited.stream())).toString('latin1')).toBe(
      '<?xml version="1.0" encoding="ISO-8859-1"?>\n<a>é</a>\n',
    );
  },
);

it('sees that "node" is missing', async () => {
  const { hints } = await edit({ name: 'a.xml', content: '<a><b/></a>' }, 'delete //b');
  expect(hints.map(({ query }) => query)).toEqual(['delete node //b']);
});

const NESTED = [
  '<!--top--><r xmlns:p="u:p" k="1">x<p:s n="1"><a>1<a>2</a></a><b/></p:s><s n="2"><b/></s><s n="3"><a/></s></r>',
  '<r/>',
  '<a/>',
];

it.each([
  ['//a', '<r xmlns:p="u:p" k="1"><p:s n="1"><a>1<a>2</a></a></p:s><s n="3"><a/></s></r>\n<a/>'],
  ['reverse(//s/@n), //s/@n', '<r xmlns:p="u:p" k="1"><s n="2"/><s n="3"/></r>'],
  ['//text()[. = "2"]', '<r xmlns:p="u:p" k="1"><p:s n="1"><a><a>2</a></a></p:s></r>'],
  ['doc("1.xml")', '<r/>'],
  ['//none', ''],
])('gives %s with its ancestors', async (text, expected) => {
  const db = await inMemory(...NESTED);
  const result = db.query(text, { withAncestors: true });
  expect(await result.text()).toBe(expected);
  expect((await result.items()).map((item) => item.toXml()).join('\n')).toBe(expected);
  expect(
    await query(
      NESTED.map((content, at) => ({ name: `${at}.xml`, content })),
      text,
      { withAncestors: true },
    ).text(),
  ).toBe(expected);
});

it.each(['count(//a)', '<a/>'])('has no ancestors for %s', async (text) => {
  await expect((await inMemory(...NESTED)).query(text, { withAncestors: true }).text()).rejects.toThrow(
    /must give nodes/,
  );
});
