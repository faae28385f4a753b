/** Which of a program's functions call which. */
import type { Plan, PlanOf, Program } from './plan.js';
import { contains, mapOperands, mapProgram, visiting } from './traverse.js';

function plansIn<Kind extends Plan['kind']>(root: Plan, kind: Kind): PlanOf<Kind>[] {
  const found: PlanOf<Kind>[] = [];
  const visit = (plan: Plan): Plan => {
    if (plan.kind === kind) found.push(plan as PlanOf<Kind>);
    return mapOperands(plan, visit);
  };
  visit(root);
  return found;
}

export function callsIn(root: Plan): PlanOf<'user-call'>[] {
  return plansIn(root, 'user-call');
}

/** The functions that the plan calls, or makes items of. */
export function functionsUsedIn(root: Plan): number[] {
  return [...callsIn(root), ...plansIn(root, 'closure')].map(({ index }) => index);
}

/** The functions that the program makes items of. Any dynamic call may reach them. */
export function closuresOf(program: Program): number[] {
  const found = new Set<number>();
  if (program.functions.length === 0) return [];
  mapProgram(
    program,
    visiting((root) => plansIn(root, 'closure').forEach(({ index }) => found.add(index))),
  );
  return [...found];
}

/** Whether the operator itself calls function items. */
export function callsItems(plan: Plan): boolean {
  return plan.kind === 'dynamic-call' || (plan.kind === 'call' && plan.definition.calling !== undefined);
}

export class CallGraph {
  readonly #callees: readonly (readonly number[])[];

  /** `calleesOf` gives the edges from a function's body. By default those are its calls by name. */
  constructor({ functions }: Program, calleesOf = (body: Plan): number[] => callsIn(body).map(({ index }) => index)) {
    this.#callees = functions.map(({ body }) => (body ? calleesOf(body) : []));
  }

  /** With the calls that may happen through function items too. */
  static withDynamicCalls(program: Program): CallGraph {
    const closures = closuresOf(program);
    return new CallGraph(program, (body) =>
      callsIn(body)
        .map(({ index }) => index)
        .concat(contains(body, callsItems) ? closures : []),
    );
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
