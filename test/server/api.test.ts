import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { expect, test } from 'vitest';
import type { PageAnswer } from '../../server/protocol.js';
import { ENDLESS, twigdb } from '../support/command.js';
import { served } from './served.js';

const server = served(['--timeout', '3']);

async function post(route: string, body: unknown) {
  const response = await fetch(`${server.url}api/${route}`, {
    method: 'POST',
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  return { status: response.status, ...((await response.json()) as object) };
}

test('results come in pages, and a long item is cut', async () => {
  expect(
    await post('query', { query: '//planet[@type = $t]/name', variables: { t: 'terrestrial' }, offset: 1, limit: 2 }),
  ).toMatchObject({
    items: [{ type: 'element', xml: '<name>Venus</name>', truncated: false }, { xml: '<name>Earth</name>' }],
    more: true,
  });
  expect(await post('query', { query: '1 to 4', offset: 2, limit: 2 })).toMatchObject({ more: false });
  const long = await post('query', { query: '"a" || string-join((1 to 9000) ! "é")' });
  expect(long).toMatchObject({ items: [{ xml: `a${'é'.repeat(3999)}`, truncated: true }] });
});

test('a download is a whole result, and a fault gets its status', async () => {
  const download = (query: string) =>
    fetch(`${server.url}api/download?${new URLSearchParams({ query, format: 'csv' })}`);
  const response = await download('//planet[4]/moon/name');
  expect(response.headers.get('content-disposition')).toBe('attachment; filename="result.csv"');
  expect(await response.text()).toBe('name\r\nPhobos\r\nDeimos\r\n');
  expect((await download('//[')).status).toBe(400);
});

test('a download is in the format asked for, whatever output the query declares', async () => {
  const query = 'declare option output:method "html"; declare option output:media-type "text/html"; <html><br/></html>';
  const response = await fetch(`${server.url}api/download?${new URLSearchParams({ query, format: 'xml' })}`);
  expect(response.headers.get('content-type')).toBe('text/plain; charset=utf-8');
  expect(await response.text()).toBe('<html><br/></html>');
});

test('each branch has a step that selects it, also in a namespace', async () => {
  expect(await post('branches', { path: '/recipe' })).toMatchObject({
    branches: expect.arrayContaining([
      {
        label: 'title',
        step: '*:title',
        path: '/recipe/title',
        kind: 'element',
        count: 3,
        cardinality: '1',
        leaf: true,
      },
    ]),
  });
});

test.for<[string, unknown, number, string]>([
  ['query', { query: '1 +' }, 400, 'XPST0003'],
  ['query', { query: 'doc("markup.xml/../../markup.xml")' }, 400, 'FODC0002'],
  ['query', { query: 1 }, 400, 'INVALID_ARGUMENT'],
  ['query', { query: '1', limit: 1e6 }, 400, 'INVALID_ARGUMENT'],
  ['query', '{', 400, 'INVALID_ARGUMENT'],
  ['query', ' '.repeat(300_000), 413, 'REQUEST_TOO_LARGE'],
  ['query', { query: '//score', sort: 'nothing' }, 400, 'INVALID_ARGUMENT'],
  ['query', { query: '1', itemBytes: 1e6 }, 400, 'INVALID_ARGUMENT'],
  ['total', { query: '1), (2' }, 400, 'XPST0003'],
  ['stats', { path: '/nothing' }, 404, 'NOT_FOUND'],
  ['load', {}, 404, 'NOT_FOUND'],
  ['update', { query: 'delete node //moon' }, 404, 'NOT_FOUND'],
])('bad request %# is refused', async ([route, body, status, code]) => {
  expect(await post(route, body)).toMatchObject({ status, error: { code } });
});

test.for<[object, number]>([
  [{ headers: { host: 'localhost:1' } }, 200],
  [{ headers: { host: 'other.example' } }, 403],
  [{ headers: { host: 'localhost.other.example' } }, 403],
  [{ headers: { origin: 'http://other.example' } }, 403],
  [{ headers: { origin: 'http://127.0.0.1:1' } }, 403],
  [{ headers: { origin: 'null' } }, 403],
  [{ headers: { 'sec-fetch-site': 'cross-site' } }, 403],
  [{ method: 'DELETE' }, 405],
])('a request with %j gets %i', async ([options, status]) => {
  const [response] = (await once(
    request(`${server.url}api/documents`, options).end(),
    'response',
  )) as IncomingMessage[];
  expect(response.resume().statusCode).toBe(status);
});

test('it listens on loopback, and a port in use is a clear error', async () => {
  const { hostname, port } = new URL(server.url);
  expect(hostname).toBe('127.0.0.1');
  expect(await twigdb(server.folder, ['serve', 'samples.twig', '--port', port])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--port'),
  });
});

test('it keeps answering while a slow query runs into its timeout', async () => {
  let ended = false;
  const slow = post('query', { query: ENDLESS }).finally(() => (ended = true));
  for (let round = 0; round < 3; round++) {
    expect(await post('query', { query: 'count(//moon)' })).toMatchObject({ items: [{ xml: '16' }] });
  }
  expect(ended).toBe(false);
  expect(await slow).toMatchObject({ status: 504, error: { code: 'TIMEOUT' } });
});

test('the tree leaves out indentation, and keeps other text', async () => {
  const text = expect.arrayContaining([expect.objectContaining({ kind: 'text' })]);
  expect(await post('branches', { path: '/system' })).not.toMatchObject({ branches: text });
  expect(await post('branches', { path: '/recipe' })).not.toMatchObject({ branches: text });
  expect(await post('branches', { path: '/system/mission/visit' })).toMatchObject({ branches: text });
});

test('doc is a spelling of document, an unknown parameter is named, and the formula guard can be turned off', async () => {
  const ask = (route: string, parameters: object) =>
    fetch(`${server.url}api/${route}?${new URLSearchParams(parameters)}`);
  const one = await ask('query', { query: 'count(/*)', doc: 'planets.xml' });
  expect([one.headers.get('twigdb-warning'), (await one.json()).items[0].xml]).toEqual([null, '1']);
  const unknown = await ask('query', { query: '1', 'lim\nit': '1' });
  expect(unknown.headers.get('twigdb-warning')).toMatch(/unknown parameters: lim\?it\. .* limit/);
  const csv = async (more: object) => (await ask('download', { query: '"=1"', format: 'csv', ...more })).text();
  expect([await csv({}), await csv({ formulaGuard: 'false' })]).toEqual(["value\r\n'=1\r\n", 'value\r\n=1\r\n']);
});

test.for(['', 'page.js', 'api/store', 'api/query?query=1+%2B', 'api/download?format=csv&query=//moon', 'nothing'])(
  'HEAD of /%s has the status and the headers of GET',
  async (address) => {
    const headOf = ({ status, headers }: Response) => [
      status,
      ...['content-type', 'content-length', 'content-disposition'].map((name) => headers.get(name)),
    ];
    const [head, get] = [await fetch(server.url + address, { method: 'HEAD' }), await fetch(server.url + address)];
    expect(headOf(head)).toEqual(headOf(get));
    expect([await head.text(), (await get.text()).length > 0]).toEqual(['', true]);
  },
);

test.for<[object, number]>([
  [{ query: '//moon' }, 16],
  [{ query: '//moon', document: 'scores.xml' }, 0],
  [{ query: '1 to 1000000000' }, 1e9],
  [{ query: 'declare variable $a := "x;y"; declare variable $b := 1; (: ; :) 1 to 5, $a, <a>;</a>' }, 7],
  [{ query: '//moon | //score', xpath1: true }, 136],
  [{ query: '"text"', xpath1: true }, 1],
])('the total of %j is %i', async ([request, total]) => {
  expect(await post('total', request)).toEqual({ status: 200, total });
});

async function column(request: object): Promise<string[]> {
  const { table } = (await post('query', { ...request, table: true })) as unknown as PageAnswer;
  return table!.rows.map((row) => row![0]);
}

test('a sort has numbers before text, and empty cells last in both directions', async () => {
  const big = ['9007199254740992', '9007199254740993'];
  const query = `"b", "", "10", "a10", "-2.5", ${big[1]}, "a9", "1e2", " 9 ", ${big[0]}, "-10", "Ä"`;
  const ascending = ['-10', '-2.5', ' 9 ', '10', '1e2', ...big, 'Ä', 'a9', 'a10', 'b'];
  expect(await column({ query, sort: 'value' })).toEqual([...ascending, '']);
  expect(await column({ query, sort: 'value', descending: true })).toEqual([...ascending.reverse(), '']);
});

test('a sort of many batches agrees with a stable order by, also where a batch lacks the column', async () => {
  const query = '(1 to 20000) ! (if (. < 9000) then map { "n": . } else map { "n": ., "key": (. * 37) mod 101 })';
  const ordered = `for $m in ${query} stable order by $m?key descending empty least return $m`;
  const page = { offset: 100, limit: 20 };
  expect(await column({ query, sort: 'key', descending: true, ...page })).toEqual(
    await column({ query: ordered, ...page }),
  );
});

test('the sorted column stays on a page whose items lack it', async () => {
  expect(
    await post('query', { query: 'map { "a": 1 }, map { "b": 2 }', sort: 'b', offset: 1, table: true }),
  ).toMatchObject({
    table: { columns: ['a', 'b'], rows: [['1', '']] },
  });
});

test('a table leaves out a huge item, and shows the text of items with too many fields', async () => {
  expect(
    await post('query', { query: '<a>{(1 to 30000) ! <b>{.}</b>}</a>, <a><b>1</b></a>', table: true }),
  ).toMatchObject({
    table: { columns: ['b'], rows: [null, ['1']] },
  });
  const query = '("b", "a") ! <r>{let $t := . return (1 to 600) ! element { "f" || . } { $t }}</r>';
  expect(await post('query', { query, table: true })).toMatchObject({ table: { columns: ['text()'], textOnly: true } });
  expect((await column({ query, sort: 'text()' })).map((text) => text.slice(0, 3))).toEqual(['a a', 'b b']);
});

test.for(['query', 'total', 'explain', 'download'])('/api/%s refuses an updating query', async (route) => {
  expect(await post(route, { query: 'delete node //moon', analyze: true, format: 'xml' })).toMatchObject({
    status: 400,
  });
  expect(await post('total', { query: '//moon' })).toMatchObject({ total: 16 });
});

test('the path of each stored item selects that item', async () => {
  const query = '(//*:title)[2], (//@*)[last()], (//comment())[last()], (//moon)[3]/name/text(), doc("prose.xml")';
  const { items } = (await post('query', { query: `${query}, <a/>, 1`, locate: true })) as unknown as PageAnswer;
  expect(items.map(({ path }) => path !== undefined)).toEqual([true, true, true, true, true, false, false]);
  for (const item of items.slice(0, 5)) {
    expect(await post('query', { query: item.path, document: item.document, locate: true })).toMatchObject({
      items: [item],
    });
  }
});
