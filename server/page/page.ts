/** The page: each action makes a new address, and the panel under the editor shows that address. */
import { counted } from '../../basics/counted.js';
import type { QueryRequest, StoreAnswer } from '../protocol.js';
import { fromHash, isSameRequest, toHash, VIEWS, type Address } from './address.js';
import { call, hintsOf, renderError } from './api.js';
import { byId, note } from './dom.js';
import { createForm } from './form.js';
import { showSidebar } from './sidebar/sidebar.js';
import { showDiagram } from './views/diagram.js';
import { renderHints } from './views/hints.js';
import { QueryHistory } from './views/history.js';
import { showPlan } from './views/plan.js';
import { showResults } from './views/results.js';
import { Total } from './views/total.js';
import type { Stage } from './views/view.js';

const SHOW = { xml: showResults, table: showResults, plan: showPlan, diagram: showDiagram };
const WELCOME =
  'Click a path in the structure, or type XPath or XQuery and press Ctrl+Enter. Steps complete as you type.';
/** Marks the entries of the browser's history that this page has made. */
const OURS = 'twigdb';

const output = byId('output');
const status = byId('status');
const form = createForm(() => run(form.read()));
const total = new Total();
let queries: QueryHistory | undefined;
let current = fromHash('');
let running = new AbortController();

/** A new request gets an entry in the browser's history, so Back leads to the query before, as it was left. */
function go(address: Address): void {
  const isNew = !isSameRequest(address.request, current.request);
  history[isNew ? 'pushState' : 'replaceState'](OURS, '', toHash(address));
  if (isNew || address.view !== current.view) output.scrollLeft = 0;
  if (address.request.query.trim()) queries?.add(address.request);
  void show(address);
}

function run(request: QueryRequest): void {
  total.forget();
  form.write(request);
  // A link that waits to be run keeps its order and its page.
  const isLinked = history.state !== OURS && isSameRequest(request, current.request);
  go(isLinked ? current : { request, view: current.view, offset: 0 });
}

function switchView(view: Address['view']): void {
  const request = form.read();
  go(isSameRequest(request, current.request) ? { ...current, view } : { request, view, offset: 0 });
}

/** Stops what runs, and leaves the panel to this tab. */
function selectTab(name: string): void {
  running.abort();
  running = new AbortController();
  for (const tab of document.querySelectorAll('[role=tab]')) tab.ariaSelected = String(tab.id === `show-${name}`);
  byId('tools').replaceChildren();
  byId<HTMLButtonElement>('stop').disabled = true;
  status.textContent = '';
  output.ariaBusy = 'false';
}

async function show(address: Address): Promise<void> {
  const pressed = document.activeElement?.closest('#tools button, #output th button')?.textContent;
  current = address;
  selectTab(address.view);
  if (!address.request.query.trim() && address.view !== 'diagram') return output.replaceChildren(note(WELCOME));
  const controller = running;
  const stage: Stage = {
    signal: controller.signal,
    total,
    go: (change) => go({ ...address, ...change }),
    run: (change) => run({ ...address.request, ...change }),
    setStatus: (text) => (status.textContent = text),
    setContent(content, tools = '') {
      output.replaceChildren(content);
      byId('tools').replaceChildren(tools);
      output.ariaBusy = 'false';
      output.scrollTop = 0;
      // The button that led here has been made anew, and the keyboard's user goes on from it.
      if (document.activeElement !== document.body) return;
      const buttons = [...document.querySelectorAll<HTMLElement>('#tools button, #output th button')];
      buttons.find(({ textContent }) => textContent === pressed)?.focus({ preventScroll: true });
    },
  };
  status.textContent = address.sort === undefined ? 'Running…' : 'Sorting the whole result…';
  output.ariaBusy = 'true';
  byId<HTMLButtonElement>('stop').disabled = false;
  try {
    await SHOW[address.view](address, stage);
  } catch (error) {
    if (running !== controller) return;
    status.textContent = controller.signal.aborted ? 'Stopped' : '';
    // What is on show then belongs to an earlier query.
    if (output.ariaBusy === 'true') stage.setContent('');
    if (!controller.signal.aborted) output.prepend(renderError(error), renderHints(hintsOf(error), stage));
  }
  if (running === controller) byId<HTMLButtonElement>('stop').disabled = true;
}

function followAddress(): void {
  const address = fromHash(location.hash);
  form.write(address.request);
  if (history.state === OURS || !address.request.query) return void show(address);
  // A link may come from anywhere, so its query is shown but not run.
  current = address;
  selectTab(address.view);
  output.replaceChildren(note('This query came with the link. Press Run to see its result.'));
}

async function start(): Promise<void> {
  for (const view of VIEWS) byId(`show-${view}`).onclick = () => switchView(view);
  byId('stop').onclick = () => {
    running.abort();
    total.forget();
  };
  byId('show-structure').onclick = () => {
    byId('show-structure').ariaExpanded = String(!document.body.classList.toggle('without-structure'));
  };
  addEventListener('popstate', followAddress);
  followAddress();

  const store = await call<StoreAnswer>('store', {});
  document.title = `${store.name} · twigdb`;
  byId('store').textContent = `${store.name} · ${counted(store.documents, 'document')}`;
  const earlier = (queries = new QueryHistory(store.name));
  byId('show-history').onclick = () => {
    selectTab('history');
    output.replaceChildren(earlier.render(run));
  };
  await showSidebar((query) => run({ ...form.read(), query }));
}

start().catch((error) => output.replaceChildren(renderError(error)));
