/** The summary for a terminal: a line a path, with its cardinality, its count and a sample value. */
import { counted, withCommas } from '../../basics/counted.js';
import { ATTRIBUTE, ELEMENT } from '../../xml/node-kind.js';
import type { Outline } from './outline.js';
import { CARDINALITY_MEANINGS } from '../wording.js';
import { statsLine } from './stats.js';

export interface TextTreeOptions {
  /** Whole levels are left out until no more paths than this remain. */
  readonly maxPaths: number;
  readonly color: boolean;
}

interface Line {
  readonly path: number;
  readonly branches: string;
  /** The paths below it that have no line. */
  readonly folded: number;
}

/** Below this level a line gives its depth as a number, or the output would grow with the square of the depth. */
const MAX_INDENT = 40;
/** A longer name does not push the columns of all other lines to the right. */
const MAX_NAME_COLUMN = 64;

const BOLD = 1;
const DIM = 2;
const GREEN = 32;
const CYAN = 36;
const MARK_COLORS = [33, 34, 32, 35, 36, 31];

type Paint = (text: string, style: number) => string;

export function renderTextTree(outline: Outline, { maxPaths, color }: TextTreeOptions): string {
  const { summary } = outline;
  const paint: Paint = (text, style) => (color && text ? `\x1b[${style}m${text}\x1b[0m` : text);
  const lines = listLines(outline, deepestLevel(outline, maxPaths));
  const nameWidth = (line: Line): number => line.branches.length + columnsOf(summary.step(line.path));
  const widest = lines.reduce((width, line) => Math.max(width, nameWidth(line)), 0);
  const countWidth = withCommas(lines.reduce((most, { path }) => Math.max(most, summary.count[path]), 0)).length;

  const output = [`${paint('/', BOLD)}  ${counted(summary.count[0], 'document')}`];
  for (const line of lines) {
    const { path, branches, folded } = line;
    const kind = summary.kind[path];
    const stats = outline.stats?.get(path);
    const sample = outline.stats ? undefined : outline.sample(path);
    const marks = outline.highlight.marks.get(path) ?? [];
    const cells = [
      paint(branches, DIM) +
        paint(summary.step(path), kind === ELEMENT ? BOLD : kind === ATTRIBUTE ? CYAN : DIM) +
        ' '.repeat(Math.max(0, Math.min(widest, MAX_NAME_COLUMN) - nameWidth(line))),
      summary.cardinality(path),
      withCommas(summary.count[path]).padStart(countWidth),
      ...marks.map(({ node, dropped }) => paint(`[${node + 1}${dropped ? ' dropped' : ''}]`, colorOf(node))),
      paint(sample ? `"${sample}"` : '', GREEN),
      paint(stats ? statsLine(stats) : '', GREEN),
      paint(folded > 0 ? `… ${counted(folded, 'path')}` : '', DIM),
    ];
    output.push(cells.filter(Boolean).join('  '));
  }
  return `${output.join('\n')}\n${footer(outline, lines, paint)}`;
}

function colorOf(node: number): number {
  return MARK_COLORS[node % MARK_COLORS.length];
}

/** East Asian characters take two columns of a terminal. */
function columnsOf(text: string): number {
  return text.length + (text.match(/[\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60]/g)?.length ?? 0);
}

/** Never so shallow that it hides every path asked for, or all that is in them. */
function deepestLevel(outline: Outline, maxPaths: number): number {
  const { summary, selection } = outline;
  const pathsAt: number[] = [];
  for (let path = 1; path < summary.size; path++) {
    const depth = summary.depth[path];
    if (selection.state[path] !== 0 && outline.counts(path)) pathsAt[depth] = (pathsAt[depth] ?? 0) + 1;
  }
  const least = selection.roots.reduce((depth, root) => Math.min(depth, summary.depth[root]), Infinity) + 1;
  for (let depth = 1, total = 0; depth < pathsAt.length; depth++) {
    if ((total += pathsAt[depth]) > maxPaths) return Math.max(depth - 1, least);
  }
  return Infinity;
}

function listLines(outline: Outline, deepest: number): Line[] {
  const { depth } = outline.summary;
  const lines: Line[] = [];
  const waiting = [{ path: 0, indent: '', isLast: true }];
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { path, indent, isLast } = next;
    const children = depth[path] < deepest ? outline.children(path) : [];
    const tooDeep = depth[path] > MAX_INDENT;
    const branches = indent + (tooDeep ? `(${depth[path]}) ` : isLast ? '└─ ' : '├─ ');
    const folded = outline.isSelected(path) ? outline.pathsBeside(path, children) : 0;
    if (path > 0) lines.push({ path, branches, folded });
    const inner = path === 0 || tooDeep ? indent : indent + (isLast ? '   ' : '│  ');
    children.reverse().forEach((child, index) => waiting.push({ path: child, indent: inner, isLast: index === 0 }));
  }
  return lines;
}

function footer(outline: Outline, lines: readonly Line[], paint: Paint): string {
  if (lines.length === 0) return '';
  const meanings = CARDINALITY_MEANINGS.map(([sign, meaning]) => `${sign} ${meaning}`).join(', ');
  const notes = [
    `In each parent: ${meanings}. Then the number of nodes, and ${outline.stats ? 'their values' : 'a sample'}.`,
  ];
  const folded = lines.reduce((sum, line) => sum + line.folded, 0);
  if (folded > 0) notes.push(`Left out at …: ${counted(folded, 'path')}. Use --depth N or --path P to see them.`);
  const namespaces = outline.namespacesOf(lines.map(({ path }) => path));
  const patternNodes = outline.highlight.nodes.map(
    ({ step, detail }, node) => `${paint(`[${node + 1}]`, colorOf(node))} ${step}  ${detail}`,
  );
  return `\n${[...patternNodes, ...namespaces, ...notes.map((note) => paint(note, DIM))].join('\n')}\n`;
}
