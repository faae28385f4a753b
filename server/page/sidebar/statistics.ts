/** A path's statistics, with a histogram of its numbers or dates, or else bars for its commonest values. */
import { maxOf } from '../../../basics/arrays.js';
import { counted, withCommas } from '../../../basics/counted.js';
import type { Bin, ShownStats, StatsAnswer } from '../../protocol.js';
import { bar, element, fragment, note } from '../dom.js';

const IN_EACH_PARENT: Readonly<Record<string, string>> = {
  '1': 'one in each parent',
  '?': 'at most one in a parent',
  '+': 'at least one in a parent',
  '*': 'any number in a parent',
};

export function renderStatistics({ count, cardinality, stats, histogram }: StatsAnswer): Node {
  const nodes: [string, string] = ['Nodes', `${withCommas(count)}, ${IN_EACH_PARENT[cardinality]}`];
  if (!stats)
    return fragment([facts([nodes]), note('Statistics are for attributes, text, and elements that hold only text.')]);
  const { type, distinct, estimated, empty, min, max } = stats;
  const values = `${type}, ${estimated ? 'about ' : ''}${withCommas(distinct)} distinct`;
  return fragment([
    facts([
      nodes,
      ['Values', empty > 0 ? `${values}, ${withCommas(empty)} empty` : values],
      ['Least', String(min)],
      ['Greatest', String(max)],
    ]),
    histogram ? renderHistogram(histogram) : renderCommonest(stats, count - empty),
  ]);
}

function facts(pairs: readonly (readonly [name: string, value: string])[]): Node {
  return element('dl', '', fragment(pairs.flatMap(([name, value]) => [element('dt', '', name), titled('dd', value)])));
}

/** For a text that may be cut. */
function titled(tag: 'dd' | 'span', text: string): HTMLElement {
  const made = element(tag, 'cut', text);
  made.title = text;
  return made;
}

function renderHistogram(bins: readonly Bin[]): Node {
  const highest = maxOf(bins.map(({ count }) => count));
  const columns = bins.map(({ from, before, count }) => {
    const column = element('span', 'bin', count > 0 ? bar(count / highest) : '');
    column.role = 'img';
    column.title = `${from} to under ${before}: ${counted(count, 'value')}`;
    return column;
  });
  const axis = element('div', 'axis', element('span', '', bins[0].from), element('span', '', bins.at(-1)!.before));
  return fragment([element('div', 'histogram', fragment(columns)), axis]);
}

/** Each bar is the value's share of all values. */
function renderCommonest({ top, distinct, estimated }: ShownStats, values: number): Node {
  if (!estimated && distinct === values && distinct > top.length) return note('No value occurs twice.');
  const rows = top.map(({ value, count }) =>
    element(
      'div',
      'common',
      bar(count / values),
      titled('span', String(value)),
      element('span', 'count', withCommas(count)),
    ),
  );
  return fragment([distinct > top.length && top.length > 0 ? note('The commonest values') : '', fragment(rows)]);
}
