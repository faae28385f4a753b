/** The top-level `query`. */
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, test, vi } from 'vitest';
import { query } from '../../index.js';
import { ENDLESS, PLANETS, RECIPES, testFolder } from '../support/command.js';
import { failure } from './opened.js';

const xml = (content: string | AsyncIterable<string>) => ({ name: 'a.xml', content });

afterEach(() => void vi.restoreAllMocks());

function watchWarnings(): () => string[] {
  const spy = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  return () => spy.mock.calls.map(([message]) => String(message));
}

async function* stalled(): AsyncGenerator<string> {
  yield '<r>';
  await new Promise(() => {});
}

test('it takes what load takes', async () => {
  expect(await query(PLANETS, 'count(//moon)').values()).toEqual([16]);
  expect(await query([pathToFileURL(PLANETS), RECIPES, xml('<a/>')], 'count(/*)').values()).toEqual([5]);
});

test('every reading works, also at once, and a stream is read once', async () => {
  const result = query(xml(Readable.from(['<r><n>1</n>', '<n>2</n></r>'])), '//n');
  const [json, streamed, items] = await Promise.all([
    result.text({ format: 'json' }),
    text(result.stream()),
    result.items(),
  ]);
  expect([json, streamed, items.map(String)]).toEqual(['["1","2"]', '<n>1</n>\n<n>2</n>', ['1', '2']]);
  const seen = [];
  for await (const item of result) seen.push(item.toXml());
  expect([seen, result.itemsRead]).toEqual([['<n>1</n>', '<n>2</n>'], 2]);
  expect(await query(xml('<r n="2"/>'), '/r/@n * $n', { variables: { n: items[1] } }).values()).toEqual([4]);
});

test('options go to the load and to the query, and only unknown ones are warned of', async () => {
  const warnings = watchWarnings();
  const options = { name: 'b.xml', stripWhitespace: true, doc: 'b.xml', variables: { n: 2 }, limit: 1 };
  expect(await query(xml('<r> <a/> <b/> </r>'), '/r/node()[$n], 7', options).text()).toBe('<b/>');
  expect(warnings()).toEqual([]);
  await query(PLANETS, '1', { stripWhitspace: true } as never).text();
  expect(warnings()).toEqual([expect.stringContaining('The nearest is "stripWhitespace"')]);
});

test('what was left out, repaired or skipped is warned of', async () => {
  const warnings = watchWarnings();
  const folder = testFolder({ 'a.xml': '<a>x & y</a>', 'b.xml': '<b></c>', 'c.nxml': '<c/>' });
  expect(await query(folder, '/*', { repair: true, skipBad: true }).text()).toBe('<a>x &amp; y</a>');
  const expected = [/\.nxml/, /bare &.*a\.xml:1:6/, /skipped 1 document, first b\.xml/];
  expect(warnings()).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test('faults arrive where the result is read', async () => {
  const broken = new Readable({ read() {} });
  const unread = query(xml(broken), '1');
  broken.destroy(new Error('the line is down'));
  await new Promise((resolve) => setImmediate(resolve));
  await expect(unread.text()).rejects.toMatchObject(failure('INPUT_UNREADABLE'));
  await expect(query(xml('<r><a/>\n<b></r>'), '//a').text()).rejects.toMatchObject({ code: 'XML_MALFORMED', line: 2 });
  await expect(text(query('absent.xml', '1').stream())).rejects.toMatchObject(failure('INPUT_UNREADABLE'));
  await expect(query(PLANETS, '1 +').items()).rejects.toMatchObject(failure('XPST0003'));
});

test('signal and timeout stop the load, and the query', async () => {
  const signal = () => AbortSignal.timeout(200);
  await Promise.all([
    expect(query(xml(stalled()), '1', { timeout: 50 }).text()).rejects.toMatchObject(failure('TIMEOUT')),
    expect(query(xml(stalled()), '1', { signal: signal() }).text()).rejects.toMatchObject(failure('ABORTED')),
    expect(query(xml('<a/>'), ENDLESS, { timeout: 200 }).text()).rejects.toMatchObject(failure('TIMEOUT')),
    expect(query(xml('<a/>'), ENDLESS, { signal: signal() }).text()).rejects.toMatchObject(failure('ABORTED')),
  ]);
});
