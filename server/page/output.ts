/** What the panel under the editor shows: a page of items, hints or an error. */
import type { PageAnswer, ShownItem } from '../protocol.js';
import { ApiError } from './api.js';
import { element, fragment } from './dom.js';

export function renderPage(page: PageAnswer, choose: (query: string) => void): Node[] {
  if (page.items.length > 0) return page.items.map((item, index) => renderItem(item, page.offset + index + 1));
  const nodes: Node[] = [element('p', 'note', 'The result is empty.')];
  for (const { message, query } of page.hints) {
    nodes.push(element('p', 'note', message));
    if (query === undefined) continue;
    const suggestion = element('button', 'suggestion', query);
    suggestion.onclick = () => choose(query);
    nodes.push(suggestion);
  }
  return nodes;
}

export function renderError(error: unknown): Node {
  if (!(error instanceof ApiError)) return element('div', 'error', 'No answer came. Is twigdb serve still running?');
  const { code, message, excerpt } = error.details;
  return element('div', 'error', element('b', '', code), ` ${message}`, excerpt ? element('pre', '', excerpt) : '');
}

function renderItem({ type, xml, truncated }: ShownItem, number: number): Node {
  const text = element('pre', '', type === 'element' || type === 'document' ? fragment(colourTags(xml)) : xml);
  if (truncated) text.append(element('span', 'note', ' … (the download has the rest)'));
  return element('div', 'item', element('span', 'number', String(number)), text, element('span', 'type', type));
}

/** Splitting with one capture leaves the matches at the odd places. */
function colourTags(xml: string): (Node | string)[] {
  return xml.split(/(<[^<>]*>)/).map((part, place) => (place % 2 ? colourTag(part) : part));
}

function colourTag(tag: string): Node {
  if (tag.startsWith('<!') || tag.startsWith('<?')) return element('span', 'syntax-comment', tag);
  const parts = tag
    .split(/("[^"]*")/)
    .map((part, place) => (place % 2 ? element('span', 'syntax-string', part) : part));
  return element('span', 'syntax-name', fragment(parts));
}
