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
const LOOPS = [...FLWORS, 'filter', 'call'] as const;

/** A pass that lists kinds is skipped for a query that has none of them, which spares short queries much of their planning. */
const PASSES: readonly (readonly [Switch, Pass, (readonly Plan['kind'][])?])[] = [
  ['fold-constants', everywhere(foldConstants), ['global', 'sequence', 'count', 'cast', 'scalar', 'arithmetic']],
  ['push-duplicate-elimination', everywhere(pushDuplicateElimination)],
  ['inline-functions', inlineFunctions],
  ['inline-variables', everywhere(inlineVariables), FLWORS],
  ['position-ranges', everywhere(positionRanges), ['filter', 'call']],
  ['context-size', everywhere(dropUnusedFocus), LOOPS],
  ['merge-descendant-steps', everywhere(mergeDescendantSteps)],
  ['drop-checks', everywhere(dropChecks), [...FLWORS, 'check', 'require-nodes', 'call']],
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
  const kinds = kindsIn(canonical);
  const isThere = (kind: Plan['kind']): boolean => kinds.has(kind);
  for (const [name, pass, needs] of PASSES) {
    if (!switches.has(name) || needs?.some(isThere) === false) continue;
    const program = pass(scope);
    if (program === scope.program) continue;
    note(name);
    scope.program = program;

    facts.learn(program);
  }
  return { program: scope.program, facts, effects, rewrites: [...fired], patterns };
}
