/** The summary as a guide: why a query finds nothing, and which steps can follow. */
import { hintOf, sentences, wordingOf } from '../../basics/hints.js';
import { completeFunction, completeStep } from '../../summary/guidance/complete.js';
import { diagnoseEmpty } from '../../summary/guidance/diagnose.js';
import { correctHabits } from '../../summary/guidance/habits.js';
import type { QueryModule } from '../../xquery/syntax/module.js';
import type { Reading } from '../reading/reading.js';
import type { QueryOptions } from '../types/query.js';
import type { Completions, Hint } from '../types/structure.js';
import { findSortHints } from './sort-hints.js';

/** A syntax error that has no hint is thrown. */
export async function findHints(reading: Reading, text: string, options: QueryOptions): Promise<Hint[]> {
  let module: QueryModule;
  try {
    module = reading.prepare(text).prepared.module;
  } catch (error) {
    const hints = typeof text === 'string' ? findSyntaxHints(reading, text, options) : [];
    if (hints.length === 0) throw error;
    return hints;
  }
  if (!startsAtDocuments(options)) return [];
  const empty = emptinessHints(reading, module);
  // Without `node` it is a path that begins with an element named `delete`.
  const deletion = text.replace(/(?<![\w$/@.-])delete(?=\s+\/)/g, 'delete node');
  if (empty.length > 0 && deletion !== text) return [hintOf(['An update is written "delete node".'], deletion)];
  return [...empty, ...(await findSortHints(reading, module))];
}

/** The corrected query is checked against the summary too, so that one hint is enough. */
export function findSyntaxHints(reading: Reading, text: string, options: QueryOptions): Hint[] {
  const correction = correctHabits(text, (candidate) => reading.prepare(candidate));
  if (!correction) return [];
  const { query, reasons } = correction;
  const [next] = startsAtDocuments(options) ? emptinessHints(reading, reading.prepare(query).prepared.module) : [];
  return [hintOf(sentences([...reasons, next ? wordingOf(next) : '']), next?.query ?? query)];
}

function startsAtDocuments({ context, document }: QueryOptions): boolean {
  return context === undefined && document !== null;
}

function emptinessHints({ snapshot }: Reading, module: QueryModule): Hint[] {
  const diagnosis = diagnoseEmpty(snapshot.summary, module.text, module);
  return diagnosis ? [hintOf(wordingOf(diagnosis), diagnosis.query)] : [];
}

export function findCompletions({ snapshot }: Reading, text: string): Completions {
  const { from, steps } = completeStep(snapshot.summary, text);
  const isKindTest = ({ text: step }: { text: string }): number => Number(step.endsWith(')'));
  const namesFirst = steps.toSorted((a, b) => isKindTest(a) - isKindTest(b));
  const functions = completeFunction(snapshot.summary, text);
  return {
    from,
    steps: namesFirst.map(({ text: step, count }) => ({ step, count })),
    ...(functions.length > 0 && { functions }),
  };
}
