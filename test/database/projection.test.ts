/** A load for one query keeps less, and the query cannot tell. */
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { open, query, type LoadOptions, type QueryOptions } from '../../index.js';
import { Dice, RUN, seedsFor } from '../planner/random/dice.js';
import { NAMESPACES } from '../planner/random/documents.js';
import { randomCollection } from '../planner/random/xquery-cases.js';
import { randomQuery } from '../planner/random/xquery/query.js';
import { unmarked } from '../planner/risks.js';
import { testFolder, twigdb } from '../support/command.js';

const person = (i: number): string =>
  `<person id="p${i}" xmlns:x="urn:x"><name>n${i}</name><!--c--><x:bio>long <b>story</b> ${i}</x:bio><address><country>${i % 4 ? 'Chile' : 'Peru'}</country></address></person>`;
const SITE = `<site xmlns:r="urn:r"><people xml:lang="es">${Array.from({ length: 40 }, (_, i) => person(i)).join('\n')}</people><r:end/></site>`;

async function ask(documents: string[], text: string, load: LoadOptions, options: QueryOptions = {}) {
  const db = await open();
  const { nodes } = await db.load(
    documents.map((content, i) => ({ name: `${i}.xml`, content })),
    load,
  );
  const answer = await db
    .query(text, options)
    .text()
    .catch((error) => `error ${error.code}`);
  await db.close();
  return { answer, nodes };
}

test.for([
  ['count(//person[address/country = "Peru"])', 0.4],
  ['string(//person[@id = "p7"]/name)', 0.4],
  ['//country[. = "Peru"]/../../name', 0.6],
  ['/site/people/person[3]/*:bio', 0.6],
  ['//name[. = "n3"]/following-sibling::address', 0.6],
  ['count(//r:end), name(/*/*[last()])', 0.1],
  ['for $p in //person group by $c := $p/address/country order by $c return count($p/name)', 0.5],
  ['declare function local:name($p) { $p/name }; (//person)[last()] ! local:name(.)', 0.4],
  ['count(//b/ancestor::person), (//b)[2]/following::name[1]', 0.6],
  ['map { "a": (//name)[2] }?a/../@id/string()', 0.5],
  ['//comment()[1]/../@id = "p39"', 0.4],
  ['let $f := function($p) { $p/address/country = "Peru" } return count(filter(//person, $f))', 0.4],
  ['fold-left(//name, (), function($last, $name) { if ($last/../@id = "p3") then $last else $name })/string()', 0.5],
  ['for tumbling window $w in //name start previous $p when $p/../@id = "p37" return string-join($w)', 0.5],
  ['array:for-each(array { //name }, function($name) { $name/../address })', 0.7],
  ['apply(function($name) { $name/../address }, [//name])', 1],
  ['count(//name[lang("es")]), (//b)[9]/path()', 1],
  ['declare function local:size($n) { 1 + sum($n/* ! local:size(.)) }; local:size(/)', 1],
] as const)('%s keeps at most %s of the nodes', async ([text, share]) => {
  const whole = await ask([SITE], text, {});
  expect(whole.answer).not.toMatch(/^(error|$)/);
  for (const options of [{}, { chunkSize: 300 }, { chunkSize: 300, parser: 'sax' }] as LoadOptions[]) {
    const { answer, nodes } = await ask([SITE], text, { ...options, onlyFor: { text } });
    expect(answer).toBe(whole.answer);
    expect(nodes).toBeLessThanOrEqual(whole.nodes * (share + ('chunkSize' in options ? 0.2 : 0)));
  }
});

test('random queries give the same on what they reach', RUN, async () => {
  let smaller = 0;
  const seeds = seedsFor(400, 1);
  for (const seed of seeds) {
    const dice = new Dice(seed);
    const { values, documents } = randomCollection(dice);
    const { prolog, body } = randomQuery(dice, values, false);
    const text = unmarked(prolog + body);
    // Without rewrites, which error is met first does not depend on the summary.
    const options = { namespaces: NAMESPACES, optimize: false, timeout: 500 };
    const whole = await ask(documents, text, {}, options);
    if (whole.answer === 'error TIMEOUT') continue;
    const load = { onlyFor: { text }, chunkSize: dice.pick([undefined, 20, 70]) };
    const reached = await ask(documents, text, load, {
      ...options,
      optimize: !whole.answer.startsWith('error'),
      timeout: undefined,
    });
    expect(reached.answer, `seed ${seed}: ${text} on ${documents}`).toBe(whole.answer);
    if (reached.nodes < whole.nodes) smaller++;
  }
  expect(smaller).toBeGreaterThan(seeds.length / 10);
});

test('a store in a folder always keeps everything', async () => {
  const db = await open(`${testFolder({})}/store`);
  await db.load({ name: 'a.xml', content: SITE }, { onlyFor: { text: '1' } });
  expect(await db.query('count(//b)').text()).toBe('40');
  await db.close();
});

test('an item of the top-level query leads to all of its document', async () => {
  const result = query({ name: 'a.xml', content: SITE }, '(//name)[3]');
  expect(await result.values()).toEqual(['n2']);
  const [item] = await result.items();
  expect(await query([], 'string(../*:bio)', { context: item }).text()).toBe('long story 2');
});

test('so does an item from a stream that was first read for text', async () => {
  const result = query({ name: 'a.xml', content: Readable.from([SITE]) }, '(//name)[3]');
  await result.text();
  const [item] = await result.items();
  expect(await query([], 'string(../*:bio)', { context: item }).text()).toBe('long story 2');
});

test('the command checks what it does not keep, and its hints know all paths', async () => {
  const folder = testFolder({ 'a.xml': SITE, 'bad.xml': SITE.replace('story</b> 33', 'story</i> 33') });
  expect((await twigdb(folder, ['query', 'bad.xml', 'count(//name)'])).stderr).toContain('XML_MALFORMED');
  expect((await twigdb(folder, ['query', 'a.xml', '//adress/country'])).stderr).toContain('address');
  const columns = ['--column', 'id=@id', '--column', 'in=../@xml:lang', '--var', 'n=n5'];
  expect((await twigdb(folder, ['table', 'a.xml', '//person[name = $n]', ...columns])).stdout).toBe(
    'id,in\r\np5,es\r\n',
  );
});
