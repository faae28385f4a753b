/** Compares the ways to plan a query with its canonical plan. */
import type { Snapshot } from '../../store/read/snapshot.js';
import { repairs, unmarked } from './risks.js';
import { fingerprint, isError, outcome, SWITCHES, type RunOptions } from './running.js';

/** The optimised plan, whole and with each of these switches off. Each runs with normal and with tiny thresholds. */
export function plansWithout(switches: readonly string[]): RunOptions[] {
  return [[], ...switches.map((name) => [name])].flatMap((disable) => [{ disable }, { disable, tiny: true }]);
}

export const ALL_PLANS: readonly RunOptions[] = [{ optimize: false, tiny: true }, ...plansWithout(SWITCHES)];

export interface Verdict {
  readonly canonical: string;
  /** Null if all plans agree. */
  readonly disagreement: string | null;
  /** The first plan that disagrees. */
  readonly plan?: RunOptions;
}

/** The W3C's codes for what goes wrong while a query runs. */
function isDynamicError(result: string): boolean {
  return isError(result) && /^error (FO[A-Z]{2}|X[PQ](DY|TY)|USER)\d{4}$/.test(result);
}

/**
 * Whether `result` is allowed for a query whose canonical plan gives `canonical`. That plan evaluates everything, so if
 * it succeeds, the result must be the same. If it fails while running, another plan may meet another error first, or
 * skip the errors that its result does not depend on. `canonicalOf` runs the repaired queries that check the latter.
 */
export function isAllowed(
  result: string,
  canonical: string,
  marked: string,
  canonicalOf: (query: string) => string,
): boolean {
  if (result === canonical) return true;
  if (!isDynamicError(canonical)) return false;
  return isError(result) ? isDynamicError(result) : repairs(marked).every((query) => canonicalOf(query) === result);
}

/** Both texts, from shortly before their first difference. */
export function difference(one: string, other: string): string[] {
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  return [one, other].map((text) => JSON.stringify(text.slice(Math.max(0, at - 40), at + 120)));
}

/** The query's fingerprint, `error CODE`, or `crash` and a stack trace. */
export function resultOf(snapshot: Snapshot, query: string, options: RunOptions): string {
  try {
    return outcome(() => fingerprint(snapshot, query, options));
  } catch (error) {
    return `crash ${error instanceof Error ? error.stack : error}`;
  }
}

/** The query may have the marks of `risks.ts`. Without them, no plan may skip an error. */
export function comparePlans(
  snapshot: Snapshot,
  marked: string,
  options: RunOptions = {},
  plans: readonly RunOptions[] = ALL_PLANS,
  canonical = resultOf(snapshot, unmarked(marked), { ...options, optimize: false }),
): Verdict {
  const canonicalOf = (query: string): string => resultOf(snapshot, query, { ...options, optimize: false });
  const query = unmarked(marked);
  if (/^(crash |error (INTERNAL|TIMEOUT)$)/.test(canonical)) {
    return { canonical, plan: { optimize: false }, disagreement: `${query}\n  canonical: ${canonical}` };
  }
  for (const plan of plans) {
    const result = resultOf(snapshot, query, { ...options, ...plan });
    if (isAllowed(result, canonical, marked, canonicalOf)) continue;
    const [ours, theirs] = difference(result, canonical);
    const shown = result.startsWith('crash ') ? result : ours;
    return { canonical, plan, disagreement: `${query}\n  ${JSON.stringify(plan)}: ${shown}\n  canonical: ${theirs}` };
  }
  return { canonical, disagreement: null };
}
