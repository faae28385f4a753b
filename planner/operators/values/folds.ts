/** `sum`, `avg`, `min` and `max` on arrays of numbers. */
import { doubles, ints, part } from '../../../basics/typed-arrays.js';
import { denseColumn, singleColumn, trim, withVector } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemVector, numberVector } from '../../../vectors/reshape.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import { Atomic, xsDouble, xsInteger } from '../../../xquery/model/item.js';
import { XS_INTEGER } from '../../../xquery/types/atomic-type.js';
import { type Value, Items, isList } from '../rows/value.js';
import type { Run } from '../run.js';
import { areUntyped, atomizeColumn, numbersOf, numberSyntax } from './atomize.js';

/** The values as doubles, if that is what the function would make of them. */
export function doublesOf(run: Run, vector: Vector): Float64Array | null {
  const { xpath1 } = run.module;
  const applies = xpath1 ? vector.kind === 'nodes' : vector.kind === 'doubles' || areUntyped(run, vector);
  return applies ? numbersOf(run, vector, numberSyntax(xpath1)) : null;
}

/** The values as an aggregate takes them, which is as doubles where that is what it would make of them. */
export function valuesToFold(run: Run, frame: Frame, input: Column): Column {
  const column = trim(input, frame);
  const values = column.vector.length > 0 ? doublesOf(run, column.vector) : null;
  return values ? withVector(column, numberVector('doubles', values)) : atomizeColumn(run, frame, column);
}

/** The values if they are integers whose every sum is exact. Their average is a decimal, so it is left out. */
export function smallIntegers(name: string, vector: Vector): Float64Array | null {
  if (vector.kind !== 'integers' || name === 'fn:avg') return null;
  let bound = 0;
  for (let i = 0; i < vector.length; i++) bound += Math.abs(vector.values[i]);
  return Number.isSafeInteger(bound) ? vector.values : null;
}

export function foldDoubles(name: string, start: number, values: Float64Array, from: number, to: number): number {
  let result = start;
  if (name === 'fn:min')
    for (let i = from; i < to; i++) result = values[i] < result || Number.isNaN(values[i]) ? values[i] : result;
  else if (name === 'fn:max')
    for (let i = from; i < to; i++) result = values[i] > result || Number.isNaN(values[i]) ? values[i] : result;
  else for (let i = from; i < to; i++) result += values[i];
  return result;
}

/** `sum`, `min` or `max` for one plain row. Null for another function, and unless the values are small integers. */
export function foldIntegers(name: string, value: Value): Value | null {
  if (name !== 'fn:sum' && name !== 'fn:min' && name !== 'fn:max') return null;
  if (!(value instanceof Items)) return value instanceof Atomic && value.type === XS_INTEGER ? value : null;
  const { source, from, to } = value;
  if (!isList(source) || from === to) return null;
  let result = 0;
  for (let i = from; i < to; i++) {
    const item = source[i];
    if (!(item instanceof Atomic) || item.type !== XS_INTEGER || typeof item.value !== 'number') return null;
    if (i === from || name === 'fn:sum') result += item.value;
    else result = name === 'fn:min' ? Math.min(result, item.value) : Math.max(result, item.value);
    if (!Number.isSafeInteger(result)) return null;
  }
  return xsInteger(result);
}

/** `sum`, `avg`, `min` or `max` for each row. Null unless the values are doubles or small integers. */
export function foldRows(run: Run, frame: Frame, name: string, input: Column): Column | null {
  const { vector, rows, starts, ends } = trim(input, frame);
  const { xpath1 } = run.module;
  const integers = xpath1 ? null : smallIntegers(name, vector);
  const values = integers ?? (xpath1 && name !== 'fn:sum' ? null : doublesOf(run, vector));
  if (!values) return null;
  const results = doubles(rows);
  const offsets = ints(rows + 1);
  let length = 0;
  for (let row = 0; row < rows; row++) {
    const size = ends[row] - starts[row];
    if (size > 0) {
      // XPath 1.0 sums from zero, so that it never gives -0.
      const first = run.module.xpath1 ? values[starts[row]] + 0 : values[starts[row]];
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
