/**
 * The baseline of the paper's section 5.3: all IDs with one tag in a single sequence, whatever their path. A step must
 * scan all of it, and knows only each node's ID and depth.
 */
import type { Column, NodeVector } from '../../reconstruct/vector.js';
import { doubles, ints } from '../batches/arrays.js';
import { denseColumn } from '../batches/column.js';
import { NodeVectorBuilder } from '../batches/node-vector-builder.js';
import { lowerBound, type StoreView } from './axis-paths.js';
import { SetReader } from './merge.js';
import { oneRun } from './runs.js';

export class TagPartition {
  readonly #nodes: NodeVector;
  readonly #pres: Float64Array;

  static serves(axis: string): boolean {
    return axis === 'child' || axis === 'attribute' || axis === 'descendant' || axis === 'descendant-attribute';
  }

  constructor(
    private readonly view: StoreView,
    paths: Int32Array,
  ) {
    const { snapshot, summary } = view;
    const whole = [...paths].filter((path) => path > 0).map((path) => [path, oneRun(0, summary.count[path])] as const);
    const reader = new SetReader(snapshot, new Map(whole));
    const nodes = (this.#nodes = reader.next(reader.remaining));
    this.#pres = doubles(nodes.length);
    for (let i = 0; i < nodes.length; i++) this.#pres[i] = snapshot.cursor(nodes.paths[i]).pre(nodes.ordinals[i]);
  }

  join(contexts: NodeVector, axis: string, admit: (size: number) => void): Column {
    const { snapshot, summary } = this.view;
    const { paths, ordinals } = this.#nodes;
    const anyDepth = axis.startsWith('descendant');
    const out = new NodeVectorBuilder(contexts.length, admit);
    const offsets = ints(contexts.length + 1);
    for (let row = 0; row < contexts.length; row++) {
      const cursor = snapshot.cursor(contexts.paths[row]);
      const depth = summary.depth[contexts.paths[row]] + 1;
      const end = cursor.end(contexts.ordinals[row]);
      for (
        let i = lowerBound(this.#pres, cursor.pre(contexts.ordinals[row]) + 1);
        i < paths.length && this.#pres[i] < end;
        i++
      ) {
        if (anyDepth || summary.depth[paths[i]] === depth) out.push(paths[i], ordinals[i]);
      }
      offsets[row + 1] = out.length;
    }
    return denseColumn(out.build(), offsets);
  }
}
