/** What the command makes of `declare option output:…`, and of `--resource`. */
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { testFolder, twigdb } from '../support/command.js';

const FILES = { 'a.xml': '<r>é</r>', 'rates.json': '{"EUR":2}' };
const AS_JSON = 'declare option output:method "json"; map { "r": string(/r) }';

test.for<[string, string[], string, Buffer | string]>([
  [AS_JSON, [], 'out.json', '{"r":"é"}\n'],
  [AS_JSON, ['--indent'], 'out.dat', '{\n  "r": "é"\n}\n'],
  [AS_JSON, ['--format', 'json'], 'out.json', '[{"r":"é"}]\n'],
  ['declare option output:method "text"; /r', [], 'out.xml', '<r>é</r>\n'],
  ['declare option output:method "html"; <br/>', [], 'out.html', '<br>\n'],
  [
    'declare option output:method "text"; declare option output:encoding "UTF-16LE"; /r',
    [],
    'out.txt',
    Buffer.from('é\n', 'utf16le'),
  ],
  [
    'declare option output:method "text"; json-doc("r")?EUR || "&#10;"',
    ['--resource', 'r=rates.json'],
    'out.txt',
    '2\n',
  ],
])('%s with %j into %s', async ([query, flags, file, expected]) => {
  const folder = testFolder(FILES);
  expect(await twigdb(folder, ['query', 'a.xml', query, ...flags, '-o', file])).toMatchObject({
    status: 0,
    stderr: '',
  });
  expect(readFileSync(path.join(folder, file))).toEqual(Buffer.from(expected));
});

test('a file beside the query cannot be read unless it is handed over', async () => {
  const outcome = await twigdb(testFolder(FILES), ['query', 'a.xml', 'json-doc("rates.json")']);
  expect(outcome).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('--resource') });
});
