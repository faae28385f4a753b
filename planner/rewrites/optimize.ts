/** The improved translation: a list of named rewrites, each of which can be left out. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { CallContext } from '../../xquery/functions/context.js';
import { asLimitError } from '../../xquery/model/limits.js';
import type { QueryModule } from '../../xquery/syntax/module.js';
import { Facts } from '../algebra/facts.js';
import type { Plan, Program, Variables } from '../algebra/plan.js';
import { mapProgram } from '../algebra/traverse.js';
import { countTuples } from './loops/count-tuples.js';
import { earlyAggregates, topK } from './early-exits.js';
import { foldConstants } from './fold-constants.js';
import { hoistInvariants } from './loops/hoist-invariants.js';
import { inlineVariables } from './loops/inline-variables.js';
import { memoizeInnerPaths, shareRoots } from './memox.js';
import { planJoins } from './loops/plan-joins.js';
import { dropUnusedFocus, positionRanges } from './positions.js';
import { cheapPredicatesFirst, pushSelections } from './selections.js';
import { dropSorts, mergeDescendantSteps, pushDuplicateElimination } from './steps.js';
import type { Switch, Switches } from './switches.js';
import { liftTreePatterns, type LiftedPattern } from './patterns/tree-patterns.js';
import { xmlize } from './xmlize.js';

export interface Setting {
  readonly snapshot: Snapshot;
  readonly module: QueryModule;
  readonly context: CallContext;
  readonly variables: Variables;
  readonly switches: Switches;
  /** The most items that the caller wants. */
  readonly limit: number;
}

/** What a rewrite may consult. */
export interface Scope extends Setting {
  readonly program: Program;
  readonly facts: Facts;
  /** Those of the function whose body is being rewritten, or null. */
  readonly parameters: readonly number[] | null;
  readonly patterns: LiftedPattern[];
  /** Reports a rewrite that ran as part of another. */
  note(name: Switch): void;
}

/** Returns the same plan if it has nothing to do. */
export type Rewrite = (plan: Plan, scope: Scope) => Plan;

const PASSES: readonly (readonly [Switch, Rewrite])[] = [
  ['fold-constants', foldConstants],
  ['push-duplicate-elimination', pushDuplicateElimination],
  ['merge-descendant-steps', mergeDescendantSteps],
  ['inline-variables', inlineVariables],
  ['position-ranges', positionRanges],
  ['context-size', dropUnusedFocus],
  ['push-selections', pushSelections],
  ['inline-variables', inlineVariables],
  ['early-aggregates', earlyAggregates],
  ['share-roots', shareRoots],
  ['tree-patterns', liftTreePatterns],
  ['drop-sorts', dropSorts],
  ['cheap-predicates-first', cheapPredicatesFirst],
  ['plan-joins', planJoins],
  ['top-k', topK],
  ['count-tuples', countTuples],
  ['memox', memoizeInnerPaths],
  ['hoist-invariants', hoistInvariants],
  ['xmlize', xmlize],
];

export interface Optimized {
  readonly program: Program;
  readonly rewrites: readonly string[];
  readonly patterns: readonly LiftedPattern[];
}

export function optimize(canonical: Program, setting: Setting): Optimized {
  const fired = new Set<Switch>();
  const note = (name: Switch): void => void fired.add(name);
  const parameters = null as readonly number[] | null;
  const scope = {
    ...setting,
    program: canonical,
    facts: new Facts(canonical),
    parameters,
    patterns: [],
    note,
  };
  try {
    for (const [name, rewrite] of PASSES) {
      if (!setting.switches.has(name)) continue;
      const program = mapProgram(scope.program, (plan, names) => {
        scope.parameters = names;
        return rewrite(plan, scope);
      });
      if (program === scope.program) continue;
      note(name);
      scope.program = program;
      scope.facts = new Facts(program);
    }
  } catch (error) {
    throw asLimitError(error);
  }
  return { program: scope.program, rewrites: [...fired], patterns: scope.patterns };
}
