import path from 'node:path';
import { expect, it } from 'vitest';
import type { InputOptions } from '../../xml/options.js';
import { BothParsers } from './fast-path/both-parsers.js';
import { folderWith, inTrees, whole, type Outcome } from '../xml/recorder.js';

const XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"';
const FILES = {
  'secret.xml': '<secret/>',
  'in/one.xml': '<?xml version="1.0"?><!--c--><one>1</one>',
  'in/note.txt': '<é>\r\n',
  'in/latin.txt': Buffer.of(0xe9),
  'in/wide.txt': Buffer.from('\ufeffé', 'utf16le'),
  'in/bad.xml': '<a>\n<b></a>',
  'in/sub/two.xml': `<two ${XI}><xi:include href="deep/3 3.xml"/><xi:include href="../note.txt" parse="text"/></two>`,
  'in/sub/deep/3 3.xml': '<!DOCTYPE t SYSTEM "../../t.dtd"><t>&e;</t>',
  'in/t.dtd': '<!ENTITY e "three">',
  'in/ids.xml':
    '<!DOCTYPE l [<!ATTLIST p:i key ID #IMPLIED>]><l xmlns:p="u" xml:lang="de"><p:i key="a"><x/><y/></p:i><i xml:id="b"/><i id="c"/></l>',
  'in/loop.xml': `<l ${XI}><xi:include href="./main.xml"/></l>`,
};
const both = new BothParsers();

/** The outcome, which must be the same in trees of any size, and with either parser. */
async function expand(main: string, options: InputOptions = {}, files = {}): Promise<Outcome> {
  const input = { path: path.join(folderWith({ ...FILES, ...files, 'in/main.xml': main }), 'in/main.xml') };
  const flags = { xinclude: true, ...options };
  const outcome = { ...whole(input, flags), xml11: undefined };
  for (const chunkSize of [1, 30]) {
    expect({ ...(await inTrees(input, { ...flags, chunkSize })), xml11: undefined }).toEqual(outcome);
    await both.compare(input, { ...flags, chunkSize });
  }
  return { ...outcome, events: outcome.events?.replace(/ xmlns:xi=\S+|\{http\S+?namespace\}/g, '') };
}

it.each([
  ['a<xi:include href="one.xml"/>b', '"a" <!--c--> <one> "1" </> "b"'],
  ['a<xi:include href="note.txt" parse="text"/>b<c/>', '"a<é>\nb" <c> </>'],
  ['<xi:include href="latin.txt" parse="text" encoding="latin1"/><xi:include href="wide.txt" parse="text"/>', '"éé"'],
  [
    '<xi:include href="sub/two.xml"/>',
    '<two> @xml:base=sub/two.xml <t> @xml:base=deep/3%203.xml "three" </> "<é>\n" </>',
  ],
  [
    '<s xml:base="sub/deep/"><b/><xi:include href="3%203.xml"/></s>',
    '<s> @xml:base=sub/deep/ <b> </> <t> "three" </> </>',
  ],
  [
    '<s xmlns="u"><xi:include href="ids.xml" xpointer="b"/></s>',
    '<{u}s> xmlns:=u <i> xmlns:= xmlns:p=u @xml:id=b @xml:lang=de </> </>',
  ],
  ['<xi:include href="ids.xml" xpointer="element(a/2)"/>', '<y> xmlns:p=u @xml:lang=de </>'],
  [
    '<xi:include href="ids.xml" xpointer="xpointer(id(\'c\')) element(z) element(/1/3)"/>',
    '<i> xmlns:p=u @id=c @xml:lang=de </>',
  ],
  ['<xi:include xpointer="own"/><o id="own">x</o>', '<o> @id=own "x" </> <o> @id=own "x" </>'],
  [
    'a<xi:include href="gone.xml" xmlns:q="v"> <junk/><xi:fallback>b<q:c/><xi:include href="latin.txt" parse="text" encoding="latin1"/></xi:fallback></xi:include>d',
    '"ab" <{v}q:c> xmlns:q=v </> "éd"',
  ],
  ['<xi:include href="ids.xml" xpointer="z"><xi:fallback/></xi:include>', ''],
  [
    '<xi:include href="one.xml"><xi:fallback><xi:include href="gone.xml"/></xi:fallback></xi:include>',
    '<!--c--> <one> "1" </>',
  ],
  ['a<include xmlns="http://www.w3.org/2001/XInclude" href="gone"><fallback>b</fallback></include>', '"ab"'],
])('expands %s', async (content, events) => {
  const outcome = await expand(`<r ${XI}>${content}</r>`);
  expect(outcome).toMatchObject({ events: ['<r>', events, '</>'].filter(Boolean).join(' '), warnings: [] });
});

it.each([
  ['<xi:include href="gone.xml"/>', 'main.xml:2', '"gone.xml" was not found'],
  ['<xi:include href="../secret.xml"/>', 'main.xml:2', '--entity-root'],
  ['<xi:include href="%2E%2E/secret.xml" parse="text"/>', 'main.xml:2', '--entity-root'],
  ['<xi:include href="http://example.invalid/a.xml"/>', 'main.xml:2', 'network is never used'],
  ['<xi:include href="loop.xml"/>', 'main.xml:2', 'loop'],
  ['<o id="o"><xi:include xpointer="o"/></o>', 'main.xml:2', 'loop'],
  ['<xi:include href="bad.xml"><xi:fallback/></xi:include>', 'bad.xml:2', 'does not match'],
  ['<xi:include href="latin.txt" parse="text"/>', 'latin.txt:1', 'encoding="…"'],
  [
    '<xi:include href="ids.xml" xpointer="xpointer(//i)"><xi:fallback/></xi:include>',
    'main.xml:2',
    'xpointer() is not',
  ],
  ['<xi:include href="ids.xml" xpointer="element(/0)"/>', 'main.xml:2', 'neither an ID'],
  ['<xi:include href="ids.xml" xpointer="z"/>', 'main.xml:2', 'no element at the xpointer "z"'],
  ['<xi:include href="ids.xml#a"/>', 'main.xml:2', 'fragment'],
  ['<xi:include href="one.xml" parse="html"/>', 'main.xml:2', '"html"'],
  ['<xi:include/>', 'main.xml:2', 'needs an href'],
  ['<xi:fallback/>', 'main.xml:2', 'child of an include'],
])('refuses %s', async (content, place, cause) => {
  const { error } = await expand(`<r ${XI}>\n${content}</r>`);
  expect(`${path.basename(error!.file!)}:${error!.line}`).toBe(place);
  expect(error!.message).toContain(cause);
});

it('replaces the root by one element only', async () => {
  expect((await expand(`<xi:include ${XI} href="one.xml"/>`)).events).toBe('<!--c--> <one> "1" </>');
  for (const fallback of ['', 'text', '<a/><a/>']) {
    const { error } = await expand(`<xi:include ${XI} href="gone"><xi:fallback>${fallback}</xi:fallback></xi:include>`);
    expect(error!.message).toContain('must give one element');
  }
});

it('warns of includes that are kept, and of a fallback for a file out of bounds', async () => {
  const main = `<r ${XI}><xi:include href="../secret.xml"><xi:fallback/></xi:include></r>`;
  expect((await expand(main, { xinclude: false })).warnings).toMatchObject([
    { message: expect.stringContaining('--xinclude') },
  ]);
  expect((await expand(main)).warnings).toMatchObject([{ message: expect.stringContaining('--entity-root') }]);
  const folder = folderWith({ ...FILES, 'in/main.xml': main });
  expect(whole({ path: path.join(folder, 'in/main.xml') }, { xinclude: true, entityRoot: folder }).events).toContain(
    '<secret>',
  );
});

it('repairs included files, and strips whitespace only once it is joined', async () => {
  const main = `<r ${XI}> <xi:include href="amp.xml"/> <xi:include href="note.txt" parse="text"/></r>`;
  const outcome = await expand(main, { repair: true, stripWhitespace: true }, { 'in/amp.xml': '<a> <b>R&D</b></a>' });
  expect(outcome.events).toBe('<r> <a> <b> "R&D" </> </> " <é>\n" </>');
  expect(outcome.repairs).toMatchObject([{ kind: 'bare-ampersand', file: expect.stringMatching(/amp.xml$/) }]);
});

it.each([
  ['a bomb', 12, 10],
  ['includes that nest too deep', 70, 1],
])('refuses %s', (_, levels, copies) => {
  const level = (n: number) => `<a ${XI}>${`<xi:include href="${n + 1}.xml"/>`.repeat(n < levels ? copies : 0)}</a>`;
  const folder = folderWith(Object.fromEntries(Array.from({ length: levels + 1 }, (_, n) => [`${n}.xml`, level(n)])));
  expect(whole({ path: path.join(folder, '0.xml') }, { xinclude: true }).error!.code).toBe('LIMIT_EXCEEDED');
});
