/** Batch forms of the functions that queries call most. Each gives null for what it leaves to the library, errors too. */
import type { Column, NodeVector } from '../../../reconstruct/vector.js';
import { ATTRIBUTE, ELEMENT } from '../../../xml/node-kind.js';
import { bytes, doubles } from '../../batches/arrays.js';
import { allRowsHave, booleanColumn, keepPositions, singleColumn, trim } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { numberVector, stringVector } from '../../batches/vectors.js';
import { FOLDS, foldRows } from './aggregates.js';
import { areNumeric, areTextual, atomizeColumn, joinedStrings, numbersOf, numberSyntax } from './atomize.js';

export const SEARCHES: Readonly<Record<string, (value: string, part: string) => boolean>> = {
  'fn:contains': (value, part) => value.includes(part),
  'fn:starts-with': (value, part) => value.startsWith(part),
  'fn:ends-with': (value, part) => value.endsWith(part),
};

const FIRST = { first: 1, last: 1, fromEnd: false };

/** The argument as one text or none for each row. XPath 1.0 takes the first of several nodes. */
export function optionalText({ run }: Frame, column: Column): Column | null {
  if (!areTextual(column.vector)) return null;
  if (allRowsHave(column, 0, 1)) return column;
  return run.module.xpath1 && column.vector.kind === 'nodes' ? keepPositions(column, FIRST) : null;
}

function texts(frame: Frame, column: Column): readonly string[] | null {
  const text = optionalText(frame, column);
  return text && joinedStrings(frame, text, '');
}

function strings(values: readonly string[] | null): Column | null {
  return values && singleColumn(stringVector('strings', values));
}

export function batchKernel(frame: Frame, name: string, args: readonly Column[]): Column | null {
  const [first, second] = args;
  if (args.length === 2 && name in SEARCHES) {
    const parts = optionalText(frame, first) && texts(frame, second);
    const values = parts && texts(frame, first);
    if (!values) return null;
    const matches = SEARCHES[name];
    const out = bytes(values.length);
    for (let row = 0; row < out.length; row++) if (matches(values[row], parts[row])) out[row] = 1;
    return booleanColumn(out);
  }
  if (args.length !== 1) return null;
  switch (name) {
    case 'fn:zero-or-one':
      return allRowsHave(first, 0, 1) ? first : null;
    case 'fn:exactly-one':
      return allRowsHave(first, 1, 1) ? first : null;
    case 'fn:one-or-more':
      return allRowsHave(first, 1, Infinity) ? first : null;
    case 'fn:head':
      return keepPositions(first, FIRST);
    case 'fn:tail':
      return keepPositions(first, { first: 2, last: Infinity, fromEnd: false });
    case 'fn:data':
      return atomizeColumn(frame, first);
    case 'fn:string':
      return strings(texts(frame, first));
    case 'fn:number':
      return numbers(frame, first);
    case 'fn:name':
    case 'fn:local-name':
      return first.single && first.vector.kind === 'nodes'
        ? strings(names(frame, first.vector, name === 'fn:name'))
        : null;
    default:
      return FOLDS.has(name) ? foldRows(frame, name, first) : null;
  }
}

function numbers(frame: Frame, input: Column): Column | null {
  const optional = areNumeric(input.vector) && allRowsHave(input, 0, 1) ? input : optionalText(frame, input);
  if (!optional) return null;
  const { vector, rows, starts, ends } = trim(optional, frame);
  const parse = numberSyntax(frame.run.module.xpath1);
  const values = numbersOf(frame.run, vector, (text) => parse(text) ?? NaN)!;
  const out = doubles(rows);
  for (let row = 0; row < rows; row++) out[row] = ends[row] > starts[row] ? values[starts[row]] : NaN;
  return singleColumn(numberVector('doubles', out));
}

function names({ run }: Frame, { paths, ordinals, length }: NodeVector, prefixed: boolean): string[] {
  const { summary, snapshot } = run;
  const out = new Array<string>(length);
  for (let i = 0; i < length; i++) {
    const { uri, local } = summary.nameOf(paths[i]);
    const kind = summary.kind[paths[i]];
    const prefix =
      prefixed && uri !== '' && (kind === ELEMENT || kind === ATTRIBUTE)
        ? snapshot.cursor(paths[i]).prefix(ordinals[i])
        : '';
    out[i] = prefix === '' ? local : `${prefix}:${local}`;
  }
  return out;
}
