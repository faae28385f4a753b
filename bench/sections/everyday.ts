/** Queries as users write them, on four documents, beside BaseX and Saxon. */
import type { Input, Inputs } from '../inputs/inputs.js';
import { readAnswers, readQueries, type Query } from '../inputs/workload.js';
import { Comparison } from '../report/comparison.js';
import { everydayReport } from '../report/everyday.js';
import { growthReport, MOST_GROWTH, type Growth } from '../report/everyday-growth.js';
import { compare } from './queries.js';
import type { Bench, Report } from './section.js';

/** Each is found only if one of its queries is to run. */
const DOCUMENTS: Record<string, (inputs: Inputs) => Input> = {
  'xmark-0.1': (inputs) => inputs.xmark('0.1'),
  kanjidic: (inputs) => inputs.kanjidic(),
  shakespeare: (inputs) => inputs.shakespeare(),
  treebank: (inputs) => inputs.treebank(),
};

/** The limit applies to a first run, which is slower than the warm ones that are compared. */
const COLD_ALLOWANCE = 1.5;

export function everyday(bench: Bench): Report {
  const { inputs, settings } = bench;
  const pace = settings.everyday;
  const chosen = inputs.chosen(Object.keys(DOCUMENTS).flatMap((document) => queriesOf(inputs, document)));
  const comparisons = new Map<string, Comparison>();
  let growths: Growth[] = [];
  for (const [document, find] of Object.entries(DOCUMENTS)) {
    const queries = chosen.filter(({ id }) => id.startsWith(`${document}/`));
    if (queries.length === 0) continue;
    const comparison = compare(bench, find(inputs), queries, answersOf(inputs, document), pace);
    comparisons.set(document, comparison);
    if (document === 'xmark-0.1') growths = measureGrowth(bench, queries, comparison);
  }
  const all = new Comparison(
    [...comparisons.values()].flatMap(({ rows }) => rows),
    pace.limit,
  );
  const speed = everydayReport(comparisons, all);
  const growth = growthReport(growths);
  return {
    blocks: [...speed.blocks, ...growth.blocks, ...(settings.only ? [all.table()] : [])],
    targets: [...speed.targets, ...growth.targets],
    figures: { queries: all.rows, growths },
    pace,
  };
}

function queriesOf(inputs: Inputs, document: string): Query[] {
  const queries = readQueries(inputs.shared(`workloads/everyday/${document}.tsv`));
  return queries.map(({ id, text }) => ({ id: `${document}/${id}`, text }));
}

function answersOf(inputs: Inputs, document: string): Map<string, string> {
  const answers = readAnswers(inputs.shared(`workloads/everyday/answers/${document}.tsv`));
  return new Map([...answers].map(([id, digest]) => [`${document}/${id}`, digest]));
}

/** Each query may run on the large document until it has surely grown too much. One that failed on the small is not run. */
function measureGrowth({ inputs, twigdb, settings }: Bench, queries: readonly Query[], small: Comparison): Growth[] {
  const { repeat, limit } = settings.everyday;
  const runs = small.rows.map(({ ours }, index) => ({
    ...queries[index],
    small: ours,
    limit: Math.max(limit, (MOST_GROWTH * COLD_ALLOWANCE * (ours.ms ?? 0)) / 1000),
  }));
  const finished = runs.filter((run) => !run.small.failure);
  const { timings } = twigdb.time(inputs.xmark('1'), finished, { seconds: repeat });
  return runs.map(({ id, small, limit }) => ({ id, small, large: timings[id], limitMs: limit * 1000 }));
}
