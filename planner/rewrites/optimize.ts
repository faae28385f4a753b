/** The improved translation: a list of named rewrites, each of which can be left out. */
import { Effects } from '../algebra/effects.js';
import { Facts } from '../algebra/facts.js';
import type { Program } from '../algebra/plan.js';
import type { Switch } from '../algebra/switches.js';
import { mapProgram } from '../algebra/traverse.js';
import { hoistInvariants, memoizeInnerPaths } from './decorrelation/memos.js';
import { planJoins } from './decorrelation/plan-joins.js';
import { countTuples, earlyAggregates, topK } from './early-exits.js';
import { foldConstants } from './fold-constants.js';
import { dropChecks } from './normal-form/checks.js';
import { inlineFunctions } from './normal-form/inline-functions.js';
import { inlineVariables } from './normal-form/inline-variables.js';
import { normalize } from './normal-form/normalize.js';
import { dropUnusedFocus, positionRanges } from './normal-form/positions.js';
import { liftTreePatterns } from './patterns/tree-patterns.js';
import { cheapPredicatesFirst } from './predicate-order.js';
import type { LiftedPattern, Rewrite, Scope, Setting } from './scope.js';
import { pushSelections } from './selections.js';
import { dropSorts, mergeDescendantSteps, pushDuplicateElimination, shareRoots } from './steps.js';
import { xmlize } from './xmlize.js';

type Pass = (scope: Scope) => Program;

function everywhere(rewrite: Rewrite): Pass {
  return (scope) => mapProgram(scope.program, (plan, owner) => rewrite(plan, scope, owner));
}

const PASSES: readonly (readonly [Switch, Pass])[] = [
  ['fold-constants', everywhere(foldConstants)],
  ['push-duplicate-elimination', everywhere(pushDuplicateElimination)],
  ['inline-functions', inlineFunctions],
  ['inline-variables', everywhere(inlineVariables)],
  ['position-ranges', everywhere(positionRanges)],
  ['context-size', everywhere(dropUnusedFocus)],
  ['merge-descendant-steps', everywhere(mergeDescendantSteps)],
  ['drop-checks', everywhere(dropChecks)],
  ['normal-form', everywhere(normalize)],
  ['push-selections', everywhere(pushSelections)],
  ['merge-descendant-steps', everywhere(mergeDescendantSteps)],
  ['inline-variables', everywhere(inlineVariables)],
  ['early-aggregates', everywhere(earlyAggregates)],
  ['share-roots', everywhere(shareRoots)],
  ['tree-patterns', everywhere(liftTreePatterns)],
  ['drop-sorts', everywhere(dropSorts)],
  ['cheap-predicates-first', everywhere(cheapPredicatesFirst)],
  ['top-k', everywhere(topK)],
  ['count-tuples', everywhere(countTuples)],
  ['xmlize', xmlize],
  ['memox', everywhere(memoizeInnerPaths)],
  ['hoist-invariants', everywhere(hoistInvariants)],
  ['plan-joins', everywhere(planJoins)],
];

export interface Optimized {
  readonly program: Program;
  readonly facts: Facts;
  readonly effects: Effects;
  readonly rewrites: readonly string[];
  readonly patterns: readonly LiftedPattern[];
}

export function optimize(canonical: Program, setting: Setting): Optimized {
  const { snapshot, module, context, variables, switches, limit } = setting;
  const fired = new Set<Switch>();
  const note = (name: Switch): unknown => fired.add(name);
  const facts = new Facts(snapshot, module.xpath1);
  const effects = new Effects(facts, canonical);
  const patterns: LiftedPattern[] = [];
  const scope = {
    snapshot,
    module,
    context,
    variables,
    switches,
    limit,
    program: canonical,
    facts,
    effects,
    patterns,
    note,
  };
  facts.learn(canonical);
  for (const [name, pass] of PASSES) {
    const program = switches.has(name) ? pass(scope) : scope.program;
    if (program === scope.program) continue;
    note(name);
    scope.program = program;
    facts.learn(program);
  }
  return { program: scope.program, facts, effects, rewrites: [...fired], patterns };
}
