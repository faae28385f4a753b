import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { edit, open } from '../../index.js';
import { Dice, RUN, seedsFor } from '../planner/random/dice.js';
import { randomDocuments } from '../planner/random/documents.js';
import { testFolder } from '../support/command.js';
import { FULL } from '../support/full.js';
import { randomUpdate, treeOf, xmlOf } from './model.js';

const UPDATES_PER_SEED = 10;
const BASEX = '/usr/share/java/basex.jar';

function randomTrees(dice: Dice, count: number) {
  const documents = randomDocuments(dice, count, {
    values: ['', 'x', 'yz', '12'],
    regular: dice.oneIn(3),
    decorated: false,
  });
  const grown = (xml: string) => (dice.oneIn(3) ? `<big>${xml.repeat(12)}<!--end--></big>` : xml);
  return new Map(documents.map((xml, at) => [`${at}.xml`, treeOf(grown(xml))]));
}

const sourcesOf = (trees) => [...trees].map(([name, tree]) => ({ name, content: xmlOf(tree) }));

it.for(seedsFor(120, UPDATES_PER_SEED))('agrees with a simple tree, in export and summary (%i)', RUN, async (seed) => {
  const dice = new Dice(seed);
  const trees = randomTrees(dice, 1 + dice.below(7));
  const db = await open(dice.oneIn(6) ? path.join(testFolder(), 'store') : undefined);
  onTestFinished(() => db.close());
  const sizes = () => ({ chunkSize: dice.pick([64, 300, 2000, 1 << 20]) });
  const sources = sourcesOf(trees);
  while (sources.length > 0) await db.load(sources.splice(0, 1 + dice.below(4)), sizes());

  for (let round = 0; round < UPDATES_PER_SEED; round++) {
    const before = new Map(sourcesOf(trees).map(({ name, content }) => [name, content]));
    const query = randomUpdate(dice, trees, dice.oneIn(4));
    const { documents } = await db.update(query, { ...sizes(), optimize: !dice.oneIn(4) });
    const expected = sourcesOf(trees);
    const names = await db.documents();
    expect(await Promise.all(names.map(async (name) => ({ name, content: await db.export(name) }))), query).toEqual(
      expected,
    );
    expect(documents).toEqual(
      expect.arrayContaining(
        expected.filter(({ name, content }) => content !== before.get(name)).map(({ name }) => name),
      ),
    );
    expect(await db.check(), query).toMatchObject({ ok: true });

    const fresh = await open();
    await fresh.load(expected);
    expect(await db.summary(), query).toEqual(await fresh.summary());
    await fresh.close();
    if (dice.oneIn(8)) await db.compact();
    if (trees.size > 1 && dice.oneIn(10)) {
      const name = dice.pick([...trees.keys()]);
      await db.remove(name);
      trees.delete(name);
    }
  }
});

/** One document, an update of it, and what that gives. */
function oneDocumentCases(seed: number, count: number) {
  const dice = new Dice(seed);
  return Array.from({ length: count }, () => {
    const trees = randomTrees(dice, 1);
    const [source] = sourcesOf(trees);
    const query = randomUpdate(dice, trees, false);
    return { source, query, onCopy: query.replaceAll('doc("0.xml")', '$c'), expected: sourcesOf(trees)[0].content };
  });
}

it.for(seedsFor(40, UPDATES_PER_SEED))('edits a file and a copy in the same way (%i)', RUN, async (seed) => {
  for (const { source, query, onCopy, expected } of oneDocumentCases(seed, UPDATES_PER_SEED)) {
    expect(await (await edit(source, query)).text(), query).toBe(`${expected}\n`);
    const db = await open();
    await db.load(source);
    expect(await db.query(`copy $c := . modify (${onCopy}) return $c`).text(), query).toBe(expected);
    await db.close();
  }
});

it('agrees with BaseX', ({ skip }) => {
  if (!existsSync(BASEX) || !FULL) skip('This needs BaseX, and TWIGDB_FULL=1');
  const cases = oneDocumentCases(1, 300);
  const folder = testFolder();
  // BaseX 9.7 wrongly rewrites `node()[2]/@k` to `*[2]/@k`, so the step is hidden from its optimiser.
  const prolog = 'declare %basex:inline(0) function local:child($parent, $at) { $parent/node()[$at] };';
  const hidden = (update) => update.replace(/node\(\)\[(\d+)\]/g, 'local:child(., $1)');
  const asText = ({ source, onCopy }) =>
    `serialize(copy $c := parse-xml('${source.content}') modify (${hidden(onCopy)}) return $c, map { 'indent': 'no' })`;
  writeFileSync(path.join(folder, 'q.xq'), `${prolog} string-join((${cases.map(asText).join(',\n')}), '&#10;')`);
  spawnSync('java', [`-Dorg.basex.path=${folder}`, '-cp', BASEX, 'org.basex.BaseX', '-w', '-o', 'out.txt', 'q.xq'], {
    cwd: folder,
    stdio: 'inherit',
  });
  // The standard leaves open where a new attribute goes. BaseX puts it first.
  const sorted = (xml) => xml.replace(/( \w+="[^"]*")+/g, (attributes) => attributes.split(/(?= )/).sort().join(''));
  const lines = readFileSync(path.join(folder, 'out.txt'), 'utf8').split('\n');
  expect(lines.map(sorted)).toEqual(cases.map(({ expected }) => sorted(expected)));
});
