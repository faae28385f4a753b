/** One tuple, as plain values. It and a frame of one row can each stand for the other. */
import { Frame } from '../../../vectors/frame.js';
import { columnOfValue, valueOfRow, type Value } from './value.js';

/** Numbers the variables of one function, or of the query's body, so that a row is a short array. */
export class Slots {
  readonly #indexes = new Map<number, number>();

  get size(): number {
    return this.#indexes.size;
  }

  has(variable: number): boolean {
    return this.#indexes.has(variable);
  }

  of(variable: number): number {
    let index = this.#indexes.get(variable);
    if (index === undefined) this.#indexes.set(variable, (index = this.#indexes.size));
    return index;
  }
}

export class Row {
  readonly values: (Value | undefined)[];

  constructor(
    private readonly slots: Slots,
    /** The calls of declared functions that are under way. */
    readonly depth: number,
    /** The variables that it does not bind are those of this row of this frame. */
    private readonly outer: Frame,
    /** Whoever changes it must clear the values that it changes. */
    public outerRow: number,
  ) {
    this.values = new Array<undefined>(slots.size);
  }

  static inFrame(slots: Slots, frame: Frame, row: number): Row {
    return new Row(slots, frame.depth, frame, row);
  }

  /** For a variable that has no value in `values` yet. */
  fetch(variable: number): Value {
    const { outer } = this;
    return (this.values[this.slots.of(variable)] ??= valueOfRow(
      outer.workspace.snapshot,
      outer.lookup(variable),
      this.outerRow,
    ));
  }

  /** For an operator that works on batches. It is valid until the row's variables change. */
  toFrame(): Frame {
    const { workspace, batch } = this.outer;
    const frame = new Frame(workspace, 1, batch);
    frame.depth = this.depth;
    frame.outside = (variable) => columnOfValue(workspace.snapshot, this.fetch(variable));
    return frame;
  }
}
