import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { expect, test } from 'vitest';
import { ENDLESS, twigdb } from '../support/command.js';
import { served } from './served.js';

const server = served('--timeout', '3');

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
  ['load', {}, 404, 'NOT_FOUND'],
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
