/** The summary as a tree. Branches are fetched as they unfold, since a summary can have millions of paths. */
import { pushAll } from '../../../basics/arrays.js';
import { withCommas } from '../../../basics/counted.js';
import type { Branch, BranchesAnswer } from '../../protocol.js';
import { call, renderError } from '../api.js';
import { button, element, fragment } from '../dom.js';
import { pathLine, type Choose } from './path-line.js';

/** The tree starts unfolded, level by level, for as long as it stays within this many rows. */
const FIRST_ROWS = 28;
/** Of the children of one path. */
const ROWS_AT_ONCE = 200;

interface Row {
  readonly item: HTMLLIElement;
  /** Shows the children, unless they are more than `most`, and returns those shown. */
  unfold(most: number): Promise<Row[]>;
}

export async function showTree(list: HTMLElement, choose: Choose): Promise<void> {
  const queue = appendRows(list, await branchesBelow('/'), '', choose);
  for (let next = 0; next < queue.length && queue.length < FIRST_ROWS; next++) {
    pushAll(queue, await queue[next].unfold(next === 0 ? Infinity : FIRST_ROWS - queue.length));
  }
}

async function branchesBelow(path: string): Promise<readonly Branch[]> {
  return (await call<BranchesAnswer>('branches', { path })).branches;
}

function appendRows(list: HTMLElement, branches: readonly Branch[], parent: string, choose: Choose): Row[] {
  const rows = branches.slice(0, ROWS_AT_ONCE).map((branch) => createRow(branch, `${parent}/${branch.step}`, choose));
  list.append(fragment(rows.map(({ item }) => item)));
  const rest = branches.slice(ROWS_AT_ONCE);
  if (rest.length === 0) return rows;
  const more = button('more', `Show more (${withCommas(rest.length)} left)`, () => {
    last.remove();
    appendRows(list, rest, parent, choose);
  });
  const last = list.appendChild(element('li', '', more));
  return rows;
}

function createRow(branch: Branch, query: string, choose: Choose): Row {
  const fold = element(branch.leaf ? 'span' : 'button', 'fold');
  const line = pathLine(branch, query, choose);
  const item = element('li', '', line);
  line.prepend(fold);
  if (branch.leaf) return { item, unfold: async () => [] };

  const list = item.appendChild(element('ul', ''));
  async function unfold(most: number): Promise<Row[]> {
    const branches = await branchesBelow(branch.path);
    if (branches.length > most) return [];
    fold.ariaExpanded = 'true';
    list.replaceChildren();
    return appendRows(list, branches, query, choose);
  }
  fold.ariaLabel = `Children of ${branch.label}`;
  fold.ariaExpanded = 'false';
  fold.onclick = () => {
    if (fold.ariaExpanded === 'true') {
      list.replaceChildren();
      fold.ariaExpanded = 'false';
    } else {
      unfold(Infinity).catch((error) => list.replaceChildren(renderError(error)));
    }
  };
  return { item, unfold };
}
