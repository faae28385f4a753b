/** The structure of the store: the tree, or the paths that a search finds, and the statistics of the chosen path. */
import { counted } from '../../../basics/counted.js';
import type { FoundPath, PathsAnswer, StatsAnswer } from '../../protocol.js';
import { call, Panel, TYPING_MILLISECONDS } from '../api.js';
import { byId, element, fragment, note } from '../dom.js';
import { pathLine, type Choose } from './path-line.js';
import { renderStatistics } from './statistics.js';
import { showTree } from './tree.js';

export async function showSidebar(run: Choose): Promise<void> {
  const search = byId<HTMLInputElement>('find-path');
  const found = new Panel(byId('found'));
  const statistics = new Panel(byId('statistics'));

  function choose(query: string): void {
    run(query);
    byId('about').hidden = false;
    const steps = query.replace(/\*:|Q\{[^}]*\}/g, '').split(/(?=\/)/);
    byId('about-path').replaceChildren(fragment(steps.flatMap((step) => [step, element('wbr', '')])));
    byId('statistics').replaceChildren(note('Reading the values…'));
    void statistics
      .fill(async (signal) => renderStatistics(await call<StatsAnswer>('stats', { path: query }, signal)))
      .then(() => document.querySelector('.branch.chosen')?.scrollIntoView({ block: 'nearest' }));
  }

  async function findPaths(signal: AbortSignal): Promise<Node> {
    const { paths, total } = await call<PathsAnswer>('paths', { match: search.value }, signal);
    const some = paths.length < total ? `. These are the first ${paths.length}; parent/name narrows them.` : '';
    return fragment([note(counted(total, 'path') + some), fragment(paths.map((path) => renderFound(path, choose)))]);
  }

  search.oninput = () => {
    const isSearching = search.value.trim() !== '';
    byId('tree').hidden = isSearching;
    void found.fill(isSearching ? findPaths : async () => fragment([]), isSearching ? TYPING_MILLISECONDS : 0);
  };
  byId('close-about').onclick = () => {
    statistics.stop();
    byId('about').hidden = true;
  };
  await showTree(byId('tree'), choose);
}

function renderFound(path: FoundPath, choose: Choose): Node {
  const above = element('div', 'above', element('bdi', '', path.path.slice(0, -path.label.length)));
  return element('div', 'match', above, pathLine(path, path.query, choose));
}
