/** Chooses the document that queries see. The server searches the names, since a store can have millions. */
import { withCommas } from '../../basics/counted.js';
import type { DocumentsAnswer } from '../protocol.js';
import { call, Panel, TYPING_MILLISECONDS } from './api.js';
import { button, byId, fragment, note } from './dom.js';

const NAMES_SHOWN = 50;
const ALL = 'All documents';

export interface Picker {
  /** Undefined for all documents. */
  chosen(): string | undefined;
  setChosen(name: string | undefined): void;
}

export function createPicker(onChange: () => void): Picker {
  const picker = byId<HTMLDetailsElement>('picker');
  const label = byId('document');
  const search = byId<HTMLInputElement>('find-document');
  const list = byId('documents');
  const panel = new Panel(list);
  let chosen: string | undefined;
  let listed = Promise.resolve();

  function setChosen(name: string | undefined): void {
    chosen = name;
    label.textContent = label.title = name ?? ALL;
  }

  function close(): void {
    picker.open = false;
    label.focus();
  }

  function option(name: string | undefined): Node {
    return button(name === chosen ? 'chosen' : '', name ?? ALL, () => {
      setChosen(name);
      close();
      onChange();
    });
  }

  async function findNames(signal: AbortSignal): Promise<Node> {
    const match = search.value;
    const { documents, total } = await call<DocumentsAnswer>('documents', { match, limit: NAMES_SHOWN }, signal);
    const rest = total - documents.length;
    return fragment([
      match ? '' : option(undefined),
      fragment(documents.map(option)),
      rest > 0 ? note(`${withCommas(rest)} more. Type to narrow the list.`) : '',
      total === 0 && match ? note('No document has that in its name.') : '',
    ]);
  }

  picker.ontoggle = () => {
    if (!picker.open) return void (search.value = '');
    search.focus();
    listed = panel.fill(findNames);
  };
  search.oninput = () => (listed = panel.fill(findNames, TYPING_MILLISECONDS));
  picker.onkeydown = ({ key, target }) => {
    if (key === 'Escape') close();
    if (key === 'Enter' && target === search) void listed.then(() => list.querySelector('button')?.click());
    if (key !== 'ArrowDown' && key !== 'ArrowUp') return;
    const stops: HTMLElement[] = [search, ...list.querySelectorAll('button')];
    stops[stops.indexOf(target as HTMLElement) + (key === 'ArrowDown' ? 1 : -1)]?.focus();
    return false;
  };
  addEventListener('pointerdown', ({ target }) => {
    if (!picker.contains(target as Node)) picker.open = false;
  });
  return { chosen: () => chosen, setChosen };
}
