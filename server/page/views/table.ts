/** A page as a table. A click on a heading has the server sort the whole result: up, then down, then not at all. */
import { counted, withCommas } from '../../../basics/counted.js';
import type { PageAnswer, ShownTable } from '../../protocol.js';
import type { Address } from '../address.js';
import { button, element, fragment, note } from '../dom.js';
import { pathButton } from './item.js';
import type { Stage } from './view.js';

const TOO_MANY_FIELDS = 'These items have too many different fields for a column each, so their text is shown.';
const TOO_LARGE = 'This item is too large for a row. See it as XML, or select what is inside it.';

export function renderTable({ items, offset }: PageAnswer, table: ShownTable, address: Address, stage: Stage): Node {
  const { columns, rows, omitted, textOnly } = table;
  const isLocated = items.some(({ document }) => document !== undefined);
  const classes = columns.map((_, at) => (rows.every((row) => !row?.[at] || isNumber(row[at])) ? 'numeric' : ''));
  const head = element(
    'tr',
    '',
    element('th', 'number'),
    fragment(columns.map((name, at) => heading(name, classes[at], address, stage))),
    columns.length === 0 ? element('th', '') : '',
    isLocated ? fragment(['Document', 'Path'].map((name) => element('th', 'where', name))) : '',
  );
  const body = items.map((item, at) => {
    const row = element('tr', '', element('td', 'number', withCommas(offset + at + 1)));
    const cells = rows[at];
    if (cells?.length) row.append(fragment(cells.map((text, column) => cell(text, classes[column]))));
    else row.appendChild(element('td', 'note', cells ? '' : TOO_LARGE)).colSpan = columns.length || 1;
    if (isLocated)
      row.append(cell(item.document ?? '', 'where'), element('td', 'where', item.path ? pathButton(item, stage) : ''));
    return row;
  });
  return fragment([
    textOnly ? note(TOO_MANY_FIELDS) : '',
    omitted > 0 ? note(`Not shown: ${counted(omitted, 'column')} with no value on this page.`) : '',
    element(
      'table',
      columns.length < 3 ? 'grid roomy' : 'grid',
      element('thead', '', head),
      element('tbody', '', fragment(body)),
    ),
  ]);
}

function isNumber(text: string): boolean {
  return text.trim() !== '' && !Number.isNaN(Number(text));
}

function cell(text: string, className: string): Node {
  const made = element('td', className, text);
  made.title = text;
  return made;
}

function heading(name: string, className: string, { sort, descending }: Address, stage: Stage): Node {
  const next = { sort: sort === name && descending ? undefined : name, descending: sort === name && !descending };
  const sorter = button('', name, () => stage.go({ ...next, offset: 0 }));
  // Without it, the arrow that the style adds would be read out as part of the name.
  sorter.ariaLabel = name;
  const made = element('th', className, sorter);
  made.title = `Sort the whole result by ${name}`;
  if (sort === name) made.ariaSort = descending ? 'descending' : 'ascending';
  return made;
}
