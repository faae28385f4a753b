/** Paths that cost a naive evaluator polynomial or exponential time: Figure 5 of the Natix paper, and long chains. */
import { natixDocument } from '../inputs/generators.js';
import { code, figure, ratio, table } from '../report/format.js';
import { rightAnswers, worstAtMost } from '../report/targets.js';
import type { Bench, Report } from './section.js';

const FIGURE_5 = [
  '/child::xdoc/descendant::*/ancestor::*/descendant::*/@id',
  '/child::xdoc/descendant::*/preceding-sibling::*/following::*/@id',
  '/child::xdoc/descendant::*/ancestor::*/@id',
  '/child::xdoc/child::*/parent::*/descendant::*/@id',
].map((text, index) => ({ id: `path ${index + 1}`, text }));

const SIZES = [2000, 4000, 6000, 8000, 10_000, 20_000, 40_000, 80_000];
const LINKS = 30;
const CHAINS = [
  { id: 'chain of steps', text: `//a/b${'/parent::a/b'.repeat(LINKS)}` },
  { id: 'chain of predicates', text: `//a/b${'[parent::a/b'.repeat(LINKS)}${']'.repeat(LINKS)}` },
];

/** The number of results of each path, from the shape of the tree. The second leaves out the leftmost branch. */
function resultCounts(elements: number, fanOut: number): number[] {
  let levels = 0;
  for (let leftmost = 0; leftmost < elements; leftmost = leftmost * fanOut + 1) levels++;
  return [elements - 1, elements - levels, Math.ceil((elements - 1) / fanOut), elements - 1];
}

export function natix({ inputs, twigdb, settings }: Bench): Report {
  const runs = (settings.quick ? [200, 2000] : SIZES).map((elements) => {
    const fanOut = elements < 10_000 ? 6 : 10;
    const input = inputs.generated(`natix-${elements}`, () => natixDocument(elements, fanOut));
    return { elements, counts: resultCounts(elements, fanOut), timings: twigdb.time(input, FIGURE_5).timings };
  });
  const growths = runs.flatMap((small) => {
    const large = runs.find(({ elements }) => elements === small.elements * 10);
    if (!large) return [];
    return FIGURE_5.map(({ id }): [string, number] => [
      `${id}, from ${figure(small.elements)}`,
      ratio(large.timings[id].ms, small.timings[id].ms),
    ]);
  });
  const twins = inputs.generated('twins', () => '<a><b/><b/></a>');
  const chains = twigdb.time(twins, CHAINS).timings;
  return {
    blocks: [
      FIGURE_5.map(({ text }, index) => `${index + 1}. ${code(text)}`).join('\n'),
      table(
        ['Elements', ...FIGURE_5.map(({ id }) => `${id}, ms`)],
        runs.map(({ elements, timings }) => [figure(elements), ...FIGURE_5.map(({ id }) => figure(timings[id].ms))]),
      ),
      table(
        [`${LINKS} links`, 'First run, ms', 'Warm, ms'],
        CHAINS.map(({ id }) => [id, figure(chains[id].firstMs), figure(chains[id].ms)]),
      ),
    ],
    targets: [
      rightAnswers([
        ...FIGURE_5.map(({ id }, index): [string, boolean] => [
          id,
          runs.every(({ timings, counts }) => timings[id].items === counts[index]),
        ]),
        ...CHAINS.map(({ id }): [string, boolean] => [id, chains[id].text === '<b/>\n<b/>']),
      ]),
      worstAtMost('Growth with ten times the elements', growths, 15),
      worstAtMost(
        'First run of each chain',
        CHAINS.map(({ id }) => [id, chains[id].firstMs]),
        100,
        ' ms',
      ),
    ],
    figures: { runs, chains },
  };
}
