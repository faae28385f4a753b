/** The part of a window clause's input that is still needed. Items are named by their index in the whole input. */
import { doubles, ints } from '../../../../basics/typed-arrays.js';
import { columnOf, singleColumn } from '../../../../vectors/column.js';
import type { Frame } from '../../../../vectors/frame.js';
import { slice, concat, take, NO_ITEMS, numberVector } from '../../../../vectors/reshape.js';
import type { Vector, Column } from '../../../../vectors/vector.js';
import { checkSequenceLength } from '../../../../xquery/model/limits.js';
import { NO_VARIABLE } from '../../../algebra/plan.js';
import type { Run } from '../../run.js';

export class HeldItems {
  /** Whether the input has ended. */
  isComplete = false;
  #items: Vector = NO_ITEMS;
  #dropped = 0;
  #arrived: Vector[] = [];
  #arrivedLength = 0;

  constructor(private readonly run: Run) {}

  /** The end of the items that a condition can be asked about, which needs the item after each. */
  get known(): number {
    return this.#dropped + this.#items.length - (this.isComplete ? 0 : 1);
  }

  /** Returns how many items have arrived since the last `update`. */
  add(batch: Vector): number {
    this.#arrived.push(batch);
    return (this.#arrivedLength += batch.length);
  }

  /** Takes in what has arrived, and lets go of the items before the one that precedes `first`. */
  update(first: number): void {
    const from = Math.max(this.#dropped, first - 1);
    const kept = slice(this.#items, from - this.#dropped, this.#items.length);
    checkSequenceLength(kept.length + this.#arrivedLength);
    this.#items = concat(this.run.snapshot, [kept, ...this.#arrived]);
    this.#dropped = from;
    this.#arrived = [];
    this.#arrivedLength = 0;
  }

  /** For each row, the items from `firsts[row] + shift` to `lasts[row] + shift`, as far as there are any. */
  column(firsts: readonly number[], lasts: readonly number[], shift = 0): Column {
    const [starts, ends] = [ints(firsts.length), ints(firsts.length)];
    const offset = shift - this.#dropped;
    for (let row = 0; row < starts.length; row++) {
      starts[row] = Math.max(0, firsts[row] + offset);
      ends[row] = Math.min(this.#items.length, lasts[row] + offset + 1);
    }
    return columnOf(this.#items, starts, ends);
  }

  /** Binds the variables of a start or an end that is, in each row, at the given item. */
  bindEdge(frame: Frame, [item, position, previous, next]: readonly number[], indexes: readonly number[]): void {
    if (item !== NO_VARIABLE) frame.bind(item, singleColumn(take(this.#items, this.column(indexes, indexes).starts)));
    if (previous !== NO_VARIABLE) frame.bind(previous, this.column(indexes, indexes, -1));
    if (next !== NO_VARIABLE) frame.bind(next, this.column(indexes, indexes, 1));
    if (position === NO_VARIABLE) return;
    const positions = doubles(indexes.length);
    for (let row = 0; row < positions.length; row++) positions[row] = indexes[row] + 1;
    frame.bind(position, singleColumn(numberVector('integers', positions)));
  }
}
