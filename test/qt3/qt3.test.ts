import { beforeAll, describe, expect, test } from 'vitest';
import { suiteIsPresent } from './catalog.js';
import { readKnownFailures } from './known-failures.js';
import { coreShare, everydayShare, idOf, report, runSets, wholeShare, type Verdict } from './runner.js';

if (!suiteIsPresent) console.warn('QT3 is skipped: ../shared/suites/qt3 is absent.');

describe.skipIf(!suiteIsPresent)('the W3C suite QT3', () => {
  const verdicts: Verdict[] = [];
  const known = readKnownFailures();

  beforeAll(async () => {
    for await (const verdict of runSets()) verdicts.push(verdict);
    process.stdout.write(`${report(verdicts)}\n`);
  }, 900_000);

  test('only known failures fail', () => {
    const failed = verdicts.filter((verdict) => verdict.status === 'failed' && !known.has(idOf(verdict)));
    expect(failed.map((verdict) => `${idOf(verdict)}: ${verdict.found?.slice(0, 200)}`)).toEqual([]);
  });

  test('every known failure still fails (else run test/qt3/run.ts --shrink)', () => {
    expect(verdicts.filter((verdict) => verdict.status !== 'failed' && known.has(idOf(verdict))).map(idOf)).toEqual([]);
  });

  test('every known failure has its reason', () => {
    expect([...known].filter(([, reason]) => reason === '')).toEqual([]);
  });

  test('every failure is a wrong answer or a TwigError, never a crash', () => {
    expect(verdicts.filter(({ found }) => found?.startsWith('crash')).map(idOf)).toEqual([]);
  });

  test('the canonical plan and tiny thresholds give the same answers', () => {
    expect(verdicts.filter(({ disagreement }) => disagreement).map(idOf)).toEqual([]);
  });

  test.each([
    ['of all that apply', wholeShare, 0.99],
    ['for both XQuery 1.0 and 3.1', coreShare, 0.99],
    ['in the everyday sets of 3.1', everydayShare, 0.99],
  ])('enough cases pass %s', (_, shareOf, least) => {
    const { passed, applicable } = shareOf(verdicts);
    expect(passed / applicable).toBeGreaterThanOrEqual(least);
  });
});
