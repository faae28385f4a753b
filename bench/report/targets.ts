/** Targets: what must hold, what was measured, and the verdict. */
import { figure, isMeasured, table, type Figure } from './format.js';

export interface Target {
  readonly what: string;
  readonly wanted: string;
  readonly measured: string;
  readonly verdict: 'met' | 'missed' | 'not measured';
  /** It is about right answers, so to miss it fails the run. */
  readonly vital?: true;
}

export interface Findings {
  /** Tables and paragraphs in Markdown. */
  readonly blocks: readonly string[];
  readonly targets: readonly Target[];
}

export function atLeast(what: string, value: Figure, bound: number, unit = '×'): Target {
  return bounded(what, `≥ ${figure(bound, unit)}`, value, unit, (measured) => measured >= bound);
}

export function atMost(what: string, value: Figure, bound: number, unit = '×'): Target {
  return bounded(what, `≤ ${figure(bound, unit)}`, value, unit, (measured) => measured <= bound);
}

function bounded(what: string, wanted: string, value: Figure, unit: string, holds: (value: number) => boolean): Target {
  const verdict = !isMeasured(value) ? 'not measured' : holds(value) ? 'met' : 'missed';
  return { what, wanted, measured: figure(value, unit), verdict };
}

/** The highest of some figures, named. One that is absent leaves the target unmeasured. */
export function worstAtMost(what: string, values: readonly [string, Figure][], bound: number, unit = '×'): Target {
  if (values.length === 0 || values.some(([, value]) => !isMeasured(value))) return atMost(what, NaN, bound, unit);
  const [name, value] = values.reduce((worst, next) => (next[1]! > worst[1]! ? next : worst));
  const target = atMost(what, value, bound, unit);
  return { ...target, measured: `${target.measured} (${name})` };
}

export function rightAnswers(checks: readonly [name: string, isRight: boolean][]): Target {
  const wrong = checks.filter(([, isRight]) => !isRight).map(([name]) => name);
  const count = `${checks.length - wrong.length} of ${checks.length}`;
  return {
    what: 'Right answers',
    wanted: 'all',
    measured: wrong.length > 0 ? `${count}; not ${wrong.join(', ')}` : count,
    verdict: wrong.length > 0 ? 'missed' : checks.length > 0 ? 'met' : 'not measured',
    vital: true,
  };
}

export function targetTable(targets: readonly Target[]): string {
  const rows = targets.map(({ what, wanted, measured, verdict }) => [
    what,
    wanted,
    measured,
    verdict === 'missed' ? '**missed**' : verdict,
  ]);
  return table(['Target', 'Wanted', 'Measured', 'Verdict'], rows);
}
