/** Advice on a query. A click on a corrected query runs it. */
import type { ShownHint } from '../../protocol.js';
import { button, element, fragment } from '../dom.js';
import type { Stage } from './view.js';

export function renderHints(hints: readonly ShownHint[], stage: Stage): Node {
  return fragment(
    hints.map(({ message, query }) => {
      const suggestion = query === undefined ? '' : button('suggestion', query, () => stage.run({ query }));
      return element('div', 'hint', element('p', '', message), suggestion);
    }),
  );
}
