/** Which declared functions call which. */
import type { Plan, PlanOf, Program } from './plan.js';
import { mapOperands } from './traverse.js';

export function callsIn(root: Plan): PlanOf<'user-call'>[] {
  const calls: PlanOf<'user-call'>[] = [];
  const visit = (plan: Plan): Plan => {
    if (plan.kind === 'user-call') calls.push(plan);
    return mapOperands(plan, visit);
  };
  visit(root);
  return calls;
}

export class CallGraph {
  readonly #callees: readonly (readonly number[])[];

  constructor({ functions }: Program) {
    this.#callees = functions.map(({ body }) => (body ? callsIn(body).map(({ index }) => index) : []));
  }

  /** These functions, and all that they call directly or through others. */
  reachedFrom(functions: readonly number[]): Set<number> {
    const reached = new Set(functions);
    for (const caller of reached) for (const callee of this.#callees[caller]) reached.add(callee);
    return reached;
  }

  isRecursive(index: number): boolean {
    return this.reachedFrom(this.#callees[index]).has(index);
  }
}
