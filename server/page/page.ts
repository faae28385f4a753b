/** The page: wires the tree, the editor and the output panel to the API. One request runs at a time. */
import { counted } from '../../basics/counted.js';
import type { CompletionAnswer, PageAnswer, PlanAnswer, QueryRequest, StoreAnswer } from '../protocol.js';
import { call } from './api.js';
import { byId, element, fragment } from './dom.js';
import { createEditor } from './editor.js';
import { renderError, renderPage } from './output.js';
import { showTree } from './tree.js';

const PAGE_SIZE = 50;

const output = byId('output');
const status = byId('status');
const ignoreNamespaces = byId<HTMLInputElement>('ignore-ns');
const xpath1 = byId<HTMLInputElement>('xpath1');
const formulaGuard = byId<HTMLInputElement>('formula-guard');
const editor = createEditor(byId('editor'), {
  run: () => void show(currentRequest(), 0),
  change: linkDownloads,
  complete: (query) => call<CompletionAnswer>('complete', { query }),
});
let tab: 'results' | 'plan' = 'results';
let running: AbortController | undefined;

function currentRequest(): QueryRequest {
  return { query: editor.text(), ignoreNamespaces: ignoreNamespaces.checked, xpath1: xpath1.checked };
}

function linkDownloads(): void {
  const request = { ...currentRequest(), formulaGuard: formulaGuard.checked };
  for (const format of ['csv', 'json', 'xml']) {
    const parameters = Object.entries({ ...request, format }).map(([name, value]) => [name, String(value)]);
    if (request.query.trim()) byId(format).setAttribute('href', `api/download?${new URLSearchParams(parameters)}`);
    else byId(format).removeAttribute('href');
  }
}

function choose(query: string): void {
  editor.setText(query);
  void show(currentRequest(), 0);
}

function fail(error: unknown): void {
  status.textContent = '';
  output.replaceChildren(renderError(error));
}

async function show(request: QueryRequest, offset: number): Promise<void> {
  if (!request.query.trim()) return;
  running?.abort();
  const controller = (running = new AbortController());
  history.replaceState(null, '', `#${encodeURIComponent(request.query)}`);
  status.textContent = 'Running…';
  byId('stop').hidden = false;
  byId('pager').hidden = true;
  try {
    if (tab === 'plan') await showPlan(request, controller.signal);
    else await showResults(request, offset, controller.signal);
    output.scrollTop = 0;
  } catch (error) {
    if (!controller.signal.aborted) fail(error);
    else if (running === controller) status.textContent = 'Stopped';
  } finally {
    if (running === controller) byId('stop').hidden = true;
  }
}

async function showPlan(request: QueryRequest, signal: AbortSignal): Promise<void> {
  const { text } = await call<PlanAnswer>('plan', request, signal);
  output.replaceChildren(element('pre', 'plan', text));
  status.textContent = '';
}

async function showResults(request: QueryRequest, offset: number, signal: AbortSignal): Promise<void> {
  const page = await call<PageAnswer>('query', { ...request, offset, limit: PAGE_SIZE }, signal);
  output.replaceChildren(fragment(renderPage(page, choose)));
  const last = offset + page.items.length;
  const paged = offset > 0 || page.more;
  const range = paged ? `Items ${offset + 1}–${last}${page.more ? '' : ` of ${last}`}` : counted(last, 'item');
  status.textContent = `${range} · ${page.milliseconds.toFixed(1)} ms`;
  byId('pager').hidden = !paged;
  for (const [id, enabled, target] of [
    ['previous', offset > 0, offset - PAGE_SIZE],
    ['next', page.more, last],
  ] as const) {
    byId<HTMLButtonElement>(id).disabled = !enabled;
    byId(id).onclick = () => void show(request, target);
  }
}

async function start(): Promise<void> {
  byId('run').onclick = () => void show(currentRequest(), 0);
  byId('stop').onclick = () => running?.abort();
  ignoreNamespaces.onchange = xpath1.onchange = formulaGuard.onchange = linkDownloads;
  for (const name of ['results', 'plan'] as const) {
    byId(`show-${name}`).onclick = () => {
      byId(`show-${tab}`).ariaSelected = 'false';
      byId(`show-${name}`).ariaSelected = 'true';
      tab = name;
      void show(currentRequest(), 0);
    };
  }
  const store = await call<StoreAnswer>('store', {});
  document.title = `${store.name} · twigdb`;
  byId('store').textContent = `${store.name} · ${counted(store.documents, 'document')}`;
  // A link may come from anywhere, so its query is shown but not run.
  if (location.hash) editor.setText(decodeURIComponent(location.hash.slice(1)));
  await showTree(byId('tree'), { choose, fail });
}

start().catch(fail);
