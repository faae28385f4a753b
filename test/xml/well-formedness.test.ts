import { describe, expect, it } from 'vitest';
import { parseDocumentSync, parseXmlText } from '../../xml/parse.js';
import { NameTable } from '../../xml/parser/name-table.js';
import { inTrees, named, Recorder, whole } from './recorder.js';

describe('well-formed input', () => {
  it.each([
    ['<a>x<![CDATA[<&]]>&lt;&#x41;<![CDATA[]]></a>', '<a> "x<&<A" </>'],
    ['<a><b>1</b> <b/></a>', '<a> <b> "1" </> " " <b> </> </>'],
    ['<a>1<!---->2</a><!---->', '<a> "1" <!----> "2" </> <!---->'],
    ['<!--c--><?p  q r ?>\n<a/>\n<?z?>', '<!--c--> <?p q r ?> <a> </> <?z ?>'],
    ['<!DOCTYPE a [<!--in--><?in?>]><a/>', '<a> </>'],
    ['<a k="1\t2\r\n3&#9;&#xA;" q=\'">]]>\'/>', '<a> @k=1 2 3\t\n @q=">]]> </>'],
    [
      '<?xml version="1.1"?><a k="&#1;&#2;">&#x1B;&#3;<b/>&#6;&#1;</a>',
      '<a> @k=\x01\x02 "\x1b\x03" <b> </> "\x06\x01" </>',
    ],
    [
      '<?xml version="1.1"?><!DOCTYPE a [<!ENTITY e "&#1;"><!ATTLIST a d CDATA "&#2;">]><a k="&e;">&e;&#4;</a>',
      '<a> @k=\x01 @d=\x02 "\x01\x04" </>',
    ],
    ['<?xml version="1.1"?><a\x85k="\u2028">1\x85\n2\r\x853\r\u20284&#x85;</a>', '<a> @k=  "1\n\n2\n3\n\n4\x85" </>'],
    ['<?xml version="1.0"?><a>\x85\u2028</a>', '<a> "\x85\u2028" </>'],
    ['<a>1\r\n2\r3&#13;</a>', '<a> "1\n2\n3\r" </>'],
    ['<a><!-- < b ]]> &#X1; --><?p < ]]>?></a>', '<a> <!-- < b ]]> &#X1; --> <?p < ]]>?> </>'],
    ['<𐐷 a𐐷="𐐷">𐐷<b𐐷/></𐐷>', '<𐐷> @a𐐷=𐐷 "𐐷" <b𐐷> </> </>'],
    ['<!DOCTYPE a [<!ENTITY 𐐷 "v">]><a k="&𐐷;">&𐐷;</a>', '<a> @k=v "v" </>'],
    ['<constructor __proto__="1" toString="2"/>', '<constructor> @__proto__=1 @toString=2 </>'],
    ['<twigdb-wrapper><script>&lt;</script></twigdb-wrapper>', '<twigdb-wrapper> <script> "<" </> </>'],
    ['<?xml-stylesheet href="a"?><a />', '<?xml-stylesheet href="a"?> <a> </>'],
    [
      '<a p:k="1" k="2" xmlns="u" xmlns:p="v"><b xmlns=""/><p:c xmlns:p="w"/><p:c xml:lang="x"/></a>',
      '<{u}a> xmlns:=u xmlns:p=v @{v}p:k=1 @k=2 <b> xmlns:= </> <{w}p:c> xmlns:p=w </> ' +
        '<{v}p:c> @{http://www.w3.org/XML/1998/namespace}xml:lang=x </> </>',
    ],
  ])('%j', async (xml, events) => {
    expect(whole(xml).events).toBe(events);
    expect((await inTrees(named(xml), { chunkSize: 1 })).events).toBe(events);
  });

  it('has no cap on the length of a token', () => {
    const long = 'x'.repeat(200_000);
    expect(whole(`<${long} a="${long}"><!--${long}--></${long}>`).events).toBe(
      `<${long}> @a=${long} <!--${long}--> </>`,
    );
  });

  it('forgives blank lines before the declaration, with a warning', () => {
    const { events, warnings } = whole('\r\n\n<?xml version="1.0"?><a/>');
    expect(events).toBe('<a> </>');
    expect(warnings).toEqual([{ file: 'doc.xml', message: expect.stringContaining('XML declaration') }]);
  });

  it('strips whitespace except where xml:space preserves it', async () => {
    const xml = '<a> <b> x </b>\n<c xml:space="preserve"> <d> </d><e xml:space="default"> </e> </c>&#160;</a>';
    const outcome = whole(xml, { stripWhitespace: true });
    expect(outcome.events!.replace(/ @\S+/g, '')).toBe(
      '<a> <b> " x " </> <c> " " <d> " " </> <e> </> " " </> "\xa0" </>',
    );
    expect(await inTrees(named(xml), { stripWhitespace: true, chunkSize: 1 })).toEqual(outcome);
  });
});

describe('malformed input', () => {
  it.each([
    ['<a k="<"/>', 1, 7, 'cannot hold <'],
    ['<a>\n<b k="1>text</b><c k="2"/></a>', 2, 13, 'missing quote'],
    ['<a k="1 < 2"/>', 1, 9, 'cannot hold <'],
    ['<a><b></b< </a>', 1, 10, 'only a name'],
    ['<a>x]]></a>', 1, 5, ']]&gt;'],
    ['<a>\r\n\x0b</a>', 2, 1, 'U+000B'],
    ['<a>\uffff</a>', 1, 4, '--repair'],
    ['<a>&AMP;</a>', 1, 4, '&AMP; is not declared'],
    ['<a>&constructor;</a>', 1, 4, 'is not declared'],
    ['<a>&#X41;</a>', 1, 4, 'lower-case x'],
    ['<a>&#0;</a>', 1, 4, '--repair'],
    ['<a>𐐷é R&D </a>', 1, 8, '--repair'],
    ['< a/>', 1, 1, 'must follow <'],
    ['<a></ a>', 1, 4, 'must follow <'],
    ['<a>1 <2</a>', 1, 6, '&lt;'],
    ['<a><![cdata[x]]></a>', 1, 4, 'CDATA'],
    ['<a><?1 x?></a>', 1, 4, 'must start with a name'],
    ['<a><!-- - -- --></a>', 1, 13, '"--"'],
    ['<r>\n<a><!-- x</a>\n<b/></r>', 2, 4, 'comment is never closed'],
    ['<r>\n<a><?x y></a>\n<b/></r>', 2, 4, 'instruction is never closed'],
    ['<r>\n<a><![CDATA[x]></a>\n<b/></r>', 2, 4, 'CDATA section is never closed'],
    ['<a>\r\r<b></c></a>', 3, 4, 'Close <b> first'],
    ['<a>\r\n<b\n>\n<c/>\n<c>\n</c></a>', 6, 5, 'starts on line 2. Close <b>'],
    ['<?xml version="1.1"?><a>&#0;</a>', 1, 25, '--repair'],
    ['<?xml version="1.1"?><a>\x85\u2028\x1b</a>', 3, 1, 'U+001B'],
    ['<a/></twigdb-wrapper>', 1, 5, 'no start tag'],
    ['<a width="1"\n width="2"/>', 2, 2, '"width" is given twice'],
    ['<a xmlns:p="u" xmlns:q="u" p:k="" q:k=""/>', 1, 1, 'same name and namespace'],
    ['<a><b xmlns:p="u"/><p:b/></a>', 1, 20, 'prefix "p" is not declared'],
    ['<a:b:c/>', 1, 1, 'not a valid name'],
    ['<a k=1/>', 1, 6, 'quotes'],
    ['<a/>&#32;', 1, 5, 'text after the root'],
    ['{"a": 1}', 1, 1, 'Is this file XML?'],
    ['', 1, 1, 'before any root'],
    ['<a><b>x', 1, 8, 'end tag of <b>'],
    ['<a><b></a>\x01', 1, 7, 'does not match'],
  ])('%j', async (xml, line, column, cause) => {
    const outcome = whole(xml);
    expect(outcome.error).toMatchObject({ file: 'doc.xml', line, column, message: expect.stringContaining(cause) });
    expect(await inTrees(named(xml), { chunkSize: 1 })).toEqual(outcome);
  });

  it('shows the line around the defect, with a caret', () => {
    expect(whole('<a>\n\t<b>é & c</b>\n</a>').error!.excerpt).toBe(' <b>é & c</b>\n      ^');
    const { excerpt } = whole(`<a>${'1'.repeat(500)}\x1b${'2'.repeat(500)}</a>`).error!;
    expect(excerpt).toBe(`…${'1'.repeat(60)}\ufffd${'2'.repeat(29)}…\n${' '.repeat(61)}^`);
  });
});

describe('a shared name table', () => {
  it('keeps names the same objects, and forgets the bindings of a parse that failed', () => {
    const names = new NameTable();
    const seen: unknown[] = [];
    const handler = Object.assign(new Recorder(), { startElement: (name: unknown) => seen.push(name) });
    parseDocumentSync(named('<a/>'), handler, {}, names);
    expect(() => parseDocumentSync(named('<a xmlns="u">'), handler, {}, names)).toThrow('ends');
    parseDocumentSync(named('<a/>'), handler, {}, names);
    expect(seen).toMatchObject([
      { uri: '', id: 0 },
      { uri: 'u', id: 1 },
      { uri: '', id: 0 },
    ]);
    expect(seen[2]).toBe(seen[0]);
  });
});

describe('parseXmlText', () => {
  const parse = (text: string, fragment = false) => {
    const recorder = new Recorder();
    parseXmlText(text, recorder, { fragment });
    return recorder.events.join(' ');
  };

  it('ignores the declared encoding', () => {
    expect(parse('<?xml version="1.0" encoding="UTF-16"?><a>é</a>')).toBe('<a> "é" </>');
  });

  it('reads no file', () => {
    const xml = `<!DOCTYPE a [<!ENTITY e SYSTEM "${import.meta.filename}">]><a>&e;</a>`;
    expect(() => parse(xml)).toThrow('no folder');
  });

  it('takes any content as a fragment', () => {
    expect(parse('', true)).toBe('');
    expect(parse('<?xml encoding="utf-8"?> x<a/><b/>y', true)).toBe('" x" <a> </> <b> </> "y"');
    for (const text of ['<a>', '</a>', '<!--', '<!DOCTYPE a><a/>', '<?xml version="1.0"?><a/>', 'x\ud800']) {
      expect(() => parse(text, true), text).toThrow(expect.objectContaining({ name: 'TwigError' }));
    }
  });
});
