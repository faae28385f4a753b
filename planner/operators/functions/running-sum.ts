/** The commonest step of a fold, `$accumulator + $number`, on an array of numbers. */
import { allRowsHave, compact } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import type { Task } from '../../../vectors/task.js';
import { matchesType } from '../../../xquery/casting/sequence-type.js';
import { xsDouble, xsInteger } from '../../../xquery/model/item.js';
import type { SequenceType } from '../../../xquery/model/sequence-type.js';
import { XS_DOUBLE, XS_INTEGER } from '../../../xquery/types/atomic-type.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import type { Physical, PhysicalOf } from '../../physical/plan.js';
import type { Builder, Operator } from '../operator.js';
import type { Value } from '../rows/value.js';
import type { Run } from '../run.js';
import { doublesOf } from '../values/folds.js';

export class RunningSum {
  private constructor(
    private readonly run: Run,
    private readonly addend: Operator,
    /** Those that the step checks of the accumulator and of the sum. */
    private readonly types: readonly SequenceType[],
  ) {}

  /** Null for any other step. */
  static of({ step, accumulator }: PhysicalOf<'fold'>, builder: Builder): RunningSum | null {
    const { run } = builder;
    const types: SequenceType[] = [];
    const unchecked = (plan: Physical): Physical => {
      if (plan.kind !== 'check') return plan;
      types.push(plan.type);
      return unchecked(plan.operand);
    };
    const sum = unchecked(step);
    if (sum.kind !== 'arithmetic' || sum.operator !== '+' || !run.kernels || run.module.xpath1) return null;
    const isAddend = (plan: Physical): boolean =>
      plan.kind === 'constant' || (plan.kind === 'variable' && plan.id !== accumulator);
    const [own, addend] = isAddend(sum.right) ? [unchecked(sum.left), sum.right] : [unchecked(sum.right), sum.left];
    const fits = own.kind === 'variable' && own.id === accumulator && isAddend(addend);
    return fits ? new RunningSum(run, builder.build(addend), types) : null;
  }

  /** Adds each row to `results[owners[row]]` for as long as those are plain numbers, and returns the next row. */
  *add(frame: Frame, owners: Int32Array, results: Value[]): Task<number> {
    const column = yield* this.addend.evaluate(frame);
    if (!allRowsHave(column, 1, 1)) return 0;
    const { vector } = compact(column, frame);
    const integers = vector.kind === 'integers';
    const values = integers ? vector.values : doublesOf(this.run, vector);
    let row = 0;
    while (values && row < frame.rows) {
      const owner = owners[row];
      const before = results[owner];
      if (!this.#isPlain(before)) break;
      const isExact = integers && before.type === XS_INTEGER;
      let [sum, end] = [before.value as number, row];
      for (; end < frame.rows && owners[end] === owner; end++) {
        sum += values[end];
        if (isExact && !Number.isSafeInteger(sum)) return row;
      }
      const after = isExact ? xsInteger(sum) : xsDouble(sum);
      if (!this.#isPlain(after)) break;
      results[owner] = after;
      row = end;
    }
    return row;
  }

  /** Whether it is a double or a small integer that passes the checks as it is. */
  #isPlain(value: Value): value is Atomic {
    if (!(value instanceof Atomic) || typeof value.value !== 'number') return false;
    return (
      (value.type === XS_DOUBLE || value.type === XS_INTEGER) && this.types.every((type) => matchesType([value], type))
    );
  }
}
