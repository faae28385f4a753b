/** `a, b`. */
import { concatRows } from '../../../vectors/column-builder.js';
import type { Frame } from '../../../vectors/frame.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { evaluateAll, StreamingOperator, type Consumer } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { appendValue, NOTHING, type Value } from '../rows/value.js';

export class SequenceOperator extends StreamingOperator<PhysicalOf<'sequence'>> {
  readonly #items = this.plan.items.map((item) => this.builder.build(item));

  *evaluate(frame: Frame): Task<Column> {
    const columns = yield* evaluateAll(this.#items, frame);
    this.run.at = this.plan.at;
    return concatRows(frame, columns);
  }

  override *stream(frame: Frame, consume: Consumer): Task<boolean> {
    for (const item of this.#items) if (yield* item.stream(frame, consume)) return true;
    return false;
  }

  override value(row: Row): Outcome {
    return this.#appendFrom(NOTHING, row, 0);
  }

  #appendFrom(all: Value, row: Row, index: number): Outcome {
    const { snapshot, machine } = this.run;
    for (; index < this.#items.length; index++) {
      const value = this.#items[index].value(row);
      if (value === null) return machine.later(this, this.#resume, all, { row, index });
      all = appendValue(snapshot, all, value);
    }
    return all;
  }

  #resume(value: Value, all: Value, { row, index }: { row: Row; index: number }): Outcome {
    return this.#appendFrom(appendValue(this.run.snapshot, all, value), row, index + 1);
  }

  override emit(row: Row): Outcome {
    return this.#emitFrom(NOTHING, row, 0);
  }

  #emitFrom(_: Value, row: Row, index: number): Outcome {
    const items = this.#items;
    for (; index < items.length - 1; index++) {
      if (items[index].emit(row) === null) return this.run.machine.later(this, this.#emitFrom, row, index + 1);
    }
    return items[index].emit(row);
  }
}
