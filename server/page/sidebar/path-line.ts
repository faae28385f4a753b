/** One path in the sidebar. A long name is cut, so that its count stays in sight. */
import { withCommas } from '../../../basics/counted.js';
import type { ShownPath } from '../../protocol.js';
import { button, element } from '../dom.js';

export type Choose = (query: string) => void;

export function pathLine(path: ShownPath, query: string, choose: Choose): HTMLElement {
  const name = button(`path ${path.kind}`, path.label, () => {
    document.querySelector('.branch.chosen')?.classList.remove('chosen');
    line.classList.add('chosen');
    choose(query);
  });
  name.title = query;
  const count = element('span', 'count', withCommas(path.count));
  const line = element('div', 'branch', name, count, element('span', 'cardinality', path.cardinality));
  return line;
}
