/** Turns a table of nodes in document order into per-path blocks, packed records and directory entries. */
import { ELEMENT } from '../../../xml/node-kind.js';
import { ByteWriter } from '../bytes.js';
import { encodeDirectory } from '../directory.js';
import { hasSubtree } from '../id-block.js';
import { END, FIELDS, LABEL, PRE, VALUE_END, type NodeTable } from './node-table.js';
import { RecordPacker } from './record-packer.js';
import type { BlockSizes, NewSegment, SegmentInfo } from '../segment.js';
import { ValueEncoder } from './value-encoder.js';

/** A segment's own numbering of its paths. The root is 0. */
export interface LocalPaths {
  readonly size: number;
  readonly parent: Int32Array;
  readonly kind: Uint8Array;
}

/** A segment but for its place in a store. The columns are by local path. It survives a structured clone. */
export interface EncodedBlocks {
  /** From record 1 on, all in one buffer. */
  readonly records: readonly Uint8Array<ArrayBuffer>[];
  readonly entries: Uint8Array;
  /** -1 for a path with no nodes. */
  readonly entryOffset: Int32Array;
  readonly count: Int32Array;
  /** A parent from an earlier segment counts as a holder, whatever it held there. */
  readonly holders: Int32Array;
  /** The numbers of the path's first and last node in the table. */
  readonly first: Int32Array;
  readonly last: Int32Array;
}

/** Adds the two copies of the directory, once the paths have their keys. */
export function completeSegment(
  blocks: EncodedBlocks,
  keys: Int32Array,
  place: Pick<SegmentInfo, 'id' | 'base' | 'end' | 'openEnds'>,
): NewSegment {
  const directory = encodeDirectory(keys, blocks.holders, blocks.entryOffset, blocks.entries);
  const records = [directory, ...blocks.records, directory];
  const bytes = records.reduce((sum, record) => sum + record.length, 0);
  return { info: { ...place, records: records.length, bytes, documents: blocks.count[0] }, records };
}

export class BlockEncoder {
  readonly #nodes: NodeTable;
  readonly #sizes: BlockSizes;
  readonly #packer: RecordPacker;
  readonly #values: ValueEncoder;
  readonly #entries = new ByteWriter();
  /** The nodes' numbers, by path and then in document order. */
  #order = new Int32Array(0);

  constructor(nodes: NodeTable, sizes: BlockSizes) {
    this.#nodes = nodes;
    this.#sizes = sizes;
    this.#packer = new RecordPacker(sizes.recordBytes);
    this.#values = new ValueEncoder(nodes.values, sizes.blockNodes);
  }

  /** The records go into `spare` if they fit. */
  encode(paths: LocalPaths, spare?: ArrayBuffer): EncodedBlocks {
    const count = new Int32Array(paths.size);
    const holders = new Int32Array(paths.size);
    const last = new Int32Array(paths.size).fill(-1);
    countNodes(this.#nodes.paths.subarray(0, this.#nodes.count), paths.parent, count, holders, last);
    const starts = this.#sortByPath(count);
    const first = new Int32Array(paths.size);
    const entryOffset = new Int32Array(paths.size).fill(-1);
    const entries = this.#entries;
    entries.length = 0;
    for (let path = 0; path < paths.size; path++) {
      if (count[path] === 0) continue;
      first[path] = this.#order[starts[path]];
      entryOffset[path] = entries.length;
      for (let from = starts[path], stop = from + count[path]; from < stop;) {
        from = this.#encodeBlock(paths.kind[path], from, stop, count[path] === 1);
      }
      entries.reserve(1);
      entries.varint(0);
    }
    const entryBytes = new Uint8Array(entries.bytes.subarray(0, entries.length));
    return { records: this.#packer.take(spare), entries: entryBytes, entryOffset, count, holders, first, last };
  }

  /** A counting sort into `#order`. Returns where each path starts there. */
  #sortByPath(count: Int32Array): Int32Array {
    const { paths, count: nodes } = this.#nodes;
    if (this.#order.length < nodes) this.#order = new Int32Array(paths.length);
    const starts = new Int32Array(count.length);
    for (let path = 0, total = 0; path < count.length; path++) starts[path] = total += count[path];
    scatter(paths, nodes, starts, this.#order);
    return starts;
  }

  /**
   * Encodes as many nodes from `from` on as fit a block, and returns where the next block starts.
   * A short value that is `lone` on its path gets no synopsis, which would be as dear to read as the value.
   */
  #encodeBlock(kind: number, from: number, stop: number, lone: boolean): number {
    const packer = this.#packer;
    let to = Math.min(stop, from + this.#sizes.blockNodes);
    if (kind !== ELEMENT) {
      to = this.#collectValues(from, to);
      this.#values.writeValues(packer.values.out);
      if (!(lone && this.#values.isShort)) this.#values.writeSynopsis(packer.synopses.out);
    }
    const labelled = this.#writeSteps(from, to);
    if (hasSubtree(kind)) this.#writeSizes(from, to);
    if (labelled) this.#writeLabels(from, to);
    this.#writeEntry(from, to);
    return to;
  }

  #collectValues(from: number, to: number): number {
    const nodes = this.#nodes;
    const order = this.#order;
    const values = this.#values;
    let room = this.#sizes.blockBytes;
    values.begin(to - from);
    for (let i = from; i < to; i++) {
      const start = nodes.valueStart(order[i]);
      const end = nodes.fields[order[i] * FIELDS + VALUE_END];
      room -= end - start;
      if (room < 0 && i > from) return i;
      values.add(start, end);
    }
    return to;
  }

  /** Tells whether any of the nodes has a label. */
  #writeSteps(from: number, to: number): boolean {
    const { out } = this.#packer.ids;
    const { fields } = this.#nodes;
    const order = this.#order;
    out.reserve((to - from) * 5);
    let previous = fields[order[from] * FIELDS + PRE];
    let labels = fields[order[from] * FIELDS + LABEL];
    for (let i = from + 1; i < to; i++) {
      const at = order[i] * FIELDS;
      out.varint(fields[at + PRE] - previous);
      previous = fields[at + PRE];
      labels |= fields[at + LABEL];
    }
    return labels !== 0;
  }

  #writeSizes(from: number, to: number): void {
    const { out } = this.#packer.ids;
    const { fields } = this.#nodes;
    const order = this.#order;
    out.reserve((to - from) * 5);
    for (let i = from; i < to - 1; i++) out.varint(fields[order[i] * FIELDS + END] - fields[order[i] * FIELDS + PRE]);
  }

  #writeLabels(from: number, to: number): void {
    const { out } = this.#packer.ids;
    const { fields, labels } = this.#nodes;
    const order = this.#order;
    for (let next = from; from < to; from = next) {
      const label = fields[order[from] * FIELDS + LABEL];
      while (next < to && fields[order[next] * FIELDS + LABEL] === label) next++;
      out.reserve(5);
      out.varint(next - from);
      out.string(labels[label]);
    }
  }

  #writeEntry(from: number, to: number): void {
    const { fields } = this.#nodes;
    const entries = this.#entries;
    const packer = this.#packer;
    const firstPre = fields[this.#order[from] * FIELDS + PRE];
    const lastPre = fields[this.#order[to - 1] * FIELDS + PRE];
    const lastEnd = fields[this.#order[to - 1] * FIELDS + END];
    entries.reserve(70);
    entries.varint(to - from);
    entries.varint(firstPre);
    entries.varint(lastPre - firstPre);
    entries.varint(lastEnd < 0 ? 0 : lastEnd - lastPre);
    if (lastEnd < 0) entries.varint(-1 - lastEnd);
    packer.place(packer.ids, entries);
    packer.place(packer.values, entries);
    packer.place(packer.synopses, entries);
  }
}

/** A node's parent is the latest node of the parent path, so a parent is a new holder if it follows the last child. */
function countNodes(
  pathOfNode: Int32Array,
  parent: Int32Array,
  count: Int32Array,
  holders: Int32Array,
  last: Int32Array,
): void {
  for (let node = 0; node < pathOfNode.length; node++) {
    const path = pathOfNode[node];
    // The root is its own parent here, which makes each document a holder.
    if (last[parent[path]] >= last[path]) holders[path]++;
    count[path]++;
    last[path] = node;
  }
}

/** Takes the end of each path's range in `positions`, and leaves its start. */
function scatter(pathOfNode: Int32Array, nodes: number, positions: Int32Array, order: Int32Array): void {
  for (let node = nodes - 1; node >= 0; node--) order[--positions[pathOfNode[node]]] = node;
}
