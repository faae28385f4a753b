/** Maps a library function's kernel over columns of plain strings and numbers, with no object for each value. */
import { bytes, doubles, ints } from '../../../basics/typed-arrays.js';
import { allRowsHave, commonRows, denseColumn, keepPositions, singleColumn, trim } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemsOf } from '../../../vectors/items.js';
import { booleanVector, numberVector, stringVector } from '../../../vectors/reshape.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import type { FunctionDefinition } from '../../../xquery/functions/definition.js';
import { applyKernel, boxResult, type Kernel, type KernelResult } from '../../../xquery/functions/kernel.js';
import { stringOf, xsString, type Item } from '../../../xquery/model/item.js';
import { XNode } from '../../../xquery/model/node.js';
import { XS_DOUBLE } from '../../../xquery/types/atomic-type.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import { NOTHING, valueOfSequence, type Value } from '../rows/value.js';
import type { Run } from '../run.js';
import { areNumeric, areTextual, areUntyped, joinedStrings, numbersOf, numberSyntax } from './atomize.js';

/** The column with at most one item in each row, or null. XPath 1.0 takes the first of several nodes. */
export function atMostOneEach({ module }: Run, column: Column): Column | null {
  if (allRowsHave(column, 0, 1)) return column;
  return module.xpath1 && column.vector.kind === 'nodes'
    ? keepPositions(column, { first: 1, last: 1, fromEnd: false })
    : null;
}

/** A string for each row, which is empty if the row is. With `anyType`, values other than text give their string form. */
export function optionalStrings(run: Run, frame: Frame, column: Column, anyType: boolean): readonly string[] | null {
  const { vector } = column;
  const isText = (item: Item): boolean =>
    item instanceof XNode || (item instanceof Atomic && (anyType || isPlainText(item)));
  const optional = atMostOneEach(run, column);
  if (!optional || vector.kind === 'elements' || vector.kind === 'mixed') return null;
  if (vector.kind !== 'items') return anyType || areTextual(vector) ? joinedStrings(run, frame, optional, '') : null;
  const trimmed = trim(optional, frame);
  const fits = !run.module.xpath1 && itemsOf(run.snapshot, trimmed.vector, 0, trimmed.vector.length).every(isText);
  return fits ? joinedStrings(run, frame, trimmed, '') : null;
}

/** The kernel of a function, if it may be used. */
export function kernelOf(run: Run, { kernel }: FunctionDefinition): Kernel | null {
  return run.kernels && kernel ? kernel : null;
}

type Parameter = Kernel['parameters'][number];
type Primitive = string | number;

/** An argument for each row. An empty row has a value that means nothing. Null if the kernel does not take some item. */
function argumentsOf(
  run: Run,
  frame: Frame,
  column: Column,
  { type, coerces }: Parameter,
): ArrayLike<Primitive> | null {
  if (type === 'string') return optionalStrings(run, frame, column, coerces);
  if (!allRowsHave(column, 0, 1)) return null;
  const { vector, rows, starts, ends, single } = trim(column, frame);
  const fits = vector.kind === 'doubles' || areUntyped(run, vector) || (coerces && areNumeric(vector));
  const values = fits ? numbersOf(run, vector, numberSyntax(false)) : null;
  if (!values || single) return values;
  const out = doubles(rows);
  for (let row = 0; row < rows; row++) if (ends[row] > starts[row]) out[row] = values[starts[row]];
  return out;
}

/** Null for what the kernel leaves to the library. */
export function kernelOnColumns(run: Run, frame: Frame, kernel: Kernel, columns: readonly Column[]): Column | null {
  const { parameters } = kernel;
  const rows = columns.length > 0 ? commonRows(columns) : frame.rows;
  const args: ArrayLike<Primitive>[] = [];
  let skipped: Uint8Array | null = null;
  for (const [i, column] of columns.entries()) {
    const { whenEmpty } = parameters[i];
    if (whenEmpty !== 'blank' && !allRowsHave(column, 1, Infinity)) {
      if (whenEmpty === 'decline') return null;
      skipped ??= bytes(rows);
      for (let row = 0; row < rows; row++) if (column.starts[row] === column.ends[row]) skipped[row] = 1;
    }
    const values = argumentsOf(run, frame, column, parameters[i]);
    if (!values) return null;
    args.push(values);
  }
  const results: KernelResult[] = [];
  const offsets = kernel.many || skipped ? ints(rows + 1) : null;
  let length = 0;
  for (let row = 0; row < rows; row++) {
    if (!skipped?.[row]) {
      const result = callKernel(kernel, args, row);
      if (result === undefined) return null;
      results.push(result);
      if (typeof result === 'object') frame.admit((length += result.length));
      else length++;
    }
    if (offsets) offsets[row + 1] = length;
  }
  const vector = kernel.many ? vectorOfLists(kernel, results as List[], length) : vectorOfResults(kernel, results);
  return offsets ? denseColumn(vector, offsets) : singleColumn(vector);
}

function callKernel(kernel: Kernel, args: readonly ArrayLike<Primitive>[], row: number): ReturnType<Kernel['apply']> {
  const { apply } = kernel;
  if (args.length === 1) return apply(args[0][row]);
  if (args.length === 2) return apply(args[0][row], args[1][row]);
  if (args.length === 3) return apply(args[0][row], args[1][row], args[2][row]);
  const values = new Array<Primitive>(args.length);
  for (let i = 0; i < values.length; i++) values[i] = args[i][row];
  return applyKernel(kernel, values);
}

type List = ArrayLike<Primitive>;

function vectorOfLists({ returns }: Kernel, lists: readonly List[], length: number): Vector {
  let at = 0;
  if (returns === 'string') {
    const strings = new Array<string>(length);
    for (const list of lists) for (let i = 0; i < list.length; i++) strings[at++] = list[i] as string;
    return stringVector('strings', strings);
  }
  const numbers = doubles(length);
  for (const list of lists) {
    numbers.set(list as ArrayLike<number>, at);
    at += list.length;
  }
  return numberVector(returns === 'integer' ? 'integers' : 'doubles', numbers);
}

function vectorOfResults({ returns }: Kernel, results: readonly KernelResult[]): Vector {
  if (returns === 'string') return stringVector('strings', results as string[]);
  const values = returns === 'boolean' ? bytes(results.length) : doubles(results.length);
  for (let i = 0; i < values.length; i++) values[i] = Number(results[i]);
  return values instanceof Uint8Array
    ? booleanVector(values)
    : numberVector(returns === 'integer' ? 'integers' : 'doubles', values);
}

function primitiveOf(value: Value, { type, coerces, whenEmpty }: Parameter): Primitive | null {
  if (value instanceof XNode) return type === 'string' ? value.stringValue() : null;
  if (!(value instanceof Atomic)) return value === NOTHING && whenEmpty === 'blank' ? '' : null;
  if (type === 'string') return coerces || isPlainText(value) ? stringOf(value) : null;
  return typeof value.value === 'number' && (coerces || value.type === XS_DOUBLE) ? value.value : null;
}

/** The same for one plain row. */
export function kernelOnValues(kernel: Kernel, values: readonly Value[]): Value | null {
  const args = new Array<Primitive>(values.length);
  for (let i = 0; i < args.length; i++) {
    const primitive = primitiveOf(values[i], kernel.parameters[i]);
    if (primitive === null) return null;
    args[i] = primitive;
  }
  const result = applyKernel(kernel, args);
  if (result === undefined) return null;
  return typeof result === 'string' ? xsString(result) : valueOfSequence(boxResult(kernel, result));
}

/** A URI is text too, but not every function takes it as that. */
function isPlainText({ type }: Atomic): boolean {
  return type.textual && type.family !== 'anyURI';
}
