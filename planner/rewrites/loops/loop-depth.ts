import type { Plan } from '../../algebra/plan.js';
import { boundVariables, freeVariables, mapInputs } from '../../algebra/traverse.js';

/** How many loops enclose each variable's binding. A predicate is a loop, and so is a function's body. */
export class LoopDepths {
  readonly #depths = new Map<number, number>();
  /** The depth of the plan that the walk starts at. */
  readonly start: number;

  constructor(parameters: readonly number[] | null) {
    this.start = parameters ? 1 : 0;
    for (const parameter of parameters ?? []) this.#depths.set(parameter, 1);
  }

  /** The depth of the innermost loop that the plan's value changes in. Variables that the walk has not met do not count. */
  of(plan: Plan): number {
    return freeVariables(plan).reduce((deepest, id) => Math.max(deepest, this.#depths.get(id) ?? 0), 0);
  }

  /** Maps the inputs of a plan that stands at `depth`, each with its own depth. */
  mapInputs(plan: Plan, depth: number, map: (input: Plan, depth: number) => Plan): Plan {
    if (plan.kind === 'flwor') {
      return mapInputs(plan, (input) => {
        const mapped = map(input, depth);
        if (input.kind === 'for' || input.kind === 'group-by') depth++;
        if (input !== plan.inputs[plan.inputs.length - 1]) this.#bind(input, depth);
        return mapped;
      });
    }
    if (plan.kind === 'focus' || plan.kind === 'try') this.#bind(plan, plan.kind === 'focus' ? ++depth : depth);
    if (plan.kind !== 'memox') return mapInputs(plan, (input) => map(input, depth));
    if (!this.#depths.has(plan.variable)) this.#depths.set(plan.variable, depth);
    return mapInputs(plan, (input) => map(input, depth));
  }

  #bind(binder: Plan, depth: number): void {
    for (const id of boundVariables(binder)) this.#depths.set(id, depth);
  }
}
