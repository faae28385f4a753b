/**
 * Subtrees that come out of order, as after a sort or a join. Gathering them as they come jumps about on every path
 * below them, and most of the time goes to cache misses. So a batch is printed in stored order to a scratch buffer,
 * each node once, and then copied out in the order that was asked for.
 */
import { viewOf } from '../../store/segments/bytes.js';
import type { Summary } from '../../summary/summary.js';
import type { NodeVector } from '../../vectors/vector.js';
import { ByteOutput } from '../bytes/byte-output.js';
import type { ByteSource } from '../bytes/words.js';
import { printThresholds } from '../thresholds.js';
import { VectorPrinter } from '../writer.js';
import { Markup } from './markup.js';
import type { XmlContext } from './xmlize.js';

/** One item in this many has to step back on its path. */
const DISORDER = 32;

export function isScrambled({ end }: Summary, { length, paths, ordinals }: NodeVector): boolean {
  if (length < printThresholds.itemsWorthReordering) return false;
  let stepsBack = 0;
  for (let index = 1; index < length; index++) {
    const path = paths[index];
    if (ordinals[index] < ordinals[index - 1] && path === paths[index - 1] && end[path] - path > 2) stepsBack++;
  }
  return stepsBack * DISORDER > length;
}

/** Only for places where no namespace is in scope, since the scratch buffer has none. */
export class ReorderedPrinter extends VectorPrinter {
  readonly #context: XmlContext;
  readonly #nodes: NodeVector;
  readonly #scratch: ByteSource;
  /** Where each item lies in the scratch buffer. It ends at 0 if it is not there. */
  readonly #starts: Int32Array;
  readonly #ends: Int32Array;

  constructor(context: XmlContext, nodes: NodeVector) {
    super(context.markup.output);
    this.#context = context;
    this.#nodes = nodes;
    this.#starts = new Int32Array(nodes.length);
    this.#ends = new Int32Array(nodes.length);
    const bytes = this.#printInStoredOrder();
    this.#scratch = { bytes, view: viewOf(bytes) };
  }

  protected begin(): void {
    this.#context.markup.beginItem(false);
  }

  protected item(index: number): boolean {
    if (this.#ends[index] === 0) return this.#context.tagger().print(this.#nodes, index, index + 1);
    this.output.copy(this.#scratch, this.#starts[index], this.#ends[index]);
    return true;
  }

  #printInStoredOrder(): Buffer {
    const { length, paths, ordinals } = this.#nodes;
    const compare = (a: number, b: number): number => paths[a] - paths[b] || ordinals[a] - ordinals[b];
    const order = paths.map((_, index) => index).sort(compare);
    const sorted = { ...this.#nodes, paths: order.map((at) => paths[at]), ordinals: order.map((at) => ordinals[at]) };
    const output = new ByteOutput();
    const tagger = this.#context.newTagger(new Markup(output));
    let start = 0;
    for (let rank = 0; rank < length && output.length < printThresholds.reorderedBytes; rank++) {
      if (rank === 0 || compare(order[rank - 1], order[rank]) !== 0) {
        start = output.length;
        for (; !tagger.print(sorted, rank, length); output.due = false) {
          if (output.length >= printThresholds.reorderedBytes) return output.all();
        }
      }
      this.#starts[order[rank]] = start;
      this.#ends[order[rank]] = output.length;
    }
    return output.all();
  }
}
