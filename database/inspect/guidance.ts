/** The summary as a guide: why a query finds nothing, and which steps can follow. */
import { completeStep } from '../../summary/guidance/complete.js';
import { diagnoseEmpty } from '../../summary/guidance/diagnose.js';
import type { Reading } from '../reading/reading.js';
import type { QueryOptions } from '../types/query.js';
import type { Completions, Hint } from '../types/structure.js';

export function findHints(reading: Reading, text: string, options: QueryOptions): Hint[] {
  const { module } = reading.prepare(text).prepared;
  if (options.context !== undefined || options.document === null) return [];
  const diagnosis = diagnoseEmpty(reading.snapshot.summary, module.text, module);
  return diagnosis ? [{ message: diagnosis.message, query: diagnosis.query }] : [];
}

export function findCompletions({ snapshot }: Reading, text: string): Completions {
  const { from, steps } = completeStep(snapshot.summary, text);
  const isKindTest = ({ text: step }: { text: string }): number => Number(step.endsWith(')'));
  const namesFirst = steps.toSorted((a, b) => isKindTest(a) - isKindTest(b));
  return { from, steps: namesFirst.map(({ text: step, count }) => ({ step, count })) };
}
