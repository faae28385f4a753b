/** `sum`, `avg`, `min` and `max`. For a single tuple they consume a stream. */
import { pushAll } from '../../../basics/arrays.js';
import { ints } from '../../../basics/typed-arrays.js';
import { constantColumn, denseColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemsOf, vectorOf } from '../../../vectors/items.js';
import { finished, type Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import {
  callFunction,
  FN_NAMESPACE,
  lookupFunction,
  type FunctionDefinition,
} from '../../../xquery/functions/registry.js';
import { xsDouble, xsInteger, type Item, type Sequence } from '../../../xquery/model/item.js';
import { arithmetic } from '../../../xquery/operators/arithmetic.js';
import { XS_DOUBLE, XS_INTEGER } from '../../../xquery/types/atomic-type.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import type { PhysicalOf } from '../../physical/plan.js';
import type { Operator } from '../operator.js';
import type { Row } from '../rows/row.js';
import type { Value } from '../rows/value.js';
import type { Run } from '../run.js';
import { atomizeColumn } from '../values/atomize.js';
import { callForEachRow } from '../values/calls.js';
import { doublesOf, foldDoubles, foldIntegers, foldRows, smallIntegers } from '../values/folds.js';
import { StrictOperator } from '../values/strict.js';

export class AggregateOperator extends StrictOperator<PhysicalOf<'aggregate'>> {
  protected onSequences(args: Sequence[]): Sequence {
    return callFunction(this.plan.definition, args, this.run.context);
  }

  protected override onValues(values: readonly Value[], row: Row): Value {
    return foldIntegers(this.plan.definition.name, values[0]) ?? super.onValues(values, row);
  }

  protected override onColumns(frame: Frame, [column]: readonly Column[]): Column {
    const { definition } = this.plan;
    const folded = foldRows(this.run, frame, definition.name, column);
    if (folded) return folded;
    const isRunning = !column.dense && definition.name !== 'fn:avg';
    return isRunning
      ? foldRunning(this.run, frame, definition, column)
      : callForEachRow(this.run, frame, definition, [column]);
  }

  override evaluate(frame: Frame): Task<Column> {
    if (frame.rows > 1) return super.evaluate(frame);
    return foldStream(this.run, frame, this.plan, this.operands[0]);
  }
}

/** `sum`, `min` or `max` for rows that share items. A row that extends the one before it, as in a running total, goes on from there. */
function foldRunning(run: Run, frame: Frame, definition: FunctionDefinition, input: Column): Column {
  const { vector, rows, starts, ends } = atomizeColumn(run, frame, input);
  const results: Item[] = [];
  const offsets = ints(rows + 1);
  let last: Sequence = [];
  for (let row = 0; row < rows; row++) {
    const extendsLast =
      row > 0 && starts[row] === starts[row - 1] && starts[row] < ends[row - 1] && ends[row - 1] <= ends[row];
    const items = itemsOf(run.snapshot, vector, extendsLast ? ends[row - 1] : starts[row], ends[row]);
    last = callFunction(definition, [extendsLast ? last.concat(items) : items], run.context);
    pushAll(results, last);
    offsets[row + 1] = results.length;
  }
  return denseColumn(vectorOf(run.snapshot, results), offsets);
}

/** `sum`, `avg`, `min` or `max` for a single tuple, in constant memory: each batch is folded into the result so far. */
function* foldStream(
  run: Run,
  frame: Frame,
  { definition, at }: PhysicalOf<'aggregate'>,
  input: Operator,
): Task<Column> {
  const { snapshot, context } = run;
  const { name } = definition;
  const combining = name === 'fn:avg' ? lookupFunction(FN_NAMESPACE, 'sum', 1)! : definition;
  let result: readonly Item[] = [];
  let size = 0;
  yield* input.stream(frame, (batch) => {
    run.at = at;
    size += batch.length;
    const first = result[0] as Atomic | undefined;
    const values = !first || first.type === XS_DOUBLE ? doublesOf(run, batch) : null;
    const integers = !first || first.type === XS_INTEGER ? smallIntegers(name, batch) : null;
    if (values)
      result = [
        xsDouble(foldDoubles(name, (first?.value as number) ?? values[0], values, first ? 0 : 1, values.length)),
      ];
    else if (integers) {
      const folded = xsInteger(foldDoubles(name, integers[0], integers, 1, integers.length));
      result = callFunction(combining, [[...result, folded]], context);
    } else {
      const { vector } = atomizeColumn(run, frame, constantColumn(batch, 1));
      size += vector.length - batch.length;
      if (vector.length > 0)
        result = callFunction(combining, [[...result, ...itemsOf(snapshot, vector, 0, vector.length)]], context);
    }
    return finished(false);
  });
  if (size === 0) result = callFunction(definition, [[]], context);
  else if (name === 'fn:avg') result = [arithmetic('div', result[0] as Atomic, xsInteger(size), context)];
  return constantColumn(vectorOf(snapshot, result), 1);
}
