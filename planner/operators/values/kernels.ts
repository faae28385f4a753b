/** Batch forms of the functions that queries call most. Each gives null for what it leaves to the library, errors too. */
import type { Task } from '../../../reconstruct/sink.js';
import type { Column, NodeVector } from '../../../reconstruct/vector.js';
import { ATTRIBUTE, ELEMENT } from '../../../xml/node-kind.js';
import type { Plan, PlanOf } from '../../algebra/plan.js';
import { bytes, doubles } from '../../batches/arrays.js';
import {
  allRowsHave,
  booleanColumn,
  isConstant,
  keepPositions,
  rowOf,
  singleColumn,
  trim,
} from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { numberVector, stringVector } from '../../batches/vectors.js';
import { membersOf, setOfVector } from '../../structure/node-set.js';
import { evaluate, placed } from '../evaluate.js';
import { FOLDS, foldRows } from './aggregates.js';
import { areNumeric, areTextual, atomizeColumn, joinedStrings, numbersOf, numberSyntax } from './atomize.js';
import { applyBuiltIn } from './calls.js';
import { filterByValue } from './value-scan.js';
import { searchTest } from './value-tests.js';

const SEARCHES: Readonly<Record<string, (value: string, part: string) => boolean>> = {
  'fn:contains': (value, part) => value.includes(part),
  'fn:starts-with': (value, part) => value.startsWith(part),
  'fn:ends-with': (value, part) => value.endsWith(part),
};

const FIRST = { first: 1, last: 1, fromEnd: false };

/** The argument as one text or none for each row. XPath 1.0 takes the first of several nodes. */
function optionalText({ run }: Frame, column: Column): Column | null {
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
    return (
      values && booleanColumn(Uint8Array.from(values, (value, row) => (SEARCHES[name](value, parts[row]) ? 1 : 0)))
    );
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

function isStringCall(plan: Plan): plan is PlanOf<'call'> {
  return plan.kind === 'call' && plan.definition.name === 'fn:string';
}

/** A search for a fixed text runs over the blocks' bytes, if it is in stored nodes. Null for other calls. */
export function searchKernel(plan: PlanOf<'call'>, frame: Frame): Task<Column> | null {
  return plan.definition.name in SEARCHES && plan.inputs.length === 2 ? search(plan, frame) : null;
}

/** Fewer nodes than this are not worth a scan of whole blocks. */
const FEWEST_SCANNED = 64;

function* search({ definition, inputs: [subject, part] }: PlanOf<'call'>, frame: Frame): Task<Column> {
  let values = yield* evaluate(isStringCall(subject) ? subject.inputs[0] : subject, frame);
  const parts = yield* evaluate(part, frame);
  const optional =
    values.vector.kind === 'nodes' && frame.rows >= FEWEST_SCANNED && isConstant(parts)
      ? optionalText(frame, values)
      : null;
  const test = optional && searchTest(definition.name, rowOf(parts, 0));
  if (optional && test) {
    const { vector, rows, starts, ends } = trim(optional, frame);
    const nodes = vector as NodeVector;
    const passed = membersOf(yield* filterByValue(frame, setOfVector(nodes), test), nodes);
    const out = bytes(rows);
    for (let row = 0; row < rows; row++) if (ends[row] > starts[row]) out[row] = passed[starts[row]];
    return booleanColumn(out);
  }
  try {
    if (isStringCall(subject)) values = applyBuiltIn(frame, subject.definition, [values]);
  } catch (error) {
    throw placed(error, subject, frame.run);
  }
  return applyBuiltIn(frame, definition, [values, parts]);
}
