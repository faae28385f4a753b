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
import { foldGroups } from './fold-groups.js';
import { batchFolds } from './functions/batch-folds.js';
import { directCalls } from './functions/direct-calls.js';
import { higherOrderLoops } from './functions/higher-order-loops.js';
import { simplifyFolds } from './functions/simplify-folds.js';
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

/** The kinds of operator in a program. A step with predicates counts as a filter too. */
function kindsIn(program: Program): ReadonlySet<Plan['kind']> {
  const kinds = new Set<Plan['kind']>();
  const visit = (plan: Plan): Plan => {
    kinds.add(plan.kind === 'step' && plan.predicates.length > 0 ? 'filter' : plan.kind);
    return mapOperands(plan, visit);
  };
  mapProgram(program, visit);
  return kinds;
}

/** A call may be inlined as a FLWOR, and a built-in one may become a filter. */
const FLWORS = ['flwor', 'user-call'] as const;
const LOOPS = [...FLWORS, 'filter', 'call', 'fold'] as const;

/** A pass that lists kinds is skipped for a query that has none of them, which spares short queries much of their planning. */
type Entry = readonly [Switch, Pass, (readonly Plan['kind'][])?];

const FIRST_PASSES: readonly Entry[] = [
  ['fold-constants', everywhere(foldConstants), ['global', 'sequence', 'count', 'cast', 'scalar', 'arithmetic']],
  ['push-duplicate-elimination', everywhere(pushDuplicateElimination)],
  ['higher-order-loops', everywhere(higherOrderLoops), ['call']],
];

/** A body that is inlined may call a function that is known only there, so these two take turns. */
const DIRECT_CALLS: Entry = ['direct-calls', directCalls, ['closure']];
const INLINE_FUNCTIONS: Entry = ['inline-functions', inlineFunctions];
const MOST_TURNS = 6;

const PASSES: readonly Entry[] = [
  ['inline-variables', everywhere(inlineVariables), FLWORS],
  ['position-ranges', everywhere(positionRanges), ['filter', 'call']],
  ['context-size', everywhere(dropUnusedFocus), LOOPS],
  ['merge-descendant-steps', everywhere(mergeDescendantSteps)],
  ['drop-checks', everywhere(dropChecks), [...FLWORS, 'check', 'require-nodes', 'call']],
  ['simplify-folds', everywhere(simplifyFolds), ['fold']],
  ['normal-form', everywhere(normalize), [...LOOPS, 'not', 'connective', 'compare']],
  ['push-selections', everywhere(pushSelections), LOOPS],
  ['merge-descendant-steps', everywhere(mergeDescendantSteps), LOOPS],
  ['inline-variables', everywhere(inlineVariables), FLWORS],
  ['fold-groups', everywhere(foldGroups), FLWORS],
  ['early-aggregates', everywhere(earlyAggregates), [...FLWORS, 'count']],
  ['share-roots', everywhere(shareRoots), ['root', 'call']],
  ['tree-patterns', everywhere(liftTreePatterns)],
  ['drop-sorts', everywhere(dropSorts)],
  ['cheap-predicates-first', everywhere(cheapPredicatesFirst), LOOPS],
  ['top-k', everywhere(topK), FLWORS],
  ['count-tuples', everywhere(countTuples), FLWORS],
  ['xmlize', xmlize],
  ['memox', everywhere(memoizeInnerPaths), LOOPS],
  ['hoist-invariants', everywhere(hoistInvariants), LOOPS],
  ['plan-joins', everywhere(planJoins), LOOPS],
  ['batch-folds', everywhere(batchFolds), ['fold']],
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
  let kinds = kindsIn(canonical);
  /** Returns whether the pass changed the program. */
  const apply = ([name, pass, needs]: Entry): boolean => {
    if (!switches.has(name) || needs?.some((kind) => kinds.has(kind)) === false) return false;
    const program = pass(scope);
    if (program === scope.program) return false;
    note(name);
    scope.program = program;
    facts.learn(program);
    return true;
  };
  FIRST_PASSES.forEach(apply);
  apply(INLINE_FUNCTIONS);
  for (let turn = 0; turn < MOST_TURNS && apply(DIRECT_CALLS); turn++) apply(INLINE_FUNCTIONS);
  if (fired.has('higher-order-loops') || fired.has('direct-calls')) {
    kinds = new Set([...kinds, ...kindsIn(scope.program), 'flwor']);
    scope.effects = new Effects(facts, scope.program);
  }
  PASSES.forEach(apply);
  return { program: scope.program, facts, effects: scope.effects, rewrites: [...fired], patterns };
}
