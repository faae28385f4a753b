/** Walking and rebuilding plans. A plan that a pass leaves alone stays the same object. */
import { NO_VARIABLE, type Plan, type PlanOf, type Program } from './plan.js';

export function withInputs<P extends Plan>(plan: P, inputs: readonly Plan[]): P {
  return { ...plan, inputs };
}

export function mapInputs<P extends Plan>(plan: P, map: (input: Plan, index: number) => Plan): P {
  const { inputs } = plan;
  let mapped: Plan[] | null = null;
  for (let i = 0; i < inputs.length; i++) {
    const input = map(inputs[i], i);
    if (input !== inputs[i]) (mapped ??= inputs.slice())[i] = input;
  }
  return mapped ? withInputs(plan, mapped) : plan;
}

export function bottomUp(plan: Plan, rewrite: (plan: Plan) => Plan): Plan {
  const visit = (node: Plan): Plan => rewrite(mapInputs(node, visit));
  return visit(plan);
}

export function contains(plan: Plan, test: (plan: Plan) => boolean): boolean {
  if (test(plan)) return true;
  for (const input of plan.inputs) if (contains(input, test)) return true;
  return false;
}

/** `parameters` is null outside a function. */
export function mapProgram(program: Program, map: (plan: Plan, parameters: readonly number[] | null) => Plan): Program {
  let changed = false;
  const visit = (plan: Plan, parameters: readonly number[] | null): Plan => {
    const mapped = map(plan, parameters);
    changed ||= mapped !== plan;
    return mapped;
  };
  const mapped = {
    globals: program.globals.map(({ name, value }) => ({ name, value: visit(value, null) })),
    functions: program.functions.map(({ name, parameters, body }) => ({
      name,
      parameters,
      body: visit(body, parameters),
    })),
    body: visit(program.body, null),
  };
  return changed ? mapped : program;
}

const NONE: readonly number[] = [];

/** The variables that a clause binds for the clauses after it, or another operator for its inputs. */
export function boundVariables(plan: Plan): readonly number[] {
  switch (plan.kind) {
    case 'focus':
      return [plan.item, plan.position, plan.size];
    case 'for':
      return plan.position === NO_VARIABLE ? [plan.variable] : [plan.variable, plan.position];
    case 'let':
    case 'number':
      return [plan.variable];
    case 'group-by':
      return plan.variables;
    case 'try':
      return plan.catches.flatMap((clause) => clause.variables.map(({ binding }) => binding.id));
    default:
      return NONE;
  }
}

const free = new WeakMap<Plan, readonly number[]>();

export function freeVariables(plan: Plan): readonly number[] {
  if (plan.inputs.length === 0) return plan.kind === 'variable' ? [plan.id] : NONE;
  if (plan.kind === 'memox') return freeVariables(plan.inputs[0]);
  let variables = free.get(plan);
  if (variables) return variables;
  variables = NONE;
  for (const input of plan.inputs) variables = unite(variables, freeVariables(input));
  if (plan.kind === 'flwor' || plan.kind === 'focus' || plan.kind === 'try') {
    const bound = plan.kind === 'flwor' ? plan.inputs.slice(0, -1).flatMap(boundVariables) : boundVariables(plan);
    variables = variables.filter((id) => !bound.includes(id));
  }
  free.set(plan, variables);
  return variables;
}

function unite(a: readonly number[], b: readonly number[]): readonly number[] {
  if (a.length === 0) return b;
  const added = b.filter((id) => !a.includes(id));
  return added.length === 0 ? a : a.concat(added);
}

export function uses(plan: Plan, id: number): boolean {
  return freeVariables(plan).includes(id);
}

export function substitute(plan: Plan, id: number, value: Plan): Plan {
  if (plan.kind === 'variable') return plan.id === id ? value : plan;
  return mapInputs(plan, (input) => substitute(input, id, value));
}

/** What a chain of steps and filters starts from. */
export function startOf(path: Plan): Plan {
  while (path.kind === 'step' || path.kind === 'filter') path = path.inputs[0];
  return path;
}

/** Whether a predicate depends on the position or on the size. */
export function isPositional(predicate: Plan): boolean {
  if (predicate.kind !== 'focus') return true;
  const variables = freeVariables(predicate.inputs[0]);
  return variables.includes(predicate.position) || variables.includes(predicate.size);
}

/** Consecutive filters that need no position: their input, and their predicates in the order in which they run. */
export function filterChain(plan: Plan): { base: Plan; predicates: PlanOf<'focus'>[] } {
  const predicates: PlanOf<'focus'>[] = [];
  for (; plan.kind === 'filter' && !isPositional(plan.inputs[1]); plan = plan.inputs[0])
    predicates.unshift(plan.inputs[1] as PlanOf<'focus'>);
  return { base: plan, predicates };
}
