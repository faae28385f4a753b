/** Runs QT3 cases through the public API, and tallies the verdicts. */

import { TwigError } from '../../index.js';
import { FULL } from '../support/full.js';
import { useTinyThresholds } from '../support/thresholds.js';
import { allowsXQuery1, applies, isEverydaySet } from './applicability.js';
import { readCases, type TestCase } from './catalog.js';
import { prepare, Stores, type Setting } from './environment.js';
import { describeOutcome, meets, type Outcome } from './judge.js';

/** Only a guard against a query that never ends. No case comes near it. */
const CASE_TIMEOUT = FULL ? 600_000 : 120_000;

/** Without a document or a loop, a case has little use for batches, so only the long run shrinks them for it. */
const HAS_LOOP = /\b(for|some|every|to|function)\b|[[!]/;
/** Its document crosses the normal thresholds, and would take minutes in batches of three. */
const LARGE_SET = 'app-XMark';
/** These cases cross the normal thresholds too. Only the long run gives them, and that set, to the other plans. */
const LARGE_CASES = ['same-key-023', 'map-remove-012', 'map-keys-014', 'ForExpr013', 'cbcl-count-002'];
/** The answer differs from run to run. */
const VARIES = /current-(date|time)|random-number-generator\(\s*(\(\))?\)|generate-id\(copy/;

export interface Verdict {
  readonly testCase: TestCase;
  readonly status: 'passed' | 'failed' | 'not applicable';
  /** What a failed case gave. */
  readonly found?: string;
  /** What the canonical plan or a run with tiny thresholds gave, if it disagrees. Null if those that ran agree. */
  readonly disagreement?: string | null;
}

export const idOf = ({ testCase }: Verdict): string => `${testCase.set}/${testCase.name}`;

export async function* runSets(wanted?: (set: string) => boolean): AsyncGenerator<Verdict> {
  const stores = new Stores();
  try {
    for (const testCase of readCases(wanted)) {
      if (!applies(testCase)) yield { testCase, status: 'not applicable' };
      else yield await runCase(testCase, stores).catch((error) => failure(testCase, { error }));
    }
  } finally {
    await stores.close();
  }
}

function failure(testCase: TestCase, outcome: Outcome): Verdict {
  return { testCase, status: 'failed', found: describeOutcome(outcome) };
}

async function runCase(testCase: TestCase, stores: Stores): Promise<Verdict> {
  const setting = await prepare(testCase, stores);
  const outcome = await evaluate(testCase, setting, true);
  const passed = await meets(outcome, testCase.assertion, setting);
  const verdict: Verdict = passed ? { testCase, status: 'passed' } : failure(testCase, outcome);
  if (!FULL && (testCase.set === LARGE_SET || LARGE_CASES.includes(testCase.name))) return verdict;
  if (VARIES.test(testCase.query)) return verdict;

  const others: Outcome[] = [];
  if (setting.hasDocuments) {
    // A rewrite may skip an error that the result does not depend on. That is no disagreement if the case lists both.
    const canonical = await evaluate(testCase, setting, false);
    const isSkippedError =
      passed && 'items' in outcome && 'error' in canonical && (await meets(canonical, testCase.assertion, setting));
    if (!isSkippedError) others.push(canonical);
  }
  const usesBatches = setting.hasDocuments || FULL || HAS_LOOP.test(testCase.query);
  if (usesBatches && testCase.set !== LARGE_SET) {
    useTinyThresholds(true);
    others.push(await evaluate(testCase, setting, true));
    useTinyThresholds(false);
  }
  if (others.length === 0) return verdict;
  const different = others.find((other) => signature(other) !== signature(outcome));
  return { ...verdict, disagreement: different ? describeOutcome(different) : null };
}

/** Plans may meet one fault at different items, so errors are compared by code. */
function signature(outcome: Outcome): string {
  return 'error' in outcome && outcome.error instanceof TwigError ? outcome.error.code : describeOutcome(outcome);
}

async function evaluate({ query }: TestCase, { db, options, prolog }: Setting, optimize: boolean): Promise<Outcome> {
  const controller = new AbortController();
  const timer = setTimeout(() => controller.abort(), CASE_TIMEOUT);
  try {
    const result = db.query(prolog + query, { ...options, optimize, signal: controller.signal });
    return { items: await result.items(), result };
  } catch (error) {
    return { error };
  } finally {
    clearTimeout(timer);
  }
}

export interface Share {
  readonly passed: number;
  readonly applicable: number;
}

function share(verdicts: readonly Verdict[], counts: (testCase: TestCase) => boolean): Share {
  const applicable = verdicts.filter(({ status, testCase }) => status !== 'not applicable' && counts(testCase));
  return { passed: applicable.filter(({ status }) => status === 'passed').length, applicable: applicable.length };
}

export const wholeShare = (verdicts: readonly Verdict[]): Share => share(verdicts, () => true);
export const coreShare = (verdicts: readonly Verdict[]): Share => share(verdicts, allowsXQuery1);
export const everydayShare = (verdicts: readonly Verdict[]): Share => share(verdicts, ({ set }) => isEverydaySet(set));

export function report(verdicts: readonly Verdict[]): string {
  const count = (status: Verdict['status']) => verdicts.filter((verdict) => verdict.status === status).length;
  const percent = ({ passed, applicable }: Share) =>
    `${passed} of ${applicable}${applicable > 0 ? ` (${((100 * passed) / applicable).toFixed(2)}%)` : ''}`;
  const compared = verdicts.filter(({ disagreement }) => disagreement !== undefined);
  const agreeing = compared.filter(({ disagreement }) => disagreement === null);
  return [
    `QT3: ${count('passed')} passed, ${count('failed')} failed, ${count('not applicable')} not applicable`,
    `  of all that apply: ${percent(wholeShare(verdicts))}`,
    `  for both XQuery 1.0 and 3.1: ${percent(coreShare(verdicts))}`,
    `  in the everyday sets of 3.1: ${percent(everydayShare(verdicts))}`,
    `  other plans and tiny thresholds agree: ${agreeing.length} of ${compared.length}`,
  ].join('\n');
}
