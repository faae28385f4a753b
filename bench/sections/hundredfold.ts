/** Whole commands on a hundred times xmark-1, which is the size of the partial-trees paper's experiment on one machine. */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { type Finished, runProcess, runWithPeakMemory } from '../engines/process.js';
import { TWIGDB } from '../engines/twigdb.js';
import { order } from '../inputs/generators.js';
import { code, figure, MB, ratio, table } from '../report/format.js';
import { atLeast, atMost, rightAnswers, worstAtMost, type Target } from '../report/targets.js';
import { median } from '../statistics.js';
import type { Bench, Report } from './section.js';
import { loadTable } from './loads.js';

const COUNT = 'count(//item)';
const LOOKUP = '//person[@id = "person77"]/name';
const SORT = 'for $m in //mail order by string($m/text) return $m/from';
const DISTINCT = 'count(distinct-values(//text()))';
const SEARCH = 'count(//item[contains(description, "gold")])';
const TIGHT = ['--memory-budget', '200MB'];

/** Table 2 of the paper, which times the count of each. */
const PAPER = {
  XQ1: '/site/closed_auctions/closed_auction[annotation/description[text/keyword]]',
  XQ2: '/site//keyword/ancestor::mail',
  XQ3: '/site/open_auctions/open_auction/bidder[1]/increase',
  XQ4: '/site/people/person/name/following-sibling::emailaddress',
  XQ5: '/site/open_auctions/open_auction[bidder/following-sibling::bidder]/reserve',
};

interface Pair {
  readonly name: string;
  readonly first: Finished;
  readonly second: Finished;
}

/** Two commands that take turns, each with its median time and its highest peak. */
function inTurns(name: string, rounds: number, first: () => Finished, second: () => Finished): Pair {
  const runs = Array.from({ length: rounds }, () => [first(), second()]);
  const typical = (side: number): Finished => ({
    output: runs[0][side].output,
    ms: median(runs.map((pair) => pair[side].ms)),
    peakBytes: runs.reduce((most, pair) => Math.max(most, pair[side].peakBytes ?? NaN), 0),
  });
  return { name, first: typical(0), second: typical(1) };
}

function pairTable(firstHead: string, secondHead: string, pairs: readonly Pair[]): string {
  const rows = pairs.map(({ name, first, second }) => [
    name,
    figure(first.ms),
    figure(second.ms),
    figure(ratio(second.peakBytes, MB)),
  ]);
  return table(['Command', `${firstHead}, ms`, `${secondHead}, ms`, 'Its peak, MB'], rows);
}

function digestOfFile(file: string): string {
  const hash = createHash('sha256');
  const descriptor = fs.openSync(file, 'r');
  const chunk = Buffer.alloc(1 << 20);
  for (let length; (length = fs.readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, length));
  fs.closeSync(descriptor);
  return hash.digest('hex');
}

/** Sorts one copy's mails here. The sort is stable, so those with one text come copy after copy. */
function digestOfSortedMails(store: string, copies: number): string {
  const listed = runProcess([
    ...TWIGDB,
    'query',
    store,
    '//mail ! [string(text), serialize(from)]',
    '--format',
    'json',
  ]);
  const byText = new Map<string, string>();
  for (const [text, from] of JSON.parse(listed.output) as string[][])
    byText.set(text, `${byText.get(text) ?? ''}${from}\n`);
  const hash = createHash('sha256');
  for (const text of [...byText.keys()].sort()) hash.update(byText.get(text)!.repeat(copies));
  return hash.digest('hex');
}

export function hundredfold({ inputs, twigdb, settings }: Bench): Report {
  const { input, copies } = inputs.xmarkCopies(100);
  const load = twigdb.load(input);
  const [one, many] = [twigdb.store({ ...inputs.xmark('1'), name: 'changed' }), twigdb.store(input)];
  const [brief, long] = settings.quick ? [1, 1] : [9, 3];
  const output = path.join(settings.out, 'hundredfold.out');
  const ask = (store: string, text: string, flags: readonly string[] = []): Finished =>
    runWithPeakMemory([
      ...TWIGDB,
      'query',
      store,
      store === many ? text.replace('(/site/', '(/sites/site/') : text,
      ...flags,
    ]);
  const toFile = (command: readonly string[]): Finished => {
    const finished = runWithPeakMemory([...TWIGDB, ...command, '-o', output]);
    const digest = digestOfFile(output);
    fs.rmSync(output);
    return { ...finished, output: digest };
  };
  const bySize = (name: string, rounds: number, run: (store: string) => Finished): Pair =>
    inTurns(
      name,
      rounds,
      () => run(one),
      () => run(many),
    );
  const byThreads = (name: string, rounds: number, run: (flags: string[]) => Finished): Pair =>
    inTurns(
      name,
      rounds,
      () => run(['--threads', '1']),
      () => run(['--threads', '2']),
    );

  const count = bySize(code(COUNT), brief, (store) => ask(store, COUNT));
  const lookup = bySize(code(LOOKUP), brief, (store) => ask(store, LOOKUP));
  const paper = Object.entries(PAPER).map(([id, text]) => bySize(id, long, (store) => ask(store, `count(${text})`)));
  const sort = bySize(`${code(SORT)} in 200 MB`, 1, (store) =>
    toFile(['query', store, SORT, '--format', 'xml', ...TIGHT]),
  );
  const distinct = bySize(`${code(DISTINCT)} in 200 MB`, 1, (store) => ask(store, DISTINCT, TIGHT));
  const search = byThreads(code(SEARCH), long, (flags) => ask(many, SEARCH, flags));
  const people = byThreads(code('table //person'), 1, (flags) => toFile(['table', many, '//person', ...flags]));
  const small = inputs.generated('order', () => order(0)).file;
  const add = bySize('`load` of 2 KB', brief, (store) => {
    const finished = runWithPeakMemory([...TWIGDB, 'load', store, small]);
    runProcess([...TWIGDB, 'remove', store, path.basename(small)]);
    return finished;
  });

  const sized = [count, lookup, add, sort, distinct, ...paper];
  const growth = ({ name, first, second }: Pair, bound: number): Target =>
    atMost(`Growth of ${name}`, second.ms / first.ms, bound);
  const gain = ({ name, first, second }: Pair): Target => atLeast(`${name} on two threads`, first.ms / second.ms, 1.5);
  const isMultiplied = ({ name, first, second }: Pair): [string, boolean] => [
    name,
    Number(second.output) === copies * Number(first.output),
  ];
  return {
    blocks: [
      loadTable(input, { twigdb: load }),
      pairTable('One copy', `${copies} copies`, sized),
      pairTable('One thread', 'Two threads', [search, people]),
    ],
    targets: [
      rightAnswers([
        ...[count, ...paper, { ...search, first: ask(one, SEARCH) }].map(isMultiplied),
        ['lookup', lookup.second.output === lookup.first.output.repeat(copies)],
        ['sort', sort.second.output === digestOfSortedMails(one, copies)],
        ['distinct values', distinct.second.output === distinct.first.output],
        ['threads', [search, people].every(({ first, second }) => first.output === second.output)],
      ]),
      growth(count, 1.5),
      growth(lookup, 3),
      growth(add, 2),
      gain(search),
      gain(people),
      worstAtMost(
        'Peak resident memory of each command',
        [...sized, search, people].map(({ name, second }) => [name, ratio(second.peakBytes, MB)]),
        600,
        ' MB',
      ),
    ],
    figures: { load, sized, search, people },
  };
}
