/** Arithmetic on two columns: on typed arrays for doubles and small integers, and by the library for all else. */
import type { Column, Vector } from '../../../reconstruct/vector.js';
import { EMPTY } from '../../../xquery/model/item.js';
import { arithmetic, doubleArithmetic, singleOperand } from '../../../xquery/operators/arithmetic.js';
import { xpath1Arithmetic } from '../../../xquery/xpath1/operators.js';
import type { PlanOf } from '../../algebra/plan.js';
import { doubles, ints, part } from '../../batches/arrays.js';
import { allRowsHave, denseColumn, trim } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { numberVector } from '../../batches/vectors.js';
import { areNumeric, areTextual, areUntyped, numbersOf, numberSyntax } from './atomize.js';
import { mapRows } from './calls.js';

export function evaluateArithmetic(frame: Frame, plan: PlanOf<'arithmetic'>, left: Column, right: Column): Column {
  const { operator, xpath1 } = plan;
  const { run } = frame;
  const fast = run.kernels ? onArrays(frame, plan, trim(left, frame), trim(right, frame)) : null;
  return (
    fast ??
    mapRows(frame, [left, right], ([x, y]) => {
      if (xpath1) return [xpath1Arithmetic(operator, x, y)];
      const a = singleOperand(x, operator);
      const b = singleOperand(y, operator);
      return a && b ? [arithmetic(operator, a, b, run.context)] : EMPTY;
    })
  );
}

/** Null where the result is of another type, or an error. */
function onArrays(
  { run, rows }: Frame,
  { operator, xpath1 }: PlanOf<'arithmetic'>,
  left: Column,
  right: Column,
): Column | null {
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
      const value = doubleArithmetic(operator, a[i], b[j]);
      if (!integers) values[length++] = value;
      else {
        const exact = operator === 'idiv' ? (a[i] - (a[i] % b[j])) / b[j] : value;
        if (!Number.isSafeInteger(exact)) return null;
        // Adding zero turns -0, which integers lack, into 0.
        values[length++] = exact + 0;
      }
    } else if (xpath1) values[length++] = NaN;
    offsets[row + 1] = length;
  }
  return denseColumn(numberVector(integers ? 'integers' : 'doubles', part(values, 0, length)), offsets);
}
