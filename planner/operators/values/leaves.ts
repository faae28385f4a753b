/** Constants and variables. */
import { TwigError } from '../../../errors.js';
import { constantColumn, rowOf } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { vectorOf } from '../../../vectors/items.js';
import { finished, type Task } from '../../../vectors/task.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { Operator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { valueOfRow, type Value } from '../rows/value.js';

export class ConstantOperator extends Operator<PhysicalOf<'constant'>> {
  #vector: Vector | null = null;
  #value: Value | null = null;

  #items(): Vector {
    return (this.#vector ??= vectorOf(this.run.snapshot, this.plan.value));
  }

  evaluate(frame: Frame): Task<Column> {
    return finished(constantColumn(this.#items(), frame.rows));
  }

  override value(): Value {
    return (this.#value ??= valueOfRow(this.run.snapshot, constantColumn(this.#items(), 1), 0));
  }
}

export class VariableOperator extends Operator<PhysicalOf<'variable'>> {
  readonly #slot = this.builder.slots.of(this.plan.id);

  evaluate(frame: Frame): Task<Column> {
    return finished(frame.lookup(this.plan.id));
  }

  override value(row: Row): Value {
    return row.values[this.#slot] ?? row.fetch(this.plan.id);
  }
}

/** A variable of the prolog, which is computed when first used. */
export class GlobalOperator extends Operator<PhysicalOf<'global'>> {
  #value: Value | null = null;

  *evaluate(frame: Frame): Task<Column> {
    const { run } = this;
    const declared = this.builder.declaredVariable(this.plan.slot);
    run.at = this.plan.at;
    if (declared.value === null) throw new TwigError('XQDY0054', `The variable $${declared.name} depends on itself.`);
    if (declared.value === undefined) {
      declared.value = null;
      try {
        declared.value = rowOf((yield declared.operator.evaluate(run.top)) as Column, 0);
      } catch (error) {
        declared.value = undefined;
        run.uncatchable.add(error);
        throw error;
      }
    }
    return constantColumn(declared.value, frame.rows);
  }

  override value(row: Row): Outcome {
    return this.#value ?? (this.#value = super.value(row));
  }
}
