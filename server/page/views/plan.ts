/** The plan as a table of operators. It is shown at once, and gets its rows and times when the query has run. */
import { pushAll } from '../../../basics/arrays.js';
import { counted, withCommas } from '../../../basics/counted.js';
import type { ExplainAnswer, Operator } from '../../protocol.js';
import type { Address } from '../address.js';
import { call } from '../api.js';
import { bar, element, fragment, note } from '../dom.js';
import { formatTime, type Stage } from './view.js';

const PATHS_LISTED = 200;

export async function showPlan({ request }: Address, stage: Stage): Promise<void> {
  stage.setContent(renderPlan(await call<ExplainAnswer>('explain', request, stage.signal)));
  stage.setStatus('Running the whole query for its rows and times…');
  const measured = await call<ExplainAnswer>('explain', { ...request, analyze: true }, stage.signal);
  stage.setContent(renderPlan(measured));
  stage.setStatus(
    `${counted(measured.items ?? 0, 'item')} made and printed in ${formatTime(measured.milliseconds ?? 0)}`,
  );
}

function renderPlan({ plan, rewrites, read, milliseconds = 0 }: ExplainAnswer): Node {
  const head = element(
    'tr',
    '',
    element('th', '', 'Operator, above its inputs'),
    element('th', 'numeric', 'Rows'),
    element('th', 'numeric', 'Time'),
    element('th', 'share'),
  );
  const rows = fragment(rowsOf(plan, 0, milliseconds));
  const all = element('div', 'plan', element('table', 'grid', element('thead', '', head), element('tbody', '', rows)));
  all.append(
    note("An operator's time includes that of its inputs."),
    note(`Rewrites: ${rewrites.join(', ') || 'none'}`),
  );
  if (!read) return all;
  const { paths, blocks, blocksSkipped } = read;
  const title = `Read ${counted(blocks, 'block')} of ${counted(paths.length, 'path')}, and skipped ${withCommas(blocksSkipped)}`;
  const listed = paths.slice(0, PATHS_LISTED).join('\n') + (paths.length > PATHS_LISTED ? '\n…' : '');
  all.append(element('details', 'note', element('summary', '', title), element('pre', '', listed)));
  return all;
}

function rowsOf(node: Operator, level: number, wholeTime: number): Node[] {
  const { operator, detail, paths, rows, milliseconds, fallback, partsElsewhere } = node;
  const remarks = [
    paths !== undefined && `on ${paths}`,
    fallback && `fell back: ${fallback}`,
    partsElsewhere && `${counted(partsElsewhere, 'part')} ran elsewhere, whose rows are not counted below`,
  ];
  const name = element('td', 'operator', element('b', '', operator), detail ? ` ${detail} ` : ' ');
  name.append(element('span', 'note', remarks.filter(Boolean).join('; ')));
  name.style.setProperty('--level', String(level));
  const row = element(
    'tr',
    '',
    name,
    element('td', 'numeric', rows === undefined ? '' : withCommas(rows)),
    element('td', 'numeric', milliseconds === undefined ? '' : formatTime(milliseconds)),
    element('td', 'share', milliseconds === undefined ? '' : bar(milliseconds / wholeTime)),
  );
  const all: Node[] = [row];
  for (const child of node.children) pushAll(all, rowsOf(child, level + 1, wholeTime));
  return all;
}
