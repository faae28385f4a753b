import { existsSync, readFileSync } from 'node:fs';
import { parser } from 'sax';
import { describe, expect, test, vi } from 'vitest';
import { SUMMARY_FORMATS } from '../../basics/formats.js';
import { renderDot } from '../../summary/diagrams/graphviz.js';
import { planToDot } from '../../summary/diagrams/plan.js';
import { decodeSummary } from '../../summary/encodings/binary.js';
import { decodeSummaryXml } from '../../summary/encodings/xml.js';
import { relevantPaths } from '../../summary/patterns/relevant-paths.js';
import { describeSummary } from '../../summary/views/describe.js';
import { renderSummary, type SummaryViewOptions } from '../../summary/render.js';
import { node } from './pattern-notation.js';
import { labels, summarize, type Summarized } from './summarize.js';

const shop = summarize(`<shop xmlns:p="urn:p">
  <item><name>Tea</name><note>Very <b>hot</b></note></item>
  <item p:id="7"><name>Jam</name></item>
</shop>`);

const render = async ({ summary, sample }: Summarized, options: SummaryViewOptions = {}) =>
  String(await renderSummary(summary, { sample, ...options }));

/** The texts of an SVG, which must be well-formed. */
function textsOf(svg: string): string[] {
  const texts: string[] = [];
  let text = '';
  const reader = parser(true);
  reader.onerror = (error) => expect.fail(error.message);
  reader.onopentag = ({ name }) => void (name === 'text' && (text = ''));
  reader.ontext = (part) => void (text += part);
  reader.onclosetag = (name) => void (name === 'text' && texts.push(text));
  reader.write(svg).close();
  return texts;
}

test('the text tree has cardinalities, counts and samples', async () => {
  expect((await render(shop)).split('\n').slice(0, 10)).toEqual([
    '/  1 document',
    '└─ shop             1  1',
    '   └─ item          +  2',
    '      ├─ @p:id      ?  1  "7"',
    '      ├─ name       1  2  "Tea"',
    '      └─ note       ?  1',
    '         ├─ text()  1  1  "Very"',
    '         └─ b       1  1  "hot"',
    '',
    'xmlns:p="urn:p"',
  ]);
});

test('a sample cannot steer the terminal', async () => {
  expect(await render(summarize('<a>x&#x9b;31m&#x202e;\ny</a>'))).toContain('"x\ufffd31m\ufffd y"');
});

describe('narrowing', () => {
  test.each([
    [{ depth: 2 }, '/shop /shop/text() /shop/item'],
    [{ path: '/shop/item/note', depth: 1 }, '/shop/item/note /shop/item/note/text() /shop/item/note/b'],
    [{ path: '//name' }, '/shop/item/name /shop/item/name/text()'],
    [{ path: 'shop/*/@id' }, '/shop/item/@p:id'],
  ])('by %j', (options, expected) => {
    expect(
      describeSummary(shop.summary, options)
        .paths.map(({ path }) => path)
        .join(' '),
    ).toBe(expected);
  });

  test.each([
    [{ path: '/shop/itme' }, 'no itme under /shop. Did you mean item?'],
    [{ path: '/shop/name' }, 'write //name'],
    [{ depth: -1 }, 'whole number'],
  ])('refuses %j', async (options, words) => {
    await expect(render(shop, options)).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining(words),
    });
  });

  test('applies to XML and binary, which hide namespace declarations', async () => {
    const binary = (await renderSummary(shop.summary, { format: 'binary', depth: 2 })) as Buffer;
    const summary = decodeSummaryXml(await render(shop, { format: 'xml', depth: 2 }));
    expect(labels(summary, summary.key.keys())).toEqual(['/', '/shop', '/shop/text()', '/shop/item']);
    expect(decodeSummary(binary)).toEqual(summary);
  });

  test('says what it left out', async () => {
    expect(await render(shop, { maxPaths: 3 })).toMatch(/item +\+ +2 +… 4 paths[^]*Left out at …: 4 paths/);
  });
});

test('JSON is the description', async () => {
  const json = JSON.parse(await render(shop, { format: 'json' }));
  expect(json).toEqual(describeSummary(shop.summary, { sample: shop.sample }));
  expect(json.paths.at(-1)).toEqual({
    path: '/shop/item/@p:id',
    kind: 'attribute',
    count: 1,
    cardinality: '?',
    depth: 3,
    name: 'id',
    namespace: 'urn:p',
    sample: '7',
  });
});

describe('a diagram', () => {
  test('shows every path of a small summary, drawn by us or from DOT', async () => {
    const drawn = await render(shop, { format: 'svg' });
    const fromDot = String(await renderDot(await render(shop, { format: 'dot' }), 'svg'));
    for (const svg of [drawn, fromDot]) {
      expect(textsOf(svg)).toEqual(
        expect.arrayContaining(['shop', 'item', '@p:id', 'name', 'note', 'text()', 'b', '+', '2']),
      );
      expect(svg).not.toContain('Left out');
    }
  });

  test('opens one of several copies, and accounts for the rest', async () => {
    const item = '<item><a/><b/><c/><d/></item>';
    const copies = summarize(`<r><x>${item}</x><y>${item}${item}</y><z>${item}</z></r>`);
    const texts = textsOf(await render(copies, { format: 'svg', maxPaths: 15 }));
    expect(texts.filter((text) => text.startsWith('item'))).toEqual(['item(+4)', 'item', 'item(+4)']);
    expect(texts.at(-1)).toContain('Left out: 8 paths');
  });

  test('marks relevant and dropped paths', async () => {
    const pattern = node('//item r', node('/name e'), node('/note e'));
    const highlight = [{ pattern, relevant: relevantPaths(shop.summary, pattern) }];
    const svg = await render(shop, { format: 'svg', highlight });
    expect(textsOf(svg)).toEqual(
      expect.arrayContaining(['item[1]', 'note[3]', '[2] /name: existential, 1 path, dropped']),
    );
    expect(svg.match(/line-through">\w+/g)).toEqual(['line-through">name']);
    expect(await render(shop, { highlight })).toMatch(/name .*\[2 dropped\]/);
  });

  test('keeps text as text', async () => {
    const text = 'a{b|c}<d>"&amp;\\N\\l\\';
    const plan = planToDot({ operator: 'Select', detail: text, children: [{ operator: 'Scan', children: [] }] });
    expect(textsOf(String(await renderDot(plan, 'svg')))).toEqual(['Select', text, 'Scan']);
    const fromDot = String(await renderDot(await render(shop, { format: 'dot', title: text }), 'svg'));
    for (const svg of [fromDot, await render(shop, { format: 'svg', title: text })]) {
      expect(textsOf(svg).map((line) => line.split(':')[0])).toContain(text);
    }
  });

  test('can be drawn after one that Graphviz refused', async () => {
    await expect(renderDot('digraph {', 'svg')).rejects.toThrow(/could not draw.*syntax error/);
    expect(await renderDot('digraph { a }', 'svg')).toContain('</svg>');
  });

  test('is a PNG, or says which package that needs', async () => {
    const png = (await renderSummary(shop.summary, { format: 'png' })) as Buffer;
    expect(png.toString('latin1', 1, 4)).toBe('PNG');
    vi.doMock('@resvg/resvg-js', () => Promise.reject(new Error('Cannot find package')));
    await expect(render(shop, { format: 'png' })).rejects.toThrow('npm install @resvg/resvg-js');
    vi.doUnmock('@resvg/resvg-js');
  });

  const treebank = '../shared/data/treebank/treebank.xml';
  test(`of ${treebank} is folded to a page`, async ({ skip }) => {
    skip(!existsSync(treebank), 'The shared data is absent.');
    const svg = await render(summarize(readFileSync(treebank, 'utf8')), { format: 'svg' });
    expect(svg).toMatch(/19,841 paths[^]*Left out: 19,7\d\d paths/);
    expect(Math.max(.../viewBox="0 0 (\d+) (\d+)"/.exec(svg)!.slice(1).map(Number))).toBeLessThan(1500);
  });
});

describe.each([
  ['an empty store', () => summarize()],
  ['depth 10,000', () => summarize('<a>'.repeat(10_000) + '</a>'.repeat(10_000))],
  ['150,000 siblings', () => summarize(`<r>${Array.from({ length: 150_000 }, (_, i) => `<e${i}/>`).join('')}</r>`)],
])('%s', (_, make) => {
  test('can be shown in every format', async () => {
    const { summary } = make();
    for (const format of SUMMARY_FORMATS.filter((name) => name !== 'png' && name !== 'ts')) {
      expect((await renderSummary(summary, { format })).length).toBeGreaterThan(10);
    }
  });
});
