/**
 * `fold-left($s, 0, function($a, $x) { $a + count($x//b) })` → `count($x//b)` is computed for a batch of items at once, and
 * only the addition goes item by item. What may fail is computed only for the items whose step comes to it.
 */
import { copiesPlainly } from '../../../xquery/syntax/module.js';
import { allOf, constant, flwor, not, variable } from '../../algebra/build.js';
import { callsItems } from '../../algebra/call-graph.js';
import type { Clause, ClauseOf, Plan, PlanOf, Rebound } from '../../algebra/plan.js';
import { isStrict } from '../../algebra/shapes.js';
import { bottomUp, contains, mapOperands } from '../../algebra/traverse.js';
import { boundBy, isVariable } from '../../algebra/variables.js';
import type { Scope } from '../scope.js';

export function batchFolds(root: Plan, scope: Scope): Plan {
  return bottomUp(root, (plan) => {
    if (plan.kind !== 'fold') return plan;
    const splitter = new StepSplitter(plan, scope);

    const step = splitter.split(plan.step, { conditions: [], isCertain: true });
    const testsAhead = mayTestAhead(step, plan.accumulator, scope);
    return splitter.parts.length === 0 && !testsAhead ? plan : { ...plan, parts: splitter.parts, step, testsAhead };
  });
}

/** `if ($x > $a) then $x else $a` seldom changes `$a`, so its condition can be tested for many items with the same `$a`. */
function mayTestAhead(step: Plan, accumulator: number, { effects }: Scope): boolean {
  if (step.kind !== 'if' || step.branches.length > 1) return false;
  const [{ condition, result }] = step.branches;
  // It may never end for an accumulator that it would not have met.
  const isBounded = !contains(condition, (plan) => plan.kind === 'user-call' || callsItems(plan));
  return (
    (isVariable(result, accumulator) || isVariable(step.otherwise, accumulator)) &&
    isBounded &&
    !effects.isVolatile(condition)
  );
}

/** When a piece of the step is evaluated: only if all conditions hold, and if `isCertain`, whenever they do. */
interface Reach {
  readonly conditions: readonly Plan[];
  readonly isCertain: boolean;
}

class StepSplitter {
  readonly parts: Rebound<Plan>[] = [];
  /** The item, and the variables of the parts. */
  readonly #early: Set<number>;
  /** The accumulator, and what the rest of the step binds. */
  readonly #late: Set<number>;

  constructor(
    fold: PlanOf<'fold'>,
    private readonly scope: Scope,
  ) {
    this.#early = new Set([fold.item]);
    this.#late = new Set([fold.accumulator]);
  }

  /** The plan with variables in the place of the pieces that have become parts. */
  split(plan: Plan, reach: Reach): Plan {
    if (plan.kind === 'variable' || !this.scope.facts.free.of(plan).some((id) => this.#early.has(id))) return plan;
    if (this.#canRunEarly(plan, reach)) return this.#addPart(this.scope.variables.create(), plan, reach);
    if (plan.kind === 'join' || plan.kind === 'memo') return plan;
    if (plan.kind === 'if' && plan.branches.length === 1) return this.#splitChoice(plan, reach);
    if (plan.kind === 'flwor' && plan.clauses.every(({ kind }) => kind === 'let')) return this.#splitLets(plan, reach);
    // A constructor that stands in another is not copied, which shows when copies change their namespaces.
    if (plan.kind === 'element' && !copiesPlainly(this.scope.module)) return plan;
    for (const id of boundBy(plan)) this.#late.add(id);
    return mapOperands(plan, (operand) => {
      const isFirstTest = plan.kind === 'connective' && operand === plan.operands[0];
      return this.split(operand, isStrict(plan) || isFirstTest ? reach : { ...reach, isCertain: false });
    });
  }

  #canRunEarly(plan: Plan, { isCertain }: Reach): boolean {
    const { facts, effects } = this.scope;
    if (facts.free.of(plan).some((id) => this.#late.has(id))) return false;
    return isCertain || (effects.cannotFail(plan) && !effects.isVolatile(plan));
  }

  #addPart(id: number, plan: Plan, { conditions }: Reach): Plan {
    const { at } = plan;
    const otherwise = constant([], at);
    const value: Plan =
      conditions.length === 0
        ? plan
        : { kind: 'if', at, branches: [{ condition: allOf(conditions), result: plan }], otherwise };
    this.parts.push({ variable: id, value });
    this.#early.add(id);
    return variable(id, at);
  }

  #splitChoice(plan: PlanOf<'if'>, reach: Reach): Plan {
    const [{ condition: written, result }] = plan.branches;
    const condition = this.split(written, reach);
    const isKnown = reach.isCertain && condition.kind === 'variable' && this.#early.has(condition.id);
    const when = (test: Plan): Reach =>
      isKnown ? { ...reach, conditions: [...reach.conditions, test] } : { ...reach, isCertain: false };
    const branch = { condition, result: this.split(result, when(condition)) };
    return { ...plan, branches: [branch], otherwise: this.split(plan.otherwise, when(not(condition))) };
  }

  #splitLets({ clauses, result }: PlanOf<'flwor'>, reach: Reach): Plan {
    const kept: Clause[] = [];
    for (const clause of clauses as readonly ClauseOf<'let'>[]) {
      if (this.#canRunEarly(clause.value, reach)) this.#addPart(clause.variable, clause.value, reach);
      else {
        kept.push({ ...clause, value: this.split(clause.value, reach) });
        this.#late.add(clause.variable);
      }
    }
    return flwor(kept, this.split(result, reach));
  }
}
