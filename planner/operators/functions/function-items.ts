/** The operators that make function items. */
import { repeatsRow, singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemVector } from '../../../vectors/reshape.js';
import type { Column } from '../../../vectors/vector.js';
import type { Sequence } from '../../../xquery/model/item.js';
import { partiallyApply } from '../../../xquery/operators/dynamic-calls.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { valueOfRow, valueOfSequence, type Value } from '../rows/value.js';
import { StrictOperator } from '../values/strict.js';
import { Closure, type ClosureCode } from './closure.js';

export class ClosureOperator extends StrictOperator<PhysicalOf<'closure'>> {
  readonly #code: ClosureCode = {
    run: this.run,
    plan: this.plan,
    callee: () => this.builder.declaredFunction(this.plan.index),
  };

  protected onSequences(captured: Sequence[]): Sequence {
    return [this.onValues(captured.map(valueOfSequence))];
  }

  protected override onValues(captured: readonly Value[]): Closure {
    return new Closure(this.#code, captured);
  }

  /** A captured sequence stays in its vector. */
  protected override onColumns(frame: Frame, columns: readonly Column[]): Column {
    const { snapshot } = this.run;
    const closures: Closure[] = [];
    for (let row = 0; row < frame.rows; row++) {
      const repeats = row > 0 && columns.every((column) => repeatsRow(column, row));
      closures.push(
        repeats ? closures[row - 1] : this.onValues(columns.map((column) => valueOfRow(snapshot, column, row))),
      );
    }
    return singleColumn(itemVector(closures));
  }
}

export class PartialOperator extends StrictOperator<PhysicalOf<'partial'>> {
  protected onSequences([target, ...fixed]: Sequence[]): Sequence {
    return [partiallyApply(target, this.plan.isOpen, fixed)];
  }
}
