/** Arithmetic on two columns: on typed arrays for doubles and small integers, and by the library for all else. */
import { doubles, ints, part } from '../../../basics/typed-arrays.js';
import { allRowsHave, commonRows, denseColumn, trim } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { numberVector } from '../../../vectors/reshape.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import { xsInteger, type Sequence } from '../../../xquery/model/item.js';
import type { ArithmeticOperator } from '../../../xquery/operators/arithmetic-operator.js';
import { arithmetic, doubleArithmetic } from '../../../xquery/operators/arithmetic.js';
import { XS_INTEGER } from '../../../xquery/types/atomic-type.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import { calculate } from '../../algebra/semantics.js';
import type { PhysicalOf } from '../../physical/plan.js';
import type { Row } from '../rows/row.js';
import type { Value } from '../rows/value.js';
import type { Run } from '../run.js';
import { areNumeric, areTextual, areUntyped, atomizeColumn, numbersOf, numberSyntax } from './atomize.js';
import { StrictOperator } from './strict.js';

type Arithmetic = PhysicalOf<'arithmetic'>;

export class ArithmeticsOperator extends StrictOperator<Arithmetic> {
  protected onSequences([left, right]: Sequence[]): Sequence {
    return calculate(this.plan.operator, left, right, this.run.module.xpath1, this.run.context);
  }

  protected override onValues(values: readonly Value[], row: Row): Value {
    const { operator } = this.plan;
    const a = values[0];
    const b = values[1];
    if (!(a instanceof Atomic && b instanceof Atomic && a.type.numeric && b.type.numeric) || this.run.module.xpath1) {
      return super.onValues(values, row);
    }
    if (a.type === XS_INTEGER && b.type === XS_INTEGER && typeof a.value === 'number' && typeof b.value === 'number') {
      const result = integerResultOf(operator, a.value, b.value);
      if (Number.isSafeInteger(result)) return xsInteger(result);
    }
    return arithmetic(operator, a, b, this.run.context);
  }

  protected override onColumns(frame: Frame, operands: readonly Column[]): Column {
    const { run } = this;
    if (!run.kernels || run.module.xpath1)
      return (run.kernels && this.#onArrays(frame, operands)) || super.onColumns(frame, operands);
    const atomized = operands.map((column) =>
      column.vector.kind === 'items' ? atomizeColumn(run, frame, column) : column,
    );
    return this.#onArrays(frame, atomized) ?? super.onColumns(frame, atomized);
  }

  #onArrays(frame: Frame, [left, right]: readonly Column[]): Column | null {
    return onArrays(this.run, this.plan, trim(left, frame), trim(right, frame));
  }
}

/** Of two safe integers. The result is exact if it is a safe integer itself. */
function integerResultOf(operator: ArithmeticOperator, a: number, b: number): number {
  if (operator === 'div') return NaN;
  // Adding zero turns -0, which integers lack, into 0.
  return (operator === 'idiv' ? (a - (a % b)) / b : doubleArithmetic(operator, a, b)) + 0;
}

/** Null where the result is of another type, or an error. */
function onArrays(run: Run, { operator }: Arithmetic, left: Column, right: Column): Column | null {
  const { xpath1 } = run.module;
  const rows = commonRows([left, right]);
  if (!allRowsHave(left, 0, 1) || !allRowsHave(right, 0, 1)) return null;
  const isDouble = (vector: Vector): boolean =>
    vector.kind === 'doubles' || (xpath1 ? areTextual(vector) : areUntyped(run, vector));
  const integers = left.vector.kind === 'integers' && right.vector.kind === 'integers' && !xpath1;
  if (operator === (integers ? 'div' : 'idiv')) return null;
  if (!integers) {
    const [first, second] = [isDouble(left.vector), isDouble(right.vector)];
    if (!(first || second || xpath1) || !(first || areNumeric(left.vector)) || !(second || areNumeric(right.vector)))
      return null;
  }
  const a = numbersOf(run, left.vector, numberSyntax(xpath1));
  const b = a && numbersOf(run, right.vector, numberSyntax(xpath1));
  if (!a || !b) return null;
  const values = doubles(rows);
  const offsets = ints(rows + 1);
  let length = 0;
  for (let row = 0; row < rows; row++) {
    const i = left.starts[row];
    const j = right.starts[row];
    if (i < left.ends[row] && j < right.ends[row]) {
      const value = integers ? integerResultOf(operator, a[i], b[j]) : doubleArithmetic(operator, a[i], b[j]);
      if (integers && !Number.isSafeInteger(value)) return null;
      values[length++] = value;
    } else if (xpath1) values[length++] = NaN;
    offsets[row + 1] = length;
  }
  return denseColumn(numberVector(integers ? 'integers' : 'doubles', part(values, 0, length)), offsets);
}
