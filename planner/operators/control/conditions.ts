/** Operators whose value is a truth or a count. An operand runs on the rows that reach it, so it raises no other errors. */
import { bytes, indexesOf } from '../../../basics/typed-arrays.js';
import { booleanColumn, singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { numberVector } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import { booleanResult } from '../../../xquery/functions/arguments.js';
import { xsBoolean, xsInteger, type Sequence } from '../../../xquery/model/item.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import { selectsPosition } from '../../algebra/semantics.js';
import type { Physical, PhysicalOf } from '../../physical/plan.js';
import { Operator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { lengthOf, truthOfValue, type Value } from '../rows/value.js';
import { RangeOperator } from '../values/range.js';
import { StrictOperator } from '../values/strict.js';

abstract class BooleanOperator<Plan extends Physical> extends Operator<Plan> {
  abstract override test(frame: Frame): Task<Uint8Array>;

  *evaluate(frame: Frame): Task<Column> {
    return booleanColumn(yield* this.test(frame));
  }

  /** `at` is the place of the operand that gave the value. */
  protected truthOf(value: Value, at: number): boolean {
    this.run.at = at;
    return truthOfValue(this.run.snapshot, value);
  }
}

export class NotOperator extends BooleanOperator<PhysicalOf<'not'>> {
  readonly #operand = this.builder.build(this.plan.operand);

  *test(frame: Frame): Task<Uint8Array> {
    const values = yield* this.#operand.test(frame);
    const out = bytes(values.length);
    for (let i = 0; i < out.length; i++) out[i] = values[i] ^ 1;
    return out;
  }

  override value(row: Row): Outcome {
    const value = this.#operand.value(row);
    return value === null ? this.run.machine.later(this, this.#negate, null, null) : this.#negate(value);
  }

  #negate(value: Value): Value {
    return xsBoolean(!this.truthOf(value, this.plan.operand.at));
  }
}

/** `and` and `or`. A row goes on to the next operand for as long as it is undecided. */
export class ConnectiveOperator extends BooleanOperator<PhysicalOf<'connective'>> {
  readonly #operands = this.plan.operands.map((operand) => this.builder.build(operand));
  readonly #undecided = this.plan.operator === 'and';

  *test(frame: Frame): Task<Uint8Array> {
    const undecided = Number(this.#undecided);
    const out = bytes(frame.rows).fill(undecided);
    for (const operand of this.#operands) {
      const rows = indexesOf(out, undecided);
      if (rows.length === 0) break;
      const values = yield* operand.test(frame.select(rows));
      for (let i = 0; i < rows.length; i++) out[rows[i]] = values[i];
    }
    return out;
  }

  override value(row: Row): Outcome {
    return this.#decide(xsBoolean(this.#undecided), row, 0);
  }

  /** `value` is that of the operand before `index`. */
  #decide(value: Outcome, row: Row, index: number): Outcome {
    for (; value !== null; value = this.#operands[index++].value(row)) {
      const truth = this.truthOf(value, this.plan.operands[Math.max(0, index - 1)].at);
      if (truth !== this.#undecided || index === this.#operands.length) return xsBoolean(truth);
    }
    return this.run.machine.later(this, this.#decide, row, index);
  }
}

export class ExistsOperator extends BooleanOperator<PhysicalOf<'exists'>> {
  readonly #input = this.builder.build(this.plan.input);

  *test(frame: Frame): Task<Uint8Array> {
    if (this.run.switches.has('early-aggregates')) return yield* this.#input.exists(frame);
    return Uint8Array.from(yield* this.#input.count(frame), (count) => Number(count > 0));
  }

  override value(row: Row): Outcome {
    if (!isCheapToList(this.plan.input)) return super.value(row);
    const value = this.#input.value(row);
    return value === null ? this.run.machine.later(null, hasItems, null, null) : hasItems(value);
  }
}

export class CountOperator extends Operator<PhysicalOf<'count'>> {
  readonly #range = this.plan.input.kind === 'range' ? new RangeOperator(this.plan.input, this.builder) : null;
  readonly #input = this.#range ?? this.builder.build(this.plan.input);

  *evaluate(frame: Frame): Task<Column> {
    if (this.#range) return yield* this.#range.exactCount(frame);
    return singleColumn(numberVector('integers', yield* this.#input.count(frame)));
  }

  override value(row: Row): Outcome {
    if (!isCheapToList(this.plan.input)) return super.value(row);
    const value = this.#input.value(row);
    return value === null ? this.run.machine.later(null, countItems, null, null) : countItems(value);
  }
}

/** The others can tell their size without making their items. */
function isCheapToList({ kind }: Physical): boolean {
  return kind !== 'range' && kind !== 'merge' && kind !== 'join' && kind !== 'flwor';
}

function hasItems(value: Value): Value {
  return xsBoolean(lengthOf(value) > 0);
}

function countItems(value: Value): Value {
  return xsInteger(lengthOf(value));
}

/** A predicate whose value may be a number, which is then compared with the position. */
export class TruthOperator extends StrictOperator<PhysicalOf<'truth'>> {
  protected onSequences([value, [position]]: Sequence[]): Sequence {
    return booleanResult(selectsPosition(value, (position as Atomic).value as number, this.run.context));
  }
}
