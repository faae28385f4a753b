import { expect, it } from 'vitest';
import { query } from '../../index.js';
import { testFolder, twigdb } from '../support/command.js';
import { inMemory, XSI } from './in-memory.js';

const OSM =
  '<r><n id="1"><tag k="a" v="x"/><tag k="id" v="7"/><z>e</z></n><n id="2"><tag k="b" v="y"/><tag k="b" v="w"/><tag v="?"/></n></r>';
const MARC = '<r><n><f tag="245"><s code="a">T</s><s code="c">U</s></f><f tag="100"><s code="a">V</s></f></n></r>';

it.each([
  [OSM, { pivot: 'tag/@k=@v' }, {}, 'id,a,tag/id,b,tag,z\n1,x,7,,,e\n2,,,y|w,?,'],
  [
    OSM,
    { pivot: 'tag[@k = "a"]/@k=@v', columns: { n: '@id' }, addColumns: { c: 'count(tag)' } },
    {},
    'n,a,c\n1,x,2\n2,,3',
  ],
  [OSM, { pivot: 'tag/@k=@v', xpath1: true, limit: 1 }, {}, 'id,a,tag/id,z\n1,x,7,e'],
  [MARC, { pivot: 'f/s/concat(../@tag, "/", @code)=.' }, {}, 'f/@tag,245/a,245/c,100/a\n245|100,T,U,V'],
  ['<r><n><e><D N="u">1</D><D N="p">2</D></e></n></r>', { pivot: '*:e/*:D/@N=.' }, {}, 'u,p\n1,2'],
  [
    '<r no="A"><n><s>x</s></n></r>',
    { addColumn: { no: '../@no', file: 'document-uri(root())' } },
    {},
    's,no,file\nx,A,0.xml',
  ],
  ['<r><n k=" a "><t>\n b  c\n</t></n></r>', { trim: true }, {}, 'k,t\na,b  c'],
  ['<r><n><t> 1 </t></n></r>', {}, { trim: true, types: true, format: 'json' }, '[\n{"t":1}\n]'],
  ['<r/>', {}, { format: 'json' }, '[\n]'],
  ['<r><n a="1;2" b="3,4"/></r>', {}, { delimiter: ';', bom: true }, '\uFEFFa;b\n"1;2";3,4'],
  ['<r><n><t>a <i>b</i> &amp; c</t></n></r>', { mixed: 'xml' }, {}, 't\na <i>b</i> &amp; c'],
  [
    `<r ${XSI}><n><v>1</v></n><n><v xsi:nil="true"/></n></r>`,
    { types: true },
    { format: 'jsonl' },
    '{"v":1}\n{"v":null}',
  ],
])('%s with %j and %j', async (xml, options, output, expected) => {
  const db = await inMemory(xml);
  const text = async (rows: string) => (await db.table(rows, options).text(output)).replaceAll('\r', '').trimEnd();
  expect(await text('//n')).toBe(expected);
  if (!options.addColumn && !options.xpath1) expect(await text('<copy>{/}</copy>//n')).toBe(expected);
});

it.each([
  [{ pivot: 'tag' }, {}, /STEP\/KEY=VALUE/],
  [{ addColumns: { id: '1' } }, {}, /Two columns are named "id"/],
  [{}, { delimiter: ';;' }, /one character/],
  [{}, { format: 'jsonl', bom: true }, /no byte-order mark/],
])('refuses %j and %j', async (options, output, message) => {
  await expect((await inMemory(OSM)).table('//n', options).text(output)).rejects.toThrow(message);
});

it.each([
  ['text', ['a b c', 'plain', 'd']],
  ['xml', ['a <i>b</i> c', 'plain', '<i>d</i>']],
])('gives mixed content as %s', async (mixed, expected) => {
  const content = '<r><t k="1">a <i>b</i> c</t><t>plain</t><t><i>d</i></t></r>';
  for (const text of ['/r', '<r>{//t}</r>']) {
    const result = query({ name: 'a.xml', content }, text);
    expect(JSON.parse(await result.text({ format: 'jsonl', mixed }))).toEqual({ t: expected });
    expect(result.mixedContent).toEqual({ split: 0, withoutAttributes: 1 });
    await result.values();
    expect(result.mixedContent).toEqual({ split: 1, withoutAttributes: 0 });
  }
});

it('hints at a pivot, and at a misspelt column', async () => {
  const folder = testFolder({ 'a.xml': OSM });
  expect((await twigdb(folder, ['table', 'a.xml', '//n'])).stderr).toContain("--pivot 'tag/@k=@v'");
  const misspelt = await twigdb(folder, ['table', 'a.xml', '//n', '--column', 'k=tga/@k']);
  expect(misspelt.stderr).toMatch(/^hint: In the column k: .*\n {2}try: tag\/@k\n$/);
  const added = await twigdb(folder, [
    'table',
    'a.xml',
    '//tag[@k = "a"]',
    '--add-column',
    'z=../z',
    '--pivot',
    './@k=../@id',
  ]);
  expect(added).toMatchObject({ stdout: 'k,v,a,z\r\na,x,1,e\r\n', stderr: '' });
});
