/** The same queries with a technique on and off: path partitioning, minimisation, block skipping and Reconstruct. */
import type { Timings } from '../engines/twigdb.js';
import type { Query } from '../inputs/workload.js';
import { code, factor, figure, MB, ratio, table } from '../report/format.js';
import { rightAnswers } from '../report/targets.js';
import type { Bench, Report } from './section.js';

const AUCTIONS = '/site/open_auctions/open_auction';
const AXIS_QUERIES: readonly Query[] = [
  { id: 'descendant', text: `${AUCTIONS}[last() - 100]/descendant::increase` },
  { id: 'ancestor', text: `(${AUCTIONS}/bidder/increase)[last() - 100]/ancestor::*/@id` },
  { id: 'following', text: `${AUCTIONS}[last() - 100]/following::increase` },
  { id: 'preceding', text: `${AUCTIONS}[100]/preceding::increase` },
];

function timeWithout({ inputs, twigdb }: Bench, queries: readonly Query[], disable: string[]): Timings {
  return twigdb.time(inputs.xmark('1'), queries, { options: { disable }, analyze: true }).timings;
}

export function binding(bench: Bench): Report {
  const queries = bench.inputs.queries('xmark', /^pattern-/);
  const answers = bench.inputs.answers(bench.inputs.xmark('1'));
  const paths = timeWithout(bench, queries, []);
  const tags = timeWithout(bench, queries, ['path-partitions', 'tree-patterns']);
  const unminimized = timeWithout(bench, queries, ['minimize-paths']);
  const beside = (on: string, off: string, other: Timings): string =>
    table(
      ['Query', `${on}, ms`, `${off}, ms`, `${off} ÷ ${on.toLowerCase()}`, `${on}, blocks`, `${off}, blocks`],
      queries.map(({ id }) => [
        id,
        figure(paths[id].ms),
        figure(other[id].ms),
        factor(other[id].ms, paths[id].ms),
        figure(paths[id].read?.blocks),
        figure(other[id].read?.blocks),
      ]),
    );
  const runs = [paths, tags, unminimized];
  return {
    blocks: [beside('Paths', 'Tags', tags), beside('Minimised', 'Not minimised', unminimized)],
    targets: [rightAnswers(queries.map(({ id }) => [id, runs.every((run) => run[id].digest === answers.get(id))]))],
    figures: { paths, tags, unminimized },
  };
}

export function skipping(bench: Bench): Report {
  const runs = { on: timeWithout(bench, AXIS_QUERIES, []), off: timeWithout(bench, AXIS_QUERIES, ['skip-blocks']) };
  const rows = AXIS_QUERIES.flatMap(({ id, text }) =>
    Object.entries(runs).map(([state, { [id]: timing }]) => [
      state === 'on' ? code(text) : '',
      state,
      ...[timing.ms, timing.read?.blocks, timing.read?.blocksSkipped].map((value) => figure(value)),
    ]),
  );
  const agree = (id: string): boolean => !runs.on[id].failure && runs.on[id].digest === runs.off[id].digest;
  return {
    blocks: [table(['Query', 'Skipping', 'Time, ms', 'Blocks read', 'Blocks skipped'], rows)],
    targets: [rightAnswers(AXIS_QUERIES.map(({ id }) => [id, agree(id)]))],
    figures: runs,
  };
}

/** Each figure has a process of its own, so that the peak is that of one query and one method. */
export function reconstruction({ inputs, twigdb }: Bench): Report {
  const queries = inputs.queries('xmark', /^rebuild-(person|address|homepage)$/);
  const measured = [inputs.xmark('0.1'), inputs.xmark('1')].flatMap((input) =>
    queries.map((query) => {
      const [pipelined, union] = (['reconstruct', 'sorted-outer-union'] as const).map((reconstruct) => {
        const { timings, peakBytes } = twigdb.time(input, [query], { options: { reconstruct }, streamed: true });
        const whole = twigdb.time(input, [query], { options: { reconstruct }, seconds: 0 }).timings[query.id];
        return { ...timings[query.id], peakBytes, isRight: whole.digest === inputs.answers(input).get(query.id) };
      });
      return { name: `${code(query.text)} on ${input.name}`, pipelined, union };
    }),
  );
  const rows = measured.map(({ name, pipelined, union }) => [
    name,
    figure(ratio(pipelined.bytes, MB)),
    ...[pipelined, union].map(({ ms }) => figure(ms)),
    ...[pipelined, union].map(({ peakBytes }) => figure(ratio(peakBytes, MB))),
  ]);
  const methods = ['Reconstruct', 'SortedOuterUnion'];
  const head = [
    'Query',
    'Output, MB',
    ...['ms', 'peak MB'].flatMap((unit) => methods.map((name) => `${name}, ${unit}`)),
  ];
  return {
    blocks: [table(head, rows)],
    targets: [rightAnswers(measured.map(({ name, pipelined, union }) => [name, pipelined.isRight && union.isRight]))],
    figures: measured,
  };
}
