import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { messageFor } from '../../basics/hints.js';
import { open, type Database, type TwigError } from '../../index.js';
import { PLANETS } from '../support/command.js';

let db: Database;
beforeAll(async () => {
  db = await open();
  await db.load({ name: 'planets.xml', content: readFileSync(PLANETS) });
  await db.load({ name: 'n.xml', content: '<n xmlns="urn:n"><e><tag k="a" v="1"/><tag k="b" v="2"/></e></n>' });
  await db.load({ name: 'y.xml', content: '<y><i year="1999" zip="007" n="9"/><i year="1066" zip="12" n="10"/></y>' });
  return () => db.close();
});

const sorted = (keys: string): string => `for $m in //moon order by ${keys} return $m/name`;

test.each([
  ['//planet[name == "a == b" or name === "Mars"]', '//planet[name = "a == b" or name = "Mars"]'],
  ['//planet[name !== "Mars" && name<>"Io"]', '//planet[name != "Mars" and name!="Io"]'],
  ['(: 😀 :) //planet[name==Mars];', '(: 😀 :) //planet[name="Mars"]'],
  ['//planet\r\n[moon AND note] ; ', '//planet\n[moon and note]'],
  ['declare variable $n := 1; //planet[$n];', 'declare variable $n := 1; //planet[$n]'],
  ['//planet[name = Red Planet or moon]', '//planet[name = "Red Planet" or moon]'],
  [sorted('$m/name desc, $m/../name ASC'), sorted('$m/name descending, $m/../name ascending')],
])('the error for %j offers %j', async (query, corrected) => {
  const error = await db
    .query(query)
    .text()
    .then(null, (thrown: TwigError) => thrown);
  expect(error).toMatchObject({ code: 'XPST0003', hints: [{ query: corrected }] });
  expect(await db.hints(query)).toEqual((error as TwigError).hints);
  expect(await db.query(corrected).text()).not.toBe('');
});

test.each([
  ['//planet[0]/name', '//planet[1]/name'],
  ['(//planet)[position() = 0]/nmae[0]', '(//planet)[position() = 1]/name[1]'],
  ['//planet[name = Mars]', '//planet[name = "Mars"]'],
  ['//planet[moon/name = Moon]', '//planet[moon/name = "Moon"]'],
  ['for $p in //planet where $p/@id eq mars return $p', 'for $p in //planet where $p/@id eq "mars" return $p'],
  ['//planet[lower-case(name) = id]', '//planet[lower-case(name) = @id]'],
  [sorted('$m/radius'), sorted('number($m/radius)')],
  [
    sorted('$m/../name empty least, ($m/radius)[1] descending'),
    sorted('$m/../name empty least, number(($m/radius)[1]) descending'),
  ],
  [
    'for $i in //i group by $n := $i/@n order by $n return $n',
    'for $i in //i group by $n := $i/@n order by number($n) return $n',
  ],
])('%j runs, and is offered %j', async (query, corrected) => {
  expect(await db.hints(query)).toMatchObject([{ query: corrected }]);
  expect(await db.hints(corrected)).toEqual([]);
  expect(await db.query(corrected).text()).not.toBe('');
});

test.each([
  '//planet[name = "a == b;"]',
  '//planet[name = moon]',
  '//planet[count(moon) = 0][position() > 0]["0"]',
  '[0]',
  sorted('$m/name'),
  sorted('xs:integer($m/radius)'),
  sorted('string($m/radius)'),
  'for $i in //i order by $i/@year, $i/@zip return $i',
])('%j gets no hint', async (query) => {
  expect(await db.hints(query)).toEqual([]);
});

test('a correction that does not compile is not offered', async () => {
  await expect(db.query('//planet[name == ]').text()).rejects.not.toHaveProperty('hints');
  await expect(db.hints('1; 2')).rejects.toMatchObject({ code: 'XPST0003' });
});

test('a hint names an option of the library, or whatever its reader calls that', async () => {
  const [hint] = await db.hints('//e');
  expect(hint.message).toContain('The option { ignoreNamespaces: true } matches names');
  expect(messageFor(hint, () => 'The box')).toContain('urn:n. The box matches names');

  const table = db.table('//*:e');
  await table.rows();
  expect((await table.hints())[0].message).toContain('The option { pivot: "tag/@k=@v" } gives');
});
