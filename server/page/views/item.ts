/** One item of a result: its number, where it is stored, and its XML. */
import { withCommas } from '../../../basics/counted.js';
import type { ShownItem } from '../../protocol.js';
import { renderError } from '../api.js';
import { button, element, note } from '../dom.js';
import type { Stage } from './view.js';
import { renderXml } from './xml.js';

/** How much of a long item is shown after each click for more. */
const LONGER_BYTES = [64_000, 512_000];

type FetchLonger = (index: number, bytes: number) => Promise<ShownItem | undefined>;

export function renderItem(item: ShownItem, index: number, stage: Stage, fetchLonger: FetchLonger): Node {
  const body = element('div', 'body');
  function fill({ type, xml, truncated }: ShownItem, clicks: number): void {
    const isMarkup = type === 'element' || type === 'document';
    body.replaceChildren(isMarkup ? renderXml(xml) : element('pre', '', xml));
    if (!truncated) return;
    if (clicks === LONGER_BYTES.length) return body.append(note('The item goes on. The download has the rest.'));
    const more = button('more', 'Show more of this item', () => {
      more.disabled = true;
      fetchLonger(index, LONGER_BYTES[clicks]).then(
        (longer) => longer && fill(longer, clicks + 1),
        (error) => more.replaceWith(renderError(error)),
      );
    });
    body.append(more);
  }
  fill(item, 0);
  const number = element('span', 'number', withCommas(index + 1));
  if (item.document === undefined) return element('div', 'item', number, body, element('span', 'type', item.type));
  const where = element('div', 'where', element('span', 'document', item.document), pathButton(item, stage));
  return element('div', 'item', number, element('div', '', where, body), element('span', 'type', item.type));
}

/** It shows the path without namespaces, and a click asks for that node alone. */
export function pathButton({ document, path = '' }: ShownItem, stage: Stage): HTMLElement {
  const link = button('link', path.replace(/Q\{[^}]*\}/g, ''), () =>
    stage.run({ query: path, document, xpath1: false }),
  );
  link.title = path;
  return link;
}
