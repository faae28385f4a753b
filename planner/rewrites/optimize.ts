/** The improved translation: a list of named rewrites, each of which can be left out. */
import { Effects } from '../algebra/effects.js';
import { Facts } from '../algebra/facts.js';
import type { Plan, Program } from '../algebra/plan.js';
import type { Switch } from '../algebra/switches.js';
import { mapOperands, mapProgram } from '../algebra/traverse.js';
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

/** What a program may hold that some passes look for. Most queries lack several, and those passes are skipped. */
const FLWORS = 1;
/** Predicates, on a step or in a filter. */
const PREDICATES = 2;
/** Any operator but a path, a FLWOR, a count, a constructor or a leaf. */
const OTHERS = 4;
const ANYTHING = 8;

function featureOf(plan: Plan): number {
  switch (plan.kind) {
    case 'flwor':
      return FLWORS;
    case 'filter':
      return PREDICATES;
    case 'step':
      return plan.predicates.length > 0 ? PREDICATES : 0;
    case 'count':
      return plan.input.kind === 'constant' ? OTHERS : 0;
    case 'documents':
    case 'variable':
    case 'constant':
    case 'element':
    case 'attribute':
      return 0;
    default:
      return OTHERS;
  }
}

function featuresOf(program: Program): number {
  let features = ANYTHING;
  const visit = (plan: Plan): Plan => {
    features |= featureOf(plan);
    return mapOperands(plan, visit);
  };
  mapProgram(program, visit);
  return features;
}

/** Each with the features of which it needs one. */
const PASSES: readonly (readonly [Switch, Pass, number])[] = [
  ['fold-constants', everywhere(foldConstants), OTHERS],
  ['push-duplicate-elimination', everywhere(pushDuplicateElimination), ANYTHING],
  ['inline-functions', inlineFunctions, OTHERS],
  ['inline-variables', everywhere(inlineVariables), FLWORS],
  ['position-ranges', everywhere(positionRanges), PREDICATES | OTHERS],
  ['context-size', everywhere(dropUnusedFocus), PREDICATES],
  ['merge-descendant-steps', everywhere(mergeDescendantSteps), ANYTHING],
  ['drop-checks', everywhere(dropChecks), OTHERS],
  ['normal-form', everywhere(normalize), FLWORS | PREDICATES | OTHERS],
  ['push-selections', everywhere(pushSelections), FLWORS | PREDICATES],
  ['merge-descendant-steps', everywhere(mergeDescendantSteps), FLWORS | PREDICATES],
  ['inline-variables', everywhere(inlineVariables), FLWORS],
  ['early-aggregates', everywhere(earlyAggregates), OTHERS],
  ['share-roots', everywhere(shareRoots), OTHERS],
  ['tree-patterns', everywhere(liftTreePatterns), ANYTHING],
  ['drop-sorts', everywhere(dropSorts), ANYTHING],
  ['cheap-predicates-first', everywhere(cheapPredicatesFirst), PREDICATES],
  ['top-k', everywhere(topK), FLWORS],
  ['count-tuples', everywhere(countTuples), FLWORS],
  ['xmlize', xmlize, ANYTHING],
  ['memox', everywhere(memoizeInnerPaths), PREDICATES],
  ['hoist-invariants', everywhere(hoistInvariants), FLWORS | PREDICATES | OTHERS],
  ['plan-joins', everywhere(planJoins), PREDICATES],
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
  let features = 0;
  for (const [name, pass, needs] of PASSES) {
    if (!switches.has(name) || (needs !== ANYTHING && ((features ||= featuresOf(scope.program)) & needs) === 0))
      continue;
    const program = pass(scope);
    if (program === scope.program) continue;
    note(name);
    scope.program = program;
    features = 0;
    facts.learn(program);
  }
  return { program: scope.program, facts, effects, rewrites: [...fired], patterns };
}
