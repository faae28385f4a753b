/** Lists of queries on one document, beside BaseX and Saxon. */
import path from 'node:path';
import { bytesOf, type Input } from '../inputs/inputs.js';
import { readAnswers, readQueries, type Query } from '../inputs/workload.js';
import { Comparison } from '../report/comparison.js';
import { code, factor, figure, MB, ratio, table } from '../report/format.js';
import { atLeast, rightAnswers, worstAtMost, type Target } from '../report/targets.js';
import { SetupError, type Pace } from '../settings.js';
import { loadTable } from './loads.js';
import type { Bench, Report } from './section.js';

const XMARK_GROUPS: Record<string, RegExp> = {
  '`xmark-*`': /^xmark-/,
  '`pattern-*` and `rebuild-*`': /^(pattern|rebuild)-/,
  '`axes-*` and `nav-*`': /^(axes|nav)-/,
};

export function compare(
  { twigdb, peers, settings }: Bench,
  input: Input,
  queries: readonly Query[],
  answers: ReadonlyMap<string, string>,
  pace: Pace = settings,
): Comparison {
  const { timings } = twigdb.time(input, queries, { seconds: pace.repeat, limit: pace.limit });
  const basex = peers.time('BaseX', input, queries, pace);
  const saxon = peers.time('Saxon', input, queries, pace);
  return new Comparison(
    queries.map(({ id }) => ({ id, ours: timings[id], BaseX: basex[id], Saxon: saxon[id], expected: answers.get(id) })),
    pace.limit,
  );
}

function overallTargets(comparison: Comparison, timesBaseX: number): Target[] {
  return [
    comparison.answers(),
    atLeast('All queries, against BaseX', comparison.speedUp('BaseX'), timesBaseX),
    atLeast('All queries, against Saxon', comparison.speedUp('Saxon'), 2),
    worstAtMost("Our time less BaseX's, for each query", comparison.lags('BaseX'), 1, ' ms'),
  ];
}

export function xmark(bench: Bench): Report {
  const input = bench.inputs.xmark('1');
  const comparison = compare(bench, input, bench.inputs.queries('xmark'), bench.inputs.answers(input));
  const [classic, patterns, axes] = Object.values(XMARK_GROUPS);
  const groups = Object.entries(XMARK_GROUPS).map(([name, ids]) => [
    name,
    figure(comparison.speedUp('BaseX', ids), '×'),
    figure(comparison.speedUp('Saxon', ids), '×'),
  ]);
  return {
    blocks: [table(['Geometric mean of', 'BaseX ÷ twigdb', 'Saxon ÷ twigdb'], groups), comparison.table()],
    targets: [
      ...overallTargets(comparison, 8),
      atLeast('`/site`, against BaseX', comparison.speedUp('BaseX', /^rebuild-site$/), 4),
      atLeast('`pattern-*` and `rebuild-*`, against BaseX', comparison.speedUp('BaseX', patterns), 3),
      atLeast('`axes-*` and `nav-*`, against BaseX', comparison.speedUp('BaseX', axes), 3),
      worstAtMost('Each of `axes-*` and `nav-*`', comparison.ourTimes(axes), 1000, ' ms'),
      worstAtMost('Each of `xmark-*`', comparison.ourTimes(classic), 2000, ' ms'),
    ],
    figures: comparison.rows,
  };
}

export function kanjidic(bench: Bench): Report {
  const input = bench.inputs.kanjidic();
  const comparison = compare(bench, input, bench.inputs.queries('kanjidic'), bench.inputs.answers(input));
  return { blocks: [comparison.table()], targets: overallTargets(comparison, 5), figures: comparison.rows };
}

export function custom(bench: Bench): Report {
  const { settings, inputs, twigdb, peers } = bench;
  if (!settings.document || !settings.queries) throw new SetupError('Give --document and --queries.');
  const queries = inputs.chosen(readQueries(settings.queries));
  const answers = settings.answers ? readAnswers(settings.answers) : new Map<string, string>();
  const input = inputs.custom(settings.document);
  const loads = { twigdb: twigdb.load(input), BaseX: peers.loadBaseX(input) };
  const comparison = compare(bench, input, queries, answers);
  const [document, list] = [settings.document, settings.queries].map((file) => code(path.basename(file)));
  return {
    blocks: [
      `The queries of ${list} on ${document}, which has ${figure(bytesOf(input.file) / MB, ' MB')}.`,
      loadTable({ ...input, name: document }, loads),
      comparison.table(),
    ],
    targets: [comparison.answers()],
    figures: { loads, queries: comparison.rows },
  };
}

/** XMark's own queries on a document and on one ten times its size. */
export function growth({ inputs, twigdb }: Bench): Report {
  const queries = inputs.queries('xmark', /^xmark-/);
  const runs = [inputs.xmark('0.1'), inputs.xmark('1')].map((input) => ({
    name: input.name,
    answers: inputs.answers(input),
    timings: twigdb.time(input, queries).timings,
  }));
  const [small, large] = runs.map(({ timings }) => timings);
  const ids = queries.map(({ id }) => id);
  const rows = ids.map((id) => [id, figure(small[id].ms), figure(large[id].ms), factor(large[id].ms, small[id].ms)]);
  return {
    blocks: [table(['Query', ...runs.map(({ name }) => `${name}, ms`), 'Growth'], rows)],
    targets: [
      rightAnswers(ids.map((id) => [id, runs.every(({ timings, answers }) => timings[id].digest === answers.get(id))])),
      worstAtMost(
        'Growth of each query',
        ids.map((id) => [id, ratio(large[id].ms, small[id].ms)]),
        15,
      ),
    ],
    figures: { small, large },
  };
}
