/** The values of a batch of nodes. Numbers come straight from the blocks, and strings are made only when asked for. */
import type { Column, NodeVector, Vector } from '../../../reconstruct/vector.js';
import type { Summary } from '../../../summary/summary.js';
import { COMMENT, DOCUMENT, ELEMENT, TEXT } from '../../../xml/node-kind.js';
import { Atomic, atomize, stringOf } from '../../../xquery/model/item.js';
import type { NodeTest } from '../../../xquery/model/node-test.js';
import { tryParseDouble, formatDouble } from '../../../xquery/types/values/double.js';
import { toDouble } from '../../../xquery/types/numeric.js';
import { parseXPath1Number } from '../../../xquery/xpath1/conversions.js';
import { doubles } from '../../batches/arrays.js';
import { trim, withVector } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { itemAt } from '../../batches/items.js';
import { slice, stringVector } from '../../batches/vectors.js';
import { checkHeap } from '../../clock.js';
import type { Run } from '../../run.js';
import { descendantPaths } from '../../structure/axis-paths.js';
import { NestedJoin } from '../../structure/nested-join.js';
import { ALL_POSITIONS } from '../../structure/position-range.js';
import { mapRows } from './calls.js';
import { thresholds } from '../../thresholds.js';

const ANY_TEXT: NodeTest = { kind: TEXT, uri: null, local: null };

/** The paths whose values, in document order, make up the string value of a node on this path. */
export function valuePaths(summary: Summary, path: number): Int32Array {
  const kind = summary.kind[path];
  return kind === ELEMENT || kind === DOCUMENT
    ? descendantPaths(summary, path, summary.pathsMatching(ANY_TEXT))
    : Int32Array.of(path);
}

/** Visits the nodes in parts, each with a column of the nodes that hold their values. */
function withValueNodes(run: Run, nodes: NodeVector, visit: (texts: Column, offset: number) => void): void {
  const join = (run.textJoin ??= new NestedJoin(run, (path) => valuePaths(run.summary, path), false, ALL_POSITIONS));
  for (let from = 0; from < nodes.length; from += thresholds.batchRows) {
    const part = slice(nodes, from, Math.min(nodes.length, from + thresholds.batchRows)) as NodeVector;
    visit(
      join.join(part, (size) => run.top.admit(size)),
      from,
    );
  }
}

function concatenation({ snapshot }: Run, { vector, starts, ends }: Column, row: number): string {
  const { paths, ordinals } = vector as NodeVector;
  let value = '';
  for (let i = starts[row]; i < ends[row]; i++) value += snapshot.cursor(paths[i]).string(ordinals[i]);
  return value;
}

export function stringValues(run: Run, nodes: NodeVector): string[] {
  const values = new Array<string>(nodes.length);
  withValueNodes(run, nodes, (texts, offset) => {
    for (let row = 0; row < texts.rows; row++) values[offset + row] = concatenation(run, texts, row);
    if (nodes.length > thresholds.batchRows) checkHeap();
  });
  return values;
}

/** Reads a number, or gives undefined if that is an error. */
export type NumberSyntax = (text: string) => number | undefined;

export function numberSyntax(xpath1: boolean): NumberSyntax {
  return xpath1 ? parseXPath1Number : tryParseDouble;
}

function numberValues(run: Run, nodes: NodeVector, parse: NumberSyntax): Float64Array | null {
  const values = doubles(nodes.length);
  let valid = true;
  withValueNodes(run, nodes, (texts, offset) => {
    const { paths, ordinals } = texts.vector as NodeVector;
    for (let row = 0; row < texts.rows && valid; row++) {
      const first = texts.starts[row];
      let value: number | undefined = NaN;
      if (texts.ends[row] === first + 1) {
        const cursor = run.snapshot.cursor(paths[first]);
        const block = cursor.valuesAt(ordinals[first]);
        const index = ordinals[first] - cursor.valuesStart;
        value = block.numbers()[block.codes === null ? index : block.codes[index]];
      }
      if (Number.isNaN(value)) value = parse(concatenation(run, texts, row));
      if (value === undefined) valid = false;
      else values[offset + row] = value;
    }
  });
  return valid ? values : null;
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

/** For a vector that is numeric or textual. Null if some text is no number. */
export function numbersOf(run: Run, vector: Vector, parse: NumberSyntax): Float64Array | null {
  if (vector.kind === 'doubles' || vector.kind === 'integers') return vector.values;
  if (vector.kind === 'nodes') return numberValues(run, vector, parse);
  const values = doubles(vector.length);
  for (let i = 0; i < values.length; i++) {
    const value =
      vector.kind === 'strings' || vector.kind === 'untyped'
        ? parse(vector.values[i])
        : toDouble(itemAt(run.snapshot, vector, i) as Atomic);
    if (value === undefined) return null;
    values[i] = value;
  }
  return values;
}

/** The string value of each item. */
export function stringsOf(run: Run, vector: Vector): readonly string[] {
  if (vector.kind === 'nodes') return stringValues(run, vector);
  if (vector.kind === 'strings' || vector.kind === 'untyped') return vector.values;
  if (vector.kind === 'doubles') return Array.from(vector.values, formatDouble);
  return Array.from({ length: vector.length }, (_, i) => stringOf(itemAt(run.snapshot, vector, i)));
}

export function atomizeColumn(frame: Frame, input: Column): Column {
  const { run } = frame;
  const column = trim(input, frame);
  const { vector } = column;
  if (vector.kind !== 'nodes' && vector.kind !== 'items') return column;
  if (vector.kind === 'nodes' && run.kernels && areUntyped(run, vector)) {
    return withVector(column, stringVector('untyped', stringValues(run, vector)));
  }
  if (vector.kind === 'items' && vector.values.every((item) => item instanceof Atomic)) return column;
  return mapRows(frame, [column], ([items]) => atomize(items));
}

/** For each row, its atomized items as one string. */
export function joinedStrings(frame: Frame, input: Column, separator: string): readonly string[] {
  const { vector, rows, starts, ends, single } = atomizeColumn(frame, input);
  const strings = stringsOf(frame.run, vector);
  if (single) return strings;
  const joined = new Array<string>(rows);
  for (let row = 0; row < rows; row++) {
    joined[row] =
      ends[row] === starts[row] + 1 ? strings[starts[row]] : strings.slice(starts[row], ends[row]).join(separator);
  }
  return joined;
}
