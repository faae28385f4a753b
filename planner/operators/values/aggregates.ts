/** `sum`, `avg`, `min`, `max` and `distinct-values`. For a single tuple they consume a stream. */
import type { Task } from '../../../reconstruct/sink.js';
import type { Column, Vector } from '../../../reconstruct/vector.js';
import { callFunction, FN_NAMESPACE, lookupFunction } from '../../../xquery/functions/registry.js';
import { xsDouble, xsInteger, type Atomic, type Item } from '../../../xquery/model/item.js';
import { arithmetic } from '../../../xquery/operators/arithmetic.js';
import { XS_DOUBLE, XS_INTEGER } from '../../../xquery/types/atomic-type.js';
import type { PlanOf } from '../../algebra/plan.js';
import { doubles, ints, part } from '../../batches/arrays.js';
import { constantColumn, denseColumn, rowOf, singleColumn, trim } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { itemsOf, vectorOf } from '../../batches/items.js';
import { itemVector, numberVector, stringVector } from '../../batches/vectors.js';
import { finished, stream } from '../stream.js';
import { areTextual, areUntyped, atomizeColumn, numbersOf, numberSyntax, stringsOf } from './atomize.js';

export const FOLDS = new Set(['fn:sum', 'fn:avg', 'fn:min', 'fn:max']);

/** The values as doubles, if that is what the function would make of them. */
function doublesOf({ run }: Frame, vector: Vector): Float64Array | null {
  const { xpath1 } = run.module;
  const applies = xpath1 ? vector.kind === 'nodes' : vector.kind === 'doubles' || areUntyped(run, vector);
  return applies ? numbersOf(run, vector, numberSyntax(xpath1)) : null;
}

/** The values if they are integers whose every sum is exact. Their average is a decimal, so it is left out. */
function smallIntegers(name: string, vector: Vector): Float64Array | null {
  if (vector.kind !== 'integers' || name === 'fn:avg') return null;
  let bound = 0;
  for (let i = 0; i < vector.length; i++) bound += Math.abs(vector.values[i]);
  return Number.isSafeInteger(bound) ? vector.values : null;
}

function foldDoubles(name: string, start: number, values: Float64Array, from: number, to: number): number {
  let result = start;
  if (name === 'fn:min')
    for (let i = from; i < to; i++) result = values[i] < result || Number.isNaN(values[i]) ? values[i] : result;
  else if (name === 'fn:max')
    for (let i = from; i < to; i++) result = values[i] > result || Number.isNaN(values[i]) ? values[i] : result;
  else for (let i = from; i < to; i++) result += values[i];
  return result;
}

/** One of `FOLDS` for each row. Null unless the values are doubles or small integers. */
export function foldRows(frame: Frame, name: string, input: Column): Column | null {
  const { vector, rows, starts, ends } = trim(input, frame);
  const { xpath1 } = frame.run.module;
  const integers = xpath1 ? null : smallIntegers(name, vector);
  const values = integers ?? (xpath1 && name !== 'fn:sum' ? null : doublesOf(frame, vector));
  if (!values) return null;
  const results = doubles(rows);
  const offsets = ints(rows + 1);
  let length = 0;
  for (let row = 0; row < rows; row++) {
    const size = ends[row] - starts[row];
    if (size > 0) {
      // XPath 1.0 sums from zero, so that it never gives -0.
      const first = frame.run.module.xpath1 ? values[starts[row]] + 0 : values[starts[row]];
      const result = foldDoubles(name, first, values, starts[row] + 1, ends[row]);
      results[length++] = name === 'fn:avg' ? result / size : result;
    } else if (name === 'fn:sum' && (xpath1 || integers)) length++;
    offsets[row + 1] = length;
  }
  if (name !== 'fn:sum' || length === rows)
    return denseColumn(numberVector(integers ? 'integers' : 'doubles', part(results, 0, length)), offsets);
  // The sum of nothing is the integer 0.
  const zero = xsInteger(0);
  return singleColumn(
    itemVector(
      Array.from({ length: rows }, (_, row) =>
        offsets[row + 1] > offsets[row] ? xsDouble(results[offsets[row]]) : zero,
      ),
    ),
  );
}

/** One of `FOLDS` for a single tuple, in constant memory: each batch is folded into the result so far. */
export function* foldStream({ definition, inputs }: PlanOf<'call'>, frame: Frame): Task<Column> {
  const { snapshot, context } = frame.run;
  const { name } = definition;
  const combining = name === 'fn:avg' ? lookupFunction(FN_NAMESPACE, 'sum', 1)! : definition;
  let result: readonly Item[] = [];
  let size = 0;
  yield* stream(inputs[0], frame, (batch) => {
    size += batch.length;
    const first = result[0] as Atomic | undefined;
    const values = !first || first.type === XS_DOUBLE ? doublesOf(frame, batch) : null;
    const integers = !first || first.type === XS_INTEGER ? smallIntegers(name, batch) : null;
    if (values)
      result = [
        xsDouble(foldDoubles(name, (first?.value as number) ?? values[0], values, first ? 0 : 1, values.length)),
      ];
    else if (integers) {
      const folded = xsInteger(foldDoubles(name, integers[0], integers, 1, integers.length));
      result = callFunction(combining, [[...result, folded]], context);
    } else {
      const { vector } = atomizeColumn(frame, constantColumn(batch, 1));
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

/** `distinct-values` for a single tuple. While the values are text of one type, it holds only the distinct ones. */
export function* distinctStream({ definition, inputs }: PlanOf<'call'>, frame: Frame): Task<Column> {
  const { run } = frame;
  const seen = new Set<string>();
  const others: Item[] = [];
  let kind: 'strings' | 'untyped' | null = null;
  let held = 0;
  yield* stream(inputs[0], frame, (batch) => {
    const vector = rowOf(atomizeColumn(frame, constantColumn(batch, 1)), 0);
    if (others.length === 0 && areTextual(vector) && vector.kind === (kind ?? vector.kind) && vector.length > 0) {
      kind = vector.kind as 'strings' | 'untyped';
      for (const value of stringsOf(run, vector)) if (seen.size < seen.add(value).size) held += 64 + 2 * value.length;
      frame.admit(seen.size * 2);
    } else {
      for (const item of itemsOf(run.snapshot, vector, 0, vector.length)) others.push(item);
      held += 64 * vector.length;
    }
    run.hold('search for distinct values', held);
    return finished(false);
  });
  const texts = stringVector(kind ?? 'strings', [...seen]);
  if (others.length === 0) return constantColumn(texts, 1);
  const all = itemsOf(run.snapshot, texts, 0, texts.length).concat(others);
  return constantColumn(vectorOf(run.snapshot, callFunction(definition, [all], run.context)), 1);
}
