/**
 * What a diagram of a summary says, apart from how it is drawn. A path with children on show is a box, and the others
 * are rows in their parent's box, which takes a third of the room that a box for each would.
 */
import { pushAll } from '../../basics/arrays.js';
import { counted, withCommas } from '../../basics/counted.js';
import type { NodeKind } from '../../xml/node-kind.js';
import type { Cardinality } from '../summary.js';
import { tintOf } from '../views/highlight.js';
import type { Outline } from '../views/outline.js';
import { abridge, CARDINALITY_MEANINGS } from '../wording.js';
import { fold } from './folding.js';

export interface Row {
  readonly name: string;
  readonly kind: NodeKind;
  /** Empty for the root. */
  readonly cardinality: Cardinality | '';
  readonly count: string;
  /** `(+12)` for the paths folded into it, or empty. */
  readonly folded: string;
}

export interface Box {
  readonly id: string;
  readonly parent: string | null;
  readonly depth: number;
  readonly heading: Row;
  readonly rows: readonly Row[];
  /** `+12 more` for the children that had no room and the paths below them, or empty. */
  readonly rest: string;
  /** For a relevant path, which always has a box: the numbers of its pattern nodes, and the first one's colour. */
  readonly mark: { readonly numbers: string; readonly tint: string; readonly dropped: boolean } | null;
}

export interface LegendLine {
  readonly text: string;
  readonly tint?: string;
}

export interface Diagram {
  readonly title: string;
  /** In preorder. */
  readonly boxes: readonly Box[];
  readonly legend: readonly LegendLine[];
}

const MAX_NAME = 36;
const MAX_MARKS = 4;
const MAX_NAMESPACES = 6;
const MAX_PATTERN_NODES = 24;

export function composeDiagram(outline: Outline, maxPaths: number, title: string | undefined): Diagram {
  const { summary, highlight } = outline;
  const shown = fold(outline, maxPaths);
  const boxed = new Set([0]);
  for (const path of shown) {
    if (path > 0) boxed.add(summary.parent[path]);
    if (highlight.marks.has(path)) boxed.add(path);
  }
  const boxes = [...boxed]
    .sort((a, b) => a - b)
    .map((path): Box => {
      const children = outline.children(path).filter((child) => shown.has(child));
      const beside = outline.isSelected(path) ? outline.pathsBeside(path, children) : 0;
      return {
        id: `p${path}`,
        parent: path === 0 ? null : `p${summary.parent[path]}`,
        depth: summary.depth[path],
        heading: rowOf(outline, path, children.length === 0),
        rows: children.filter((child) => !boxed.has(child)).map((child) => rowOf(outline, child, true)),
        rest: beside > 0 && children.length > 0 ? `+${withCommas(beside)} more` : '',
        mark: markOf(outline, path),
      };
    });
  const size = `${counted(summary.count[0], 'document')}, ${counted(outline.pathsBelow(0), 'path')}`;
  return { title: title ? `${abridge(title, 60)}: ${size}` : size, boxes, legend: legendOf(outline, shown) };
}

export function isOptional({ heading }: Box): boolean {
  return heading.cardinality === '?' || heading.cardinality === '*';
}

export function repeats({ heading }: Box): boolean {
  return heading.cardinality === '+' || heading.cardinality === '*';
}

function rowOf(outline: Outline, path: number, isFolded: boolean): Row {
  const { summary } = outline;
  const below = isFolded ? outline.pathsBelow(path) : 0;
  return {
    name: path === 0 ? 'documents' : abridge(summary.step(path), MAX_NAME),
    kind: summary.kind[path] as NodeKind,
    cardinality: path === 0 ? '' : summary.cardinality(path),
    count: withCommas(summary.count[path]),
    folded: below > 0 ? `(+${withCommas(below)})` : '',
  };
}

function markOf(outline: Outline, path: number): Box['mark'] {
  const marks = outline.highlight.marks.get(path);
  if (!marks) return null;
  const numbers = marks
    .slice(0, MAX_MARKS)
    .map(({ node }) => `[${node + 1}]`)
    .join('');
  return {
    numbers: marks.length > MAX_MARKS ? `${numbers}…` : numbers,
    tint: tintOf(marks[0].node),
    dropped: marks[0].dropped,
  };
}

function legendOf(outline: Outline, shown: ReadonlySet<number>): LegendLine[] {
  const { nodes, marks } = outline.highlight;
  const keys = nodes.slice(0, MAX_PATTERN_NODES).map(({ step, detail }, node) => ({
    text: `[${node + 1}] ${abridge(step, MAX_NAME)}: ${detail}`,
    tint: tintOf(node),
  }));
  const notes: string[] = [];
  if (nodes.length > keys.length) notes.push(`and ${counted(nodes.length - keys.length, 'more pattern node')}`);
  if (nodes.length > 0)
    notes.push('Coloured paths are relevant to the query. Those in a dashed box were dropped by minimisation.');
  const meanings = CARDINALITY_MEANINGS.map(([sign, meaning]) => `${sign} ${meaning}`).join(', ');
  notes.push(`After each name: how many are in one parent (${meanings}), and how many in all.`);
  notes.push('A dashed line leads to what is optional, and a thick one to what repeats.');
  const leftOut = outline.pathsBelow(0) - [...shown].filter((path) => outline.counts(path)).length;
  if (leftOut > 0) {
    const unseen = [...marks.keys()].filter((path) => !shown.has(path)).length;
    const relevant = unseen > 0 ? `, of which ${withCommas(unseen)} relevant` : '';
    notes.push(
      `Left out: ${counted(leftOut, 'path')}${relevant}. (+n) counts those folded at that place; --path looks inside.`,
    );
  }
  const namespaces = outline.namespacesOf(shown);
  pushAll(notes, namespaces.slice(0, MAX_NAMESPACES));
  if (namespaces.length > MAX_NAMESPACES)
    notes.push(`and ${counted(namespaces.length - MAX_NAMESPACES, 'more namespace')}`);
  return [...keys, ...notes.map((text) => ({ text }))];
}
