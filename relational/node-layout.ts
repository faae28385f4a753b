/**
 * The relational implementation of section 5.1 of the axis partitioning paper: a row for every node, with its place in
 * the pre/post plane, and a row for every cell of a grid over that plane that has a node in it.
 */
import { PathReaders } from '../reconstruct/gather/path-reader.js';
import { Reconstruct } from '../reconstruct/gather/reconstruct.js';
import type { Snapshot } from '../store/read/snapshot.js';
import type { Task } from '../vectors/task.js';
import { DOCUMENT, ELEMENT, KIND_NAMES, NAMESPACE, TEXT } from '../xml/node-kind.js';
import { inBatches, integerColumn, stringColumn, type Relation, type Row } from './relation.js';

const NODE_COLUMNS = [
  integerColumn('pre'),
  integerColumn('post'),
  integerColumn('par', false),
  integerColumn('part'),
  stringColumn('type'),
  stringColumn('name', false),
  stringColumn('value', false),
  stringColumn('uri', false),
  stringColumn('prefix', false),
  integerColumn('doc'),
  integerColumn('last_pre'),
];
const VALUE = NODE_COLUMNS.findIndex(({ name }) => name === 'value');

/** Cuts each of the plane's two dimensions into so many stretches. A cell's number is its place, row by row. */
class Grid {
  readonly #width: number;

  constructor(
    span: number,
    readonly partitions: number,
  ) {
    this.#width = Math.ceil(span / partitions);
  }

  partOf(pre: number, post: number): number {
    return Math.floor(pre / this.#width) * this.partitions + Math.floor(post / this.#width);
  }
}

/** Those that end before a node are those that start before its end, but for itself and its ancestors. */
function postOf(end: number, depth: number): number {
  return end - 1 - depth;
}

export function* nodeRelations(snapshot: Snapshot, partitions: number): Task<Relation[]> {
  const { size, kind, depth } = snapshot.summary;
  const grid = new Grid(snapshot.span, partitions);
  const parts = new Set<number>();
  let rowCount = 0;
  for (let path = 0; path < size; path++) {
    if (kind[path] === NAMESPACE) continue;
    const cursor = snapshot.newCursor(path);
    for (let ordinal = 0; ordinal < cursor.count; ordinal++) {
      parts.add(grid.partOf(cursor.pre(ordinal), postOf(cursor.end(ordinal), depth[path])));
      if (++rowCount % 4096 === 0) yield;
    }
  }
  const partRows = [...parts]
    .sort((a, b) => a - b)
    .map((part) => [part, Math.floor(part / partitions), part % partitions]);
  return [
    {
      name: 'node',
      columns: NODE_COLUMNS,
      references: [
        { column: 'par', tables: ['node'] },
        { column: 'part', tables: ['part'] },
      ],
      indexed: ['post', 'name'],
      rowCount,
      rows: () => inBatches(withElementValues(nodeRows(snapshot, grid))),
    },
    {
      name: 'part',
      columns: ['part', 'pre', 'post'].map((name) => integerColumn(name)),
      references: [],
      indexed: ['pre', 'post'],
      rowCount: parts.size,
      rows: () => inBatches(partRows),
    },
  ];
}

interface NodeRow {
  readonly row: Row;
  readonly kind: number;
  readonly pre: number;
  readonly end: number;
}

function* nodeRows(snapshot: Snapshot, grid: Grid): Generator<NodeRow> {
  const readers = new PathReaders(snapshot);
  const gatherer = new Reconstruct(readers);
  /** By depth: the `pre` of the latest node. */
  const open: number[] = [];
  for (let document = 0; document < snapshot.summary.count[0]; document++) {
    gatherer.start({ kind: 'nodes', length: 1, paths: Int32Array.of(0), ordinals: Int32Array.of(document) }, 0, 1);
    do {
      for (let slot = gatherer.from; slot < gatherer.to; slot++) {
        const { kind, depth, name, qualified, cursor } = readers.all[gatherer.readerIds[slot]];
        if (kind === NAMESPACE) continue;
        const ordinal = gatherer.ordinals[slot];
        const pre = (open[depth] = cursor.pre(ordinal));
        const end = cursor.end(ordinal);
        const post = postOf(end, depth);
        const isNamed = name.local !== '';
        const row = [
          pre,
          post,
          depth === 0 ? null : open[depth - 1],
          grid.partOf(pre, post),
          KIND_NAMES[kind],
          kind === DOCUMENT ? cursor.string(ordinal) : name.local || null,
          kind > ELEMENT ? cursor.string(ordinal) : null,
          isNamed ? name.uri : null,
          (qualified && cursor.prefix(ordinal)) || null,
          open[0],
          end - 1,
        ];
        yield { row, kind, pre, end };
      }
    } while (gatherer.advance());
  }
}

/** An element without child elements gets its text as its value. Giving all elements theirs would store text many times. */
function* withElementValues(nodes: Iterable<NodeRow>): Generator<Row> {
  /** An element that has had no child element so far, and the nodes in it. */
  let held: NodeRow[] = [];
  function* release(isLeaf: boolean): Generator<Row> {
    const texts = held.filter(({ kind }) => kind === TEXT);
    if (isLeaf) held[0].row[VALUE] = texts.map(({ row }) => row[VALUE]).join('');
    for (const { row } of held) yield row;
    held = [];
  }
  for (const node of nodes) {
    if (held.length > 0 && (node.kind === ELEMENT || node.pre >= held[0].end)) yield* release(node.pre >= held[0].end);
    if (node.kind === ELEMENT || held.length > 0) held.push(node);
    else yield node.row;
  }
  if (held.length > 0) yield* release(true);
}
