/**
 * Draws a summary from left to right. A path with children on show is a box, and the other paths are rows in their
 * parent's box, which takes a third of the room that a box for each would.
 */
import { ATTRIBUTE, ELEMENT } from '../../xml/node-kind.js';
import type { Cardinality } from '../summary.js';
import { tintOf } from '../views/highlight.js';
import type { Outline } from '../views/outline.js';
import { abridge, CARDINALITY_MEANINGS, counted, withCommas } from '../views/wording.js';
import { cell, digraph, HEADER, INK, MUTED, styled, table } from './dot.js';
import { fold } from './folding.js';

const ATTRIBUTE_INK = '#0b6e6e';
const FOLD_INK = '#a8500f';
const MAX_NAME = 36;
const MAX_NAMESPACES = 6;
const MAX_PATTERN_NODES = 24;
/** Graphviz measures bold text as regular, so a heading asks for this many points a character. */
const BOLD_WIDTH = { lower: 6.4, upper: 8.4 };

const EDGE_STYLES: Record<Cardinality, string> = {
  '1': 'penwidth=1',
  '?': 'penwidth=1, style=dashed',
  '+': 'penwidth=2.2',
  '*': 'penwidth=2.2, style=dashed',
};

export function summaryToDot(outline: Outline, maxPaths: number, title?: string): string {
  const { summary } = outline;
  const shown = fold(outline, maxPaths);
  const childrenOf = new Map<number, number[]>([[0, []]]);
  for (const path of shown) if (path > 0) childrenOf.set(summary.parent[path], []);
  for (const path of childrenOf.keys())
    childrenOf.set(
      path,
      outline.children(path).filter((child) => shown.has(child)),
    );

  const statements = ['edge [arrowhead=none]'];
  for (const [path, children] of [...childrenOf].sort(([a], [b]) => a - b)) {
    const rows = children.filter((child) => !childrenOf.has(child)).map((child) => row(outline, child, false));
    const beside = outline.isSelected(path) ? outline.pathsBeside(path, children) : 0;
    if (beside > 0) rows.push([cell(foldNote(`+${withCommas(beside)} more`), { span: 4 })]);
    statements.push(`p${path} [label=<${table([row(outline, path, true), ...rows], true)}>]`);
    if (path === 0) continue;
    statements.push(`p${summary.parent[path]}:e -> p${path}:w [${EDGE_STYLES[summary.cardinality(path)]}]`);
  }
  const label = table(legend(outline, shown, title), false);
  return digraph('summary', `rankdir=LR, nodesep=0.12, ranksep=0.4, labeljust=l, label=<${label}>`, statements);
}

function foldNote(text: string): string {
  return styled(text, { color: FOLD_INK, size: 9 });
}

/** Name, cardinality, count, and what is folded into it or which pattern nodes it is relevant for. */
function row(outline: Outline, path: number, isHeading: boolean): string[] {
  const { summary } = outline;
  const kind = summary.kind[path];
  const marks = outline.highlight.marks.get(path) ?? [];
  const struck = marks.length > 0 && marks[0].dropped;
  const fill = marks.length > 0 ? tintOf(marks[0].node) : isHeading ? HEADER : undefined;
  const name = path === 0 ? 'documents' : abridge(summary.step(path), MAX_NAME);
  const color = kind === ELEMENT ? INK : kind === ATTRIBUTE ? ATTRIBUTE_INK : MUTED;
  const italic = kind !== ELEMENT && kind !== ATTRIBUTE;
  const folded = isHeading ? 0 : outline.pathsBelow(path);
  const notes = marks.slice(0, 4).map(({ node, dropped }) => styled(`[${node + 1}]`, { size: 9, struck: dropped }));
  if (folded > 0) notes.push(foldNote(` +${withCommas(folded)}`));
  return [
    cell(styled(name, { color, italic, struck, bold: isHeading }), {
      fill,
      width: isHeading ? boldWidth(name) : undefined,
    }),
    cell(styled(path === 0 ? '' : summary.cardinality(path), { bold: true }), { fill, align: 'CENTER', width: 16 }),
    cell(styled(withCommas(summary.count[path]), { color: fill ? INK : MUTED, size: 10 }), { fill, align: 'RIGHT' }),
    cell(notes.join(''), { fill, align: 'RIGHT' }),
  ];
}

function boldWidth(text: string): number {
  const upper = text.replace(/[^\p{Lu}mw]/gu, '').length;
  return Math.ceil(upper * BOLD_WIDTH.upper + (text.length - upper) * BOLD_WIDTH.lower) + 6;
}

function legend(outline: Outline, shown: ReadonlySet<number>, title: string | undefined): string[][] {
  const note = (text: string, color = MUTED): string[] => [cell(styled(text, { color, size: 10 }), { span: 2 })];
  const total = outline.pathsBelow(0);
  const drawn = [...shown].filter((path) => outline.counts(path)).length;
  const heading = `${title ? `${abridge(title, 60)}: ` : ''}${counted(outline.summary.count[0], 'document')}, ${counted(total, 'path')}`;
  const rows = [note(''), [cell(styled(heading, { bold: true, size: 12 }), { span: 2, width: boldWidth(heading) })]];

  const { nodes, marks } = outline.highlight;
  nodes.slice(0, MAX_PATTERN_NODES).forEach(({ step, detail }, node) => {
    const key = cell(styled(`[${node + 1}] ${abridge(step, MAX_NAME)}`, { size: 10 }), { fill: tintOf(node) });
    rows.push([key, cell(styled(` ${detail}`, { color: MUTED, size: 10 }), { width: 380 })]);
  });
  if (nodes.length > MAX_PATTERN_NODES)
    rows.push(note(`and ${counted(nodes.length - MAX_PATTERN_NODES, 'more node')}`));
  if (nodes.length > 0) rows.push(note('Coloured: relevant to the query. Struck out: dropped by minimisation.'));

  const meanings = CARDINALITY_MEANINGS.map(([sign, meaning]) => `${sign} ${meaning}`).join(',  ');
  rows.push(note(`After each name, how many are in one parent (${meanings}), and how many in all.`));
  rows.push(note('A dashed line leads to an optional element, and a thick one to an element that repeats.'));
  if (drawn < total) {
    const unseen = [...marks.keys()].filter((path) => !shown.has(path)).length;
    const leftOut = `${counted(total - drawn, 'path')} left out${unseen > 0 ? ` (${withCommas(unseen)} relevant)` : ''}`;
    rows.push(note(`${leftOut}. +n counts those folded at that place. Use --path to look inside.`, FOLD_INK));
  }
  const namespaces = outline.namespacesOf(shown);
  rows.push(...namespaces.slice(0, MAX_NAMESPACES).map((declaration) => note(declaration)));
  if (namespaces.length > MAX_NAMESPACES)
    rows.push(note(`and ${counted(namespaces.length - MAX_NAMESPACES, 'more namespace')}`));
  return rows;
}
