/** Explains an empty result by a step that the summary rules out. */
import { counted } from '../../basics/counted.js';
import type { QueryModule } from '../../xquery/syntax/module.js';
import type { Summary } from '../summary.js';
import { abridge } from '../wording.js';
import { findFaults, type Fault } from './path-checker.js';
import { pathsBelow, type Paths } from './reach.js';
import { writtenStep } from './repairs.js';

export interface Diagnosis {
  /** Whole sentences: which step fails, where, and what is near. They do not repeat `query`. */
  readonly message: string;
  /** The place of the first failing step in the query text. */
  readonly start: number;
  readonly end: number;
  /** The query with every failing step repaired. Absent if nothing is near to one of them. */
  readonly query?: string;
}

const MAX_LISTED = 12;

/** Null if every step can exist, so that the result is empty for the sake of values or positions. */
export function diagnoseEmpty(summary: Summary, queryText: string, module: QueryModule): Diagnosis | null {
  const faults = findFaults(summary, module);
  if (faults.length === 0) return null;
  const placeOf = ({ step }: Fault): { start: number; end: number } => ({
    start: offsetAsTyped(queryText, step.offset),
    end: offsetAsTyped(queryText, step.offset + writtenStep(module.text, step).text.length),
  });
  const place = placeOf(faults[0]);
  if (summary.size === 1) return { message: 'The store holds no documents. Load some first.', ...place };

  const hopeless = faults.find(({ repair }) => !repair);
  const message = [...new Set([faults[0], hopeless ?? faults[0]])]
    .map((fault) => explain(summary, module, fault))
    .join(' ');
  if (hopeless) return { message, ...place };
  let query = queryText;
  for (const fault of faults.toSorted((a, b) => b.step.offset - a.step.offset)) {
    const { start, end } = placeOf(fault);
    // A `/` that makes `//` must touch the one that is there.
    const before = fault.repair!.text.startsWith('/') ? query.slice(0, start).trimEnd() : query.slice(0, start);
    query = before + fault.repair!.text + query.slice(end);
  }
  return { message, ...place, query };
}

/** The syntax tree counts a CR LF as one character. */
function offsetAsTyped(text: string, offset: number): number {
  for (let at = text.indexOf('\r\n'); at >= 0 && at < offset; at = text.indexOf('\r\n', at + 2)) offset++;
  return offset;
}

function explain(summary: Summary, module: QueryModule, fault: Fault): string {
  const { step, context, anyDepth, repair } = fault;
  const downward = step.axis === 'child' || step.axis === 'attribute' || step.axis === 'descendant';
  let where = `${downward ? (anyDepth ? 'anywhere under' : 'directly under') : 'from'} ${listPaths(summary, context)}`;
  if (downward && context.length === 1 && context[0] === 0) where = anyDepth ? 'anywhere' : 'at the root';
  const failure = `The step ${writtenStep(module.text, step).text} finds nothing ${where}.`;
  return [failure, repair?.explanation ?? whatIsThere(summary, fault, downward)].filter(Boolean).join(' ');
}

function whatIsThere(summary: Summary, { step, context, anyDepth, reached }: Fault, downward: boolean): string {
  const sentences: string[] = [];
  const elsewhere = step.test.local === null ? [] : [...summary.pathsMatching({ ...step.test, uri: null })];
  if (elsewhere.length > 0) sentences.push(`That name is at ${listPaths(summary, elsewhere)}.`);
  const there = downward ? pathsBelow(summary, context, anyDepth) : reached;
  const steps = [...new Set(there.map((path) => summary.step(path)))];
  const more = steps.length > MAX_LISTED ? ` and ${steps.length - MAX_LISTED} more` : '';
  if (steps.length > 0) sentences.push(`There is: ${steps.slice(0, MAX_LISTED).join(', ')}${more}.`);
  return sentences.join(' ');
}

function listPaths(summary: Summary, paths: Paths): string {
  const first = abridge(summary.label(paths[0]), 200);
  return paths.length === 1 ? first : `${first} and ${counted(paths.length - 1, 'other path')}`;
}
