/**
 * SortedOuterUnion, the baseline for `Reconstruct`. It materialises a batch of results whole: the tuples of each path
 * are joined with each child path, all tuples go into one union, and sorting that by result and ID gives document
 * order. Memory grows with the batch, and nothing is written until all of it has been read.
 */
import type { NodeVector } from '../../vectors/vector.js';
import { ELEMENT } from '../../xml/node-kind.js';
import { NO_SLOTS, type Gatherer } from './gatherer.js';
import type { PathReader, PathReaders } from './path-reader.js';

/** Nodes of one path, each with the result that it belongs to. */
interface Relation {
  readonly reader: PathReader;
  readonly items: number[];
  readonly ordinals: number[];
}

export class SortedOuterUnion implements Gatherer {
  readerIds = NO_SLOTS;
  ordinals = NO_SLOTS;
  from = 0;
  to = 0;

  readonly #readers: PathReaders;
  #nodes: NodeVector | null = null;
  #firstItem = 0;
  /** The first slot of each materialised item, and the end of the last. */
  #starts = NO_SLOTS;

  constructor(readers: PathReaders) {
    this.#readers = readers;
  }

  start(nodes: NodeVector, index: number, limit: number): void {
    if (nodes !== this.#nodes || index < this.#firstItem || index - this.#firstItem >= this.#starts.length - 1) {
      this.#nodes = nodes;
      this.#firstItem = index;
      this.#sortUnion(this.#outerJoins(nodes, index, limit), limit - index);
    }
    this.from = this.#starts[index - this.#firstItem];
    this.to = this.#starts[index - this.#firstItem + 1];
  }

  advance(): boolean {
    return false;
  }

  #outerJoins(nodes: NodeVector, from: number, to: number): Relation[] {
    const roots = new Map<number, Relation>();
    for (let index = from; index < to; index++) {
      const path = nodes.paths[index];
      if (path < 0) continue;
      let root = roots.get(path);
      if (!root) roots.set(path, (root = { reader: this.#readers.of(path), items: [], ordinals: [] }));
      root.items.push(index - from);
      root.ordinals.push(nodes.ordinals[index]);
    }
    const relations = [...roots.values()];
    for (const parents of relations) {
      if (parents.reader.kind > ELEMENT) continue;
      const pres = parents.ordinals.map((ordinal) => parents.reader.cursor.pre(ordinal));
      const ends = parents.ordinals.map((ordinal) => parents.reader.cursor.end(ordinal));
      const least = pres.reduce((a, b) => Math.min(a, b));
      const greatest = ends.reduce((a, b) => Math.max(a, b));
      for (const child of parents.reader.children(least, greatest)) {
        const joined = structuralJoin(parents.items, pres, ends, child);
        if (joined.items.length > 0) relations.push(joined);
      }
    }
    return relations;
  }

  #sortUnion(relations: readonly Relation[], itemCount: number): void {
    const size = relations.reduce((sum, { items }) => sum + items.length, 0);
    const items = new Int32Array(size);
    const pres = new Float64Array(size);
    const readerIds = new Int32Array(size);
    const ordinals = new Int32Array(size);
    const starts = new Int32Array(itemCount + 1);
    let tuple = 0;
    for (const relation of relations) {
      for (let at = 0; at < relation.items.length; at++, tuple++) {
        items[tuple] = relation.items[at];
        ordinals[tuple] = relation.ordinals[at];
        pres[tuple] = relation.reader.cursor.pre(ordinals[tuple]);
        readerIds[tuple] = relation.reader.id;
        starts[items[tuple] + 1]++;
      }
    }
    for (let item = 0; item < itemCount; item++) starts[item + 1] += starts[item];
    const order = items.map((_, at) => at).sort((a, b) => items[a] - items[b] || pres[a] - pres[b]);
    this.readerIds = order.map((at) => readerIds[at]);
    this.ordinals = order.map((at) => ordinals[at]);
    this.#starts = starts;
  }
}

function structuralJoin(items: number[], pres: number[], ends: number[], child: PathReader): Relation {
  const { cursor } = child;
  const joined: Relation = { reader: child, items: [], ordinals: [] };
  for (let at = 0; at < items.length; at++) {
    for (let ordinal = cursor.seek(pres[at]); ordinal < cursor.count && cursor.pre(ordinal) < ends[at]; ordinal++) {
      joined.items.push(items[at]);
      joined.ordinals.push(ordinal);
    }
  }
  return joined;
}
