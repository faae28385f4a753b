/** The values of a batch of items. Numbers come straight from the blocks, and strings are made only when asked for. */
import { doubles } from '../../../basics/typed-arrays.js';
import { checkHeap } from '../../../vectors/clock.js';
import { trim, withVector } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemAt } from '../../../vectors/items.js';
import { mapRows } from '../../../vectors/map-rows.js';
import { stringVector } from '../../../vectors/reshape.js';
import type { Column, NodeVector, Vector } from '../../../vectors/vector.js';
import { COMMENT } from '../../../xml/node-kind.js';
import { atomize, stringOf, type Item } from '../../../xquery/model/item.js';
import { checkStringLength } from '../../../xquery/model/limits.js';
import { XNode } from '../../../xquery/model/node.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import { toDouble } from '../../../xquery/types/numeric.js';
import { tryParseDouble } from '../../../xquery/types/values/double.js';
import { parseXPath1Number } from '../../../xquery/xpath1/conversions.js';
import type { Run } from '../run.js';

export function stringValues({ snapshot }: Run, { paths, ordinals, length }: NodeVector): string[] {
  const { values } = snapshot;
  const strings = new Array<string>(length);
  for (let i = 0, cursor = null; i < length; i++) {
    if (i === 0 || paths[i] !== paths[i - 1]) cursor = values.parallelCursor(paths[i]);
    strings[i] = cursor ? cursor.string(ordinals[i]) : values.string(paths[i], ordinals[i]);
    if (i > 0 && i % 0x2000 === 0) checkHeap();
  }
  return strings;
}

/** Reads a number, or gives undefined if that is an error. */
export type NumberSyntax = (text: string) => number | undefined;

export function numberSyntax(xpath1: boolean): NumberSyntax {
  return xpath1 ? parseXPath1Number : tryParseDouble;
}

function numberValues(
  { snapshot }: Run,
  { paths, ordinals, length }: NodeVector,
  parse: NumberSyntax,
): Float64Array | null {
  const { values } = snapshot;
  const numbers = doubles(length);
  for (let i = 0, cursor = null; i < length; i++) {
    if (i === 0 || paths[i] !== paths[i - 1]) cursor = values.parallelCursor(paths[i]);
    const plain = cursor ? cursor.plainNumber(ordinals[i]) : values.plainNumber(paths[i], ordinals[i]);
    const number = Number.isNaN(plain) ? parse(values.string(paths[i], ordinals[i])) : plain;
    if (number === undefined) return null;
    numbers[i] = number;
  }
  return numbers;
}

/** Comments and instructions atomize to strings, and all other nodes to untyped values. */
export function areUntyped({ summary }: Run, vector: Vector): boolean {
  if (vector.kind !== 'nodes') return vector.kind === 'untyped';
  for (let i = 0; i < vector.length; i++) if (summary.kind[vector.paths[i]] >= COMMENT) return false;
  return true;
}

export function areNumeric(vector: Vector): boolean {
  if (vector.kind === 'items') return vector.values.every((item) => item instanceof Atomic && item.type.numeric);
  return vector.kind === 'doubles' || vector.kind === 'integers';
}

export function areTextual(vector: Vector): boolean {
  return vector.kind === 'nodes' || vector.kind === 'strings' || vector.kind === 'untyped';
}

/** For a vector of numbers, texts and nodes. Null if some text is no number. */
export function numbersOf(run: Run, vector: Vector, parse: NumberSyntax): Float64Array | null {
  if (vector.kind === 'doubles' || vector.kind === 'integers') return vector.values;
  if (vector.kind === 'nodes') return numberValues(run, vector, parse);
  const values = doubles(vector.length);
  for (let i = 0; i < values.length; i++) {
    let value: number | undefined;
    if (vector.kind === 'strings' || vector.kind === 'untyped') value = parse(vector.values[i]);
    else {
      const item = itemAt(run.snapshot, vector, i);
      value = item instanceof Atomic && item.type.numeric ? toDouble(item) : parse(stringOf(item));
    }
    if (value === undefined) return null;
    values[i] = value;
  }
  return values;
}

/** The string value of each item. */
export function stringsOf(run: Run, vector: Vector): readonly string[] {
  if (vector.kind === 'nodes') return stringValues(run, vector);
  if (vector.kind === 'strings' || vector.kind === 'untyped') return vector.values;
  const strings = new Array<string>(vector.length);
  for (let i = 0; i < strings.length; i++) {
    strings[i] = vector.kind === 'integers' ? String(vector.values[i]) : stringOf(itemAt(run.snapshot, vector, i));
  }
  return strings;
}

function isUntypedNode(item: Item): boolean {
  return item instanceof XNode && item.kind < COMMENT;
}

export function atomizeColumn(run: Run, frame: Frame, input: Column): Column {
  const column = trim(input, frame);
  const { vector } = column;
  if ('values' in vector && vector.kind !== 'items') return column;
  if (run.kernels && (vector.kind === 'items' ? vector.values.every(isUntypedNode) : areUntyped(run, vector))) {
    return withVector(column, stringVector('untyped', stringsOf(run, vector)));
  }
  if (vector.kind === 'items' && vector.values.every((item) => item instanceof Atomic)) return column;
  return mapRows(frame, [column], ([items]) => atomize(items));
}

/** For each row, its atomized items as one string. */
export function joinedStrings(run: Run, frame: Frame, input: Column, separator: string): readonly string[] {
  const { vector, rows, starts, ends, single } = atomizeColumn(run, frame, input);
  const strings = stringsOf(run, vector);
  if (single) return strings;
  const joined = new Array<string>(rows);
  for (let row = 0; row < rows; row++) {
    const length = ends[row] - starts[row];
    if (length <= 1) joined[row] = length === 0 ? '' : strings[starts[row]];
    else joined[row] = joinStrings(strings.slice(starts[row], ends[row]), separator);
  }
  return joined;
}

function joinStrings(strings: readonly string[], separator: string): string {
  checkStringLength(strings.reduce((length, each) => length + each.length + separator.length, 0));
  return strings.join(separator);
}
