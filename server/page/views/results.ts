/** A page of the result, as XML or as a table, with the total and the buttons that turn pages. */
import { counted, withCommas } from '../../../basics/counted.js';
import type { PageAnswer, ShownItem } from '../../protocol.js';
import type { Address } from '../address.js';
import { call } from '../api.js';
import { button, element, fragment, note } from '../dom.js';
import { renderHints } from './hints.js';
import { renderItem } from './item.js';
import { renderTable } from './table.js';
import { formatTime, type Stage } from './view.js';
import { foldAll } from './xml.js';

const PAGE_SIZE = 50;

export async function showResults(address: Address, stage: Stage): Promise<void> {
  const { request, view, offset, sort, descending } = address;
  const asked = { ...request, sort, descending, locate: true };
  const page = await call<PageAnswer>(
    'query',
    { ...asked, offset, limit: PAGE_SIZE, table: view === 'table' },
    stage.signal,
  );
  const tools = element('span', 'tools');
  if (offset > 0 || page.more) tools.append(pager(page, stage));
  const show = (content: Node): void => stage.setContent(fragment([renderHints(page.hints, stage), content]), tools);
  if (page.items.length === 0) {
    show(note(page.total === 0 ? 'The result is empty.' : 'The result ends before this page.'));
  } else if (page.table) {
    show(renderTable(page, page.table, address, stage));
  } else {
    const fetchLonger = async (at: number, itemBytes: number): Promise<ShownItem | undefined> =>
      (await call<PageAnswer>('query', { ...asked, offset: at, limit: 1, itemBytes })).items[0];
    const items = page.items.map((item, at) => renderItem(item, offset + at, stage, fetchLonger));
    const list = element('div', 'items', fragment(items));
    if (list.querySelector('.fold')) tools.prepend(foldButton(list));
    if (list.querySelector('.break')) tools.prepend(breaksButton(list));
    show(list);
  }

  const describe = (range: string): void => {
    const order = sort === undefined ? '' : ` · all sorted by ${sort} ${descending ? '↓' : '↑'}`;
    stage.setStatus(`${range}${order} · ${formatTime(page.milliseconds)}`);
  };
  const range = `${withCommas(offset + 1)}–${withCommas(offset + page.items.length)}`;
  let { total } = page;
  if (total === undefined) {
    describe(`${range}, counting…`);
    total = await stage.total.of(request);
    stage.signal.throwIfAborted();
  }
  if (total === undefined) describe(`${range} of more, which could not be counted`);
  else if (page.items.length === total || page.items.length === 0) describe(counted(total, 'item'));
  else describe(`${range} of ${counted(total, 'item')}`);
}

function breaksButton(list: HTMLElement): Node {
  const toggle = button('', 'Show line breaks', () => {
    toggle.textContent = list.classList.toggle('breaks') ? 'Let text flow' : 'Show line breaks';
  });
  return toggle;
}

function foldButton(list: HTMLElement): Node {
  let folded = false;
  const toggle = button('', 'Fold all', () => {
    foldAll(list, (folded = !folded));
    toggle.textContent = folded ? 'Unfold all' : 'Fold all';
  });
  return toggle;
}

function pager({ offset, more }: PageAnswer, stage: Stage): Node {
  const previous = button('', 'Previous', () => stage.go({ offset: Math.max(offset - PAGE_SIZE, 0) }));
  const next = button('', 'Next', () => stage.go({ offset: offset + PAGE_SIZE }));
  previous.disabled = offset === 0;
  next.disabled = !more;
  return fragment([previous, next]);
}
