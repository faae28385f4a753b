import { symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { folderWith, inTrees, named, whole } from './recorder.js';

describe('the internal subset', () => {
  it.each([
    ['<!ENTITY n "noun"><!ENTITY n "second">', '<a k="&n;">&n;s</a>', '<a> @k=noun "nouns" </>'],
    ['<!ENTITY e ""><!ENTITY m "1<i>&e;2</i>3">', '<a k="&e;">0&m;&e;4</a>', '<a> @k= "01" <i> "2" </> "34" </>'],
    ['<!ENTITY m "<p:i/>">', '<a xmlns:p="u">&m;</a>', '<a> xmlns:p=u <{u}p:i> </> </>'],
    ['<!ENTITY w "1&#10;2&#13;3&#38;#9;">', '<a k="&w;">&w;</a>', '<a> @k=1 2 3\t "1\n2\r3\t" </>'],
    ['<!ENTITY l "&#38;#60;&lt;">', '<a k="&l;">&l;</a>', '<a> @k=<< "<<" </>'],
    ['<!ENTITY c "<![CDATA[&c;]]>">', '<a>&c;</a>', '<a> "&c;" </>'],
    ['<!ENTITY q "]>\'"><!-- ]> \' -->', '<a>&q;</a>', '<a> "]>\'" </>'],
    ['<!ENTITY % d "<!ENTITY v \'1\'>">%d;', '<a>&v;</a>', '<a> "1" </>'],
    ['<!ATTLIST a x CDATA "1" y (u|v) " v ">', '<a><a x="2"/></a>', '<a> @x=1 @y=v <a> @x=2 @y=v </> </>'],
    ['<!ATTLIST a t NMTOKENS #IMPLIED>', '<a t=" x \n y " c=" x "/>', '<a> @t=x y @c= x  </>'],
    ['<!ATTLIST a xmlns CDATA #FIXED "u">', '<a><b/></a>', '<{u}a> xmlns:=u <{u}b> </> </>'],
  ])('%s', async (subset, body, events) => {
    const xml = `<!DOCTYPE a [${subset}]>${body}`;
    expect(whole(xml).events).toBe(events);
    expect((await inTrees(named(xml), { chunkSize: 1 })).events).toBe(events);
  });

  it.each([
    ['<!ENTITY x "&y;"><!ENTITY y "&x;">', '<a>&x;</a>', 'refers to itself'],
    ['<!ENTITY o "<b>">', '<a>&o;</b></a>', '<b> is not closed'],
    ['<!ENTITY o "<b>">', '<a>&o;< b/></a>', '<b> is not closed'],
    ['<!ENTITY c "</a><a>">', '<a>&c;</a>', 'no start tag'],
    ['<!ENTITY m "<b/>">', '<a k="&m;"/>', 'a < in an attribute'],
    ['<!ENTITY i SYSTEM "i.gif" NDATA gif>', '<a>&i;</a>', 'unparsed'],
    ['<!ELEMENT a (b|c,d)>', '<a/>', '--repair'],
  ])('refuses %s', (subset, body, cause) => {
    expect(whole(`<!DOCTYPE a [${subset}]>${body}`).error?.message).toContain(cause);
  });

  it('reports a defect inside an entity at the reference', () => {
    expect(whole('<!DOCTYPE a [<!ENTITY m "<b k/>">]>\n<a>\n &m;</a>').error).toMatchObject({ line: 3, column: 2 });
  });

  it('reports ID and IDREF attributes', () => {
    const xml = '<!DOCTYPE a [<!ATTLIST a key ID #IMPLIED to IDREFS #IMPLIED n CDATA #IMPLIED>]><a/>';
    expect(whole(xml).idAttributes).toEqual([
      { element: 'a', attribute: 'key', type: 'ID' },
      { element: 'a', attribute: 'to', type: 'IDREFS' },
    ]);
  });

  it('keeps an undeclared entity as text, with a warning, after a parameter entity', () => {
    const { events, warnings } = whole('<!DOCTYPE a [<!ENTITY % p "">%p;]><a>&other;</a>');
    expect([events, warnings!.length]).toEqual(['<a> "&other;" </>', 1]);
  });
});

describe('external parts', () => {
  const DTD = '<!ENTITY city "K&#246;ln">';
  const using = (systemId: string, body = '&city;') => `<!DOCTYPE a SYSTEM "${systemId}"><a>${body}</a>`;

  it('follows modules, conditional sections and general entities', () => {
    const folder = folderWith({
      'doc.xml': '<!DOCTYPE a SYSTEM "dtd/main%20part.dtd" [<!ENTITY % draft "IGNORE">]><a>&city;&chapter;</a>',
      'dtd/main part.dtd': `<!ENTITY % draft "INCLUDE"><![%draft;[<!ENTITY city "?"><![IGNORE[]]>]]>
        <!ENTITY % module SYSTEM "module.ent">%module;<!ENTITY % common "v CDATA '1'"><!ATTLIST a %common;>`,
      'dtd/module.ent': `${DTD}<!ENTITY chapter SYSTEM "../one.ent">`,
      'one.ent': Buffer.from('<?xml encoding="ISO-8859-1"?><c>é\r\n</c>', 'latin1'),
    });
    expect(whole({ path: path.join(folder, 'doc.xml') })).toMatchObject({
      events: '<a> @v=1 "Köln" <c> "é\n" </> </>',
      warnings: [],
    });
  });

  it.each(['gone.dtd', 'https://dtd.example/a.dtd', '../outside.dtd', 'link.dtd', '.'])(
    'warns once of %s, and names it when an entity is needed',
    (systemId) => {
      const folder = folderWith({
        'in/needs.xml': using(systemId),
        'in/plain.xml': using(systemId, 'x'),
        'outside.dtd': DTD,
      });
      symlinkSync(path.join(folder, 'outside.dtd'), path.join(folder, 'in/link.dtd'));
      const { events, warnings } = whole({ path: path.join(folder, 'in/plain.xml') });
      expect(events).toBe('<a> "x" </>');
      expect(warnings).toMatchObject([{ message: expect.stringContaining(`"${systemId}"`) }]);
      const { error } = whole({ path: path.join(folder, 'in/needs.xml') });
      expect(error).toMatchObject({ code: 'XML_ENTITY', message: expect.stringContaining('&city;') });
      expect(error!.message).toContain(`"${systemId}"`);
    },
  );

  it('reads no general entity outside the folder, nor in one whose name only starts the same', () => {
    const folder = folderWith({
      'in/doc.xml': '<!DOCTYPE a [<!ENTITY e SYSTEM "../inner/private.txt">]><a>&e;</a>',
      'inner/private.txt': 'private',
    });
    const input = { path: path.join(folder, 'in/doc.xml') };
    expect(whole(input).error!.message).toContain('--entity-root');
    expect(whole(input, { entityRoot: folder }).events).toBe('<a> "private" </>');
  });

  it('reads for a stream only through the flags', () => {
    const folder = folderWith({ 'a.dtd': DTD });
    const dtd = path.join(folder, 'a.dtd');
    expect(whole(using(dtd)).error!.message).toContain('--dtd');
    expect(whole(using('a.dtd'), { entityRoot: folder }).events).toBe('<a> "Köln" </>');
    expect(whole(using('http://dtd.example/a.dtd'), { dtd }).events).toBe('<a> "Köln" </>');
    expect(whole('<a>&city;</a>', { dtd }).events).toBe('<a> "Köln" </>');
    expect(whole('<a/>', { dtd: `${dtd}.gone` }).error!.code).toBe('INPUT_UNREADABLE');
  });

  it('lets the DTD given by the flag read its modules, but not the document read beside it', () => {
    const folder = folderWith({
      'a.dtd': '<!ENTITY % m SYSTEM "m.ent">%m;',
      'm.ent': DTD,
      'note.txt': 'private',
      'in/doc.xml': '<!DOCTYPE a [<!ENTITY e SYSTEM "../note.txt">]><a>&e;</a>',
    });
    const dtd = path.join(folder, 'a.dtd');
    expect(whole('<a>&city;</a>', { dtd }).events).toBe('<a> "Köln" </>');
    expect(whole({ path: path.join(folder, 'in/doc.xml') }, { dtd }).error!.message).toContain('--entity-root');
  });

  it('passes over declarations that depend on a missing module', () => {
    const dtd = `<!ENTITY % m SYSTEM "gone.mod">%m;<!ELEMENT a %model;><![%switch;[ x ]]>${DTD}`;
    const folder = folderWith({ 'doc.xml': using('a.dtd'), 'a.dtd': dtd });
    const outcome = whole({ path: path.join(folder, 'doc.xml') });
    expect(outcome).toMatchObject({ events: '<a> "Köln" </>', warnings: [{}], repairs: [] });
  });

  it('places a defect in the file that has it', () => {
    const folder = folderWith({ 'doc.xml': using('a.dtd'), 'a.dtd': '\n\n<!ELEMENT a WRONG>' });
    const { error } = whole({ path: path.join(folder, 'doc.xml') });
    expect(error).toMatchObject({ file: expect.stringMatching(/a\.dtd$/), line: 3, column: 13 });
  });

  it('parses a shared DTD once, and again when it changes', () => {
    const folder = folderWith({
      '1.xml': using('a.dtd'),
      '2.xml': using('a.dtd'),
      '3.xml': using('a.dtd'),
      'a.dtd': DTD,
    });
    const load = (name: string) => whole({ path: path.join(folder, name) });
    load('1.xml');
    expect(load('2.xml').idAttributes).toBe(load('3.xml').idAttributes);
    writeFileSync(path.join(folder, 'a.dtd'), '<!ENTITY city "Bonn">');
    expect(load('1.xml').events).toBe('<a> "Bonn" </>');
  });
});
