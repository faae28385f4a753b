/** Explains an empty result by a step that the summary rules out, or by a position that nothing has. */
import { counted } from '../../basics/counted.js';
import { hintOf, sentences, type Hint, type Wording } from '../../basics/hints.js';
import type { QueryModule } from '../../xquery/syntax/module.js';
import type { Summary } from '../summary.js';
import { abridge } from '../wording.js';
import { checkPaths, type Fault } from './path-checker.js';
import { pathsBelow, type Paths } from './reach.js';
import { writtenStep } from './repairs.js';

/** The message says which step fails, where, and what is near. There is no `query` if nothing is near to one of them. */
export interface Diagnosis extends Hint {
  /** The place of the first fault in the query text. */
  readonly start: number;
  readonly end: number;
}

const FROM_ONE = 'Positions count from 1, so [0] finds nothing.';
const MAX_LISTED = 12;

/** Null if every step can exist, so that the result is empty for the sake of values or positions. */
export function diagnoseEmpty(summary: Summary, queryText: string, module: QueryModule): Diagnosis | null {
  const { faults, zeros } = checkPaths(summary, module);
  const edits = [
    ...faults.map(({ step, repair }) => ({
      at: step.offset,
      length: writtenStep(module.text, step).text.length,
      text: repair?.text,
    })),
    ...zeros.map((at) => ({ at, length: 1, text: '1' })),
  ].map(({ at, length, text }) => ({
    start: offsetAsTyped(queryText, at),
    end: offsetAsTyped(queryText, at + length),
    text,
  }));
  if (edits.length === 0) return null;
  const place = { start: edits[0].start, end: edits[0].end };
  if (summary.size === 1 && faults.length > 0)
    return { message: 'The store holds no documents. Load some first.', ...place };

  const hopeless = faults.find(({ repair }) => !repair);
  const told = faults.filter((fault, index) => index === 0 || fault === hopeless);
  const wording = sentences([
    ...told.map((fault) => explain(summary, module, fault)),
    zeros.length > 0 ? FROM_ONE : '',
  ]);
  if (hopeless) return { ...hintOf(wording), ...place };

  let query = queryText;
  for (const { start, end, text } of edits.toSorted((a, b) => b.start - a.start)) {
    // A `/` that makes `//` must touch the one that is there.
    const before = text!.startsWith('/') ? query.slice(0, start).trimEnd() : query.slice(0, start);
    query = before + text + query.slice(end);
  }
  return { ...hintOf(wording, query), ...place };
}

/** The syntax tree counts a CR LF as one character. */
function offsetAsTyped(text: string, offset: number): number {
  for (let at = text.indexOf('\r\n'); at >= 0 && at < offset; at = text.indexOf('\r\n', at + 2)) offset++;
  return offset;
}

function explain(summary: Summary, module: QueryModule, fault: Fault): Wording {
  const { step, context, anyDepth, repair } = fault;
  const downward = step.axis === 'child' || step.axis === 'attribute' || step.axis === 'descendant';
  let where = `${downward ? (anyDepth ? 'anywhere under' : 'directly under') : 'from'} ${listPaths(summary, context)}`;
  if (downward && context.length === 1 && context[0] === 0) where = anyDepth ? 'anywhere' : 'at the root';
  const failure = `The step ${writtenStep(module.text, step).text} finds nothing ${where}.`;
  return sentences([failure, repair?.explanation ?? whatIsThere(summary, fault, downward)]);
}

function whatIsThere(summary: Summary, { step, context, anyDepth, reached }: Fault, downward: boolean): string {
  const facts: string[] = [];
  const elsewhere = step.test.local === null ? [] : [...summary.pathsMatching({ ...step.test, uri: null })];
  if (elsewhere.length > 0) facts.push(`That name is at ${listPaths(summary, elsewhere)}.`);
  const there = downward ? pathsBelow(summary, context, anyDepth) : reached;
  const steps = [...new Set(there.map((path) => summary.step(path)))];
  const more = steps.length > MAX_LISTED ? ` and ${steps.length - MAX_LISTED} more` : '';
  if (steps.length > 0) facts.push(`There is: ${steps.slice(0, MAX_LISTED).join(', ')}${more}.`);
  return facts.join(' ');
}

function listPaths(summary: Summary, paths: Paths): string {
  const first = abridge(summary.label(paths[0]), 200);
  return paths.length === 1 ? first : `${first} and ${counted(paths.length - 1, 'other path')}`;
}
