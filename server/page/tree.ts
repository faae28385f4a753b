/** The summary as a tree. Branches are fetched as they unfold, since a summary can have millions of paths. */
import { pushAll } from '../../basics/arrays.js';
import { withCommas } from '../../basics/counted.js';
import type { Branch, BranchesAnswer } from '../protocol.js';
import { call } from './api.js';
import { element, fragment } from './dom.js';

/** The tree starts unfolded, level by level, for as long as it stays within this many rows. */
const FIRST_ROWS = 28;

interface Row {
  readonly item: HTMLLIElement;
  /** Shows the children, unless they are more than `most`, and returns those shown. */
  unfold(most: number): Promise<Row[]>;
}

export interface TreeEvents {
  choose(query: string): void;
  fail(error: unknown): void;
}

export async function showTree(list: HTMLElement, events: TreeEvents): Promise<void> {
  const queue = await rowsBelow('/', '', events);
  list.replaceChildren(fragment(queue.map((row) => row.item)));
  for (let next = 0; next < queue.length && queue.length < FIRST_ROWS; next++) {
    pushAll(queue, await queue[next].unfold(next === 0 ? Infinity : FIRST_ROWS - queue.length));
  }
}

async function rowsBelow(path: string, query: string, events: TreeEvents): Promise<Row[]> {
  const { branches } = await call<BranchesAnswer>('branches', { path });
  return branches.map((branch) => createRow(branch, `${query}/${branch.step}`, events));
}

function createRow(branch: Branch, query: string, events: TreeEvents): Row {
  const fold = element(branch.leaf ? 'span' : 'button', 'fold');
  const path = element('button', `path ${branch.kind}`, branch.label);
  const count = element('span', 'count', withCommas(branch.count));
  const line = element('div', 'branch', fold, path, count, element('span', 'cardinality', branch.cardinality));
  const item = element('li', '', line);
  path.title = query;
  path.onclick = () => {
    document.querySelector('.branch.chosen')?.classList.remove('chosen');
    line.classList.add('chosen');
    events.choose(query);
  };
  if (branch.leaf) return { item, unfold: async () => [] };

  const list = item.appendChild(element('ul', ''));
  let children: Promise<Row[]> | undefined;
  async function unfold(most: number): Promise<Row[]> {
    const rows = await (children ??= rowsBelow(branch.path, query, events));
    if (rows.length > most) return [];
    list.replaceChildren();
    for (const row of rows) list.append(row.item);
    fold.ariaExpanded = 'true';
    return rows;
  }
  fold.ariaLabel = `Children of ${branch.label}`;
  fold.ariaExpanded = 'false';
  fold.onclick = () => {
    if (fold.ariaExpanded === 'true') {
      list.replaceChildren();
      fold.ariaExpanded = 'false';
    } else {
      unfold(Infinity).catch((error) => {
        children = undefined;
        events.fail(error);
      });
    }
  };
  return { item, unfold };
}
