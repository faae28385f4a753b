/** What the commands print on a real pseudo-terminal. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { widthOf } from '../../basics/text-width.js';
import { open } from '../../index.js';
import { testFolder } from '../support/command.js';
import { hasScript, onTerminal } from '../support/terminal.js';

beforeEach(({ skip }) => skip(!hasScript, "util-linux's script is not installed"));

const SHOP =
  '<shop><item id="7"><name>茶碗 🍵</name><note>a <b>very</b> long note, longer than the room</note></item><item id="12"><name>cup</name></item></shop>';
const shop = () => testFolder({ 'shop.xml': SHOP });
const has = (program: string): boolean => spawnSync(program, ['--version']).status === 0;

test('XML and JSON are coloured and indented, unless that is switched off', async () => {
  const folder = shop();
  const xml = await onTerminal(folder, 'twigdb query shop.xml //item[1]').ended();
  expect(xml.text).toBe(
    '<item id="7">\n  <name>茶碗 🍵</name>\n  <note>a <b>very</b> long note, longer than the room</note>\n</item>\n',
  );
  expect(xml.raw).toContain('\x1b[34m<item\x1b[0m \x1b[36mid=');

  const json = await onTerminal(folder, 'twigdb query shop.xml //item[2] --format json').ended();
  expect(json.raw).toContain('    \x1b[36m"name"\x1b[0m: \x1b[32m');

  const plain = 'twigdb query shop.xml //item[2] --no-indent';
  const off = await onTerminal(
    folder,
    `NO_COLOR=1 ${plain}; ${plain} --no-color; twigdb query shop.xml //item[2] | cat`,
  ).ended();
  expect(off.raw).toBe('<item id="12"><name>cup</name></item>\r\n'.repeat(3));
});

test('a table is a box that fits, unless a format is given', async () => {
  const { text } = await onTerminal(
    shop(),
    'twigdb table shop.xml //item; twigdb table shop.xml //item[2]/name --format tsv',
    40,
  ).ended();
  const lines = text.split('\n');
  expect(lines.slice(3, 5)).toEqual([
    '│  7 │ 茶碗 🍵 │ a very long note, lo… │',
    '│ 12 │ cup     │                       │',
  ]);
  expect(lines.slice(0, 6).map(widthOf)).toEqual(Array(6).fill(40));
  expect(lines.slice(6)).toEqual(['name', 'cup', '']);
});

test('long output is cut with its total, or is printed whole', async () => {
  const run = async (args: string) => (await onTerminal(shop(), `twigdb ${args}`).ended()).text;
  expect(await run("query shop.xml '1 to 500'")).toMatch(/\n40\n… Cut after 40 of 500 lines \(500 items in all\)/);
  expect(await run("query shop.xml 'declare variable $n := 2000000000; 1 to $n'")).toMatch(
    /\n40\n… .*2,000,000,000 items/,
  );
  expect(await run("table shop.xml '1 to 500'")).toMatch(/ 34 │\n└─+┘\n… Cut after 34 of 500 rows/);
  expect(await run("query shop.xml '1 to 500' --no-pager")).toMatch(/\n499\n500\n$/);
});

test('a pager gets what does not fit, and leaving it ends the query', async () => {
  const script = `export PAGER='head -n 2'; twigdb query shop.xml '1 to 3'; twigdb query shop.xml '5 to 2000000000'`;
  expect(await onTerminal(shop(), script).ended()).toMatchObject({ status: 0, text: '1\n2\n3\n5\n6\n' });
});

test('no command prints a stored control character raw', async () => {
  const bad = '&#x1B;]0;x&#x7;&#x9B;&#x202E;&#xD;';
  const content = `<?xml version="1.1"?><r xmlns:n="urn:${bad}"><n:e a="${bad}">${bad}</n:e><!--\u202e--></r>`;
  const name = 'a\x1b]0;\u202e.xml';
  const folder = testFolder({ 'a.xml': content, [`bad/${name}`]: '<r>\u202e<' });
  const db = await open(path.join(folder, 's'));
  await db.load({ name, content });
  await db.close();

  const commands = [
    `query s 'trace(string(/)), /'`,
    'query s / --format json',
    'table s //*:e',
    'table s //*:e --format csv -o /dev/tty',
    'export s',
    'list s',
    'summary s --stats',
    'explain s //n:e --analyze',
    `update a.xml 'delete node //comment()'`,
    'check bad',
    'shell s < script',
  ];
  const script = [
    "printf '.list\\n.table //*:e\\n.format text\\n/' > script",
    ...commands.map((each) => `twigdb ${each}`),
  ];
  const { raw } = await onTerminal(folder, `export NO_COLOR=1; ${script.join('; ')}`).ended();
  expect(raw.replace(/\r+\n/g, '').match(/[\p{Cc}\p{Bidi_Control}]/gu)).toBeNull();
  expect(raw).toContain('&#x1B;]0;x&#x7;&#x9B;&#x202E;&#xD;</n:e>');
  expect(raw).toContain('a\\u001b]0;\\u202e.xml');
  expect(raw.match(/^error \w+/gm)).toEqual(['error XML_MALFORMED']);
});

test('a source alone shows its summary, and commands that work', async () => {
  const folder = shop();
  const { text } = await onTerminal(folder, 'twigdb shop.xml').ended();
  expect(text).toMatch(/└─ item +\+ +2\n[^]*Try next:\n {2}twigdb query shop.xml '\(\/shop\/item\)\[1\]'\n/);
  expect((await onTerminal(folder, /twigdb table .*/.exec(text)![0]).ended()).text).toContain('│ cup');
});

test('the shell has tables, statistics, files, help and exit, and completes functions', async () => {
  const folder = shop();
  const { type, ended } = onTerminal(folder, 'twigdb shell shop.xml');
  await type('', /twigdb> $/);
  await type('help\r', /\.once FILE[^]*twigdb> $/);
  await type('.table //item\r', /│ cup[^]*2 rows in .*\ntwigdb> $/);
  await type('.stats //@id\r', /integer, 2 distinct, 7 to 12[^]*twigdb> $/);
  await type('upper', /upper$/);
  await type('\t', /-case\($/);
  await type('"a")\r', /\nA\n[^]*twigdb> $/);
  await type('.output shop.xml\r', /would overwrite[^]*twigdb> $/);
  await type('.once names.csv\r', /twigdb> $/);
  await type('.table //name\r', /2 rows[^]*twigdb> $/);
  await type('.output all.txt\r', /twigdb> $/);
  await type('1 to 2\r', /2 items[^]*twigdb> $/);
  await type('//item[2]\r', /1 item[^]*twigdb> $/);
  await type('exit\r', /exit/);
  expect((await ended()).status).toBe(0);
  const read = (file: string) => readFileSync(path.join(folder, file), 'utf8');
  expect([read('names.csv'), read('all.txt')]).toEqual(['name\r\n茶碗 🍵\r\ncup\r\n', '1\n2\ncup\n']);
});

test.for([
  ['bash', 'bash --norc', ''],
  ['zsh', 'zsh -f', 'autoload compinit; compinit -uD; '],
])('%s completes commands, flags, their values and files', async ([shell, start, prelude], { skip }) => {
  skip(!has(shell), `${shell} is not installed`);
  const { type } = onTerminal(shop(), `twigdb completion ${shell} > script; PS1='ready> ' ${start}`);
  await type('', /ready> $/);
  await type(`${prelude}. ./script; echo $((6 * 7))\r`, /42\n[^]*ready> $/);
  await type('twigdb summ\t', /ary $/);
  await type('sho\t', /p\.xml $/);
  await type('--form\t', /at[ =]$/);
  await type('sv\t', /g $/);
});
