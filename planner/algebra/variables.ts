/** Variables: where they are bound, where they are free, and replacing them. Each has one meaning in a whole program. */
import { variable } from './build.js';
import { NO_VARIABLE, type Clause, type Condition, type Plan, type Predicate, type WindowEdge } from './plan.js';
import { mapOperands, mapPredicate, visiting } from './traverse.js';

/** Hands out variable numbers, and keeps the names for `explain`. */
export class Variables {
  readonly names = new Map<number, string>();
  #next: number;

  constructor(next: number) {
    this.#next = next;
  }

  create(name?: string): number {
    if (name !== undefined) this.names.set(this.#next, name);
    return this.#next++;
  }
}

/** What the three variables of a focus are called. */
export const FOCUS_NAMES = ['.', 'position()', 'last()'];

const NONE: readonly number[] = [];

export function isVariable(plan: Plan, id: number): boolean {
  return plan.kind === 'variable' && plan.id === id;
}

export function boundByClause(clause: Clause<unknown>): readonly number[] {
  switch (clause.kind) {
    case 'for':
      return clause.position === NO_VARIABLE ? [clause.variable] : [clause.variable, clause.position];
    case 'let':
    case 'number':
      return [clause.variable];
    case 'window':
      return [clause.variable, ...clause.start.variables, ...(clause.end?.variables ?? [])].filter(
        (id) => id !== NO_VARIABLE,
      );
    case 'group-by':
      return [...clause.keys, ...clause.collected].map((each) => each.variable);
    case 'where':
    case 'order-by':
      return NONE;
  }
}

export function boundByPredicate(predicate: Predicate): readonly number[] {
  if (predicate.kind === 'condition') return [predicate.focus.item, predicate.focus.position, predicate.focus.size];
  return predicate.kind === 'positions' ? NONE : [predicate.size];
}

/** The variables that the plan itself binds for its operands. The list may hold `NO_VARIABLE`. */
export function boundBy(plan: Plan): readonly number[] {
  if (plan.kind === 'filter') return boundByPredicate(plan.predicate);
  if (plan.kind === 'step') return plan.predicates.length === 0 ? NONE : plan.predicates.flatMap(boundByPredicate);
  if (plan.kind === 'flwor') return plan.clauses.flatMap(boundByClause);
  if (plan.kind === 'fold') return [plan.item, plan.accumulator, ...plan.parts.map((part) => part.variable)];
  if (plan.kind === 'join') return [plan.item, ...plan.rest.flatMap(boundByPredicate)];
  return plan.kind === 'try' ? plan.catches.flatMap((each) => each.variables.map(({ binding }) => binding.id)) : NONE;
}

/** Finds the free variables of plans, and remembers them. */
export class FreeVariables {
  readonly #known = new Map<Plan, readonly number[]>();

  of(plan: Plan): readonly number[] {
    if (plan.kind === 'variable') return [plan.id];
    if (plan.kind === 'constant') return NONE;
    const known = this.#known.get(plan);
    if (known) return known;
    let free = plan.kind === 'join' ? this.of(plan.original) : NONE;
    mapOperands(
      plan,
      visiting((operand) => (free = unite(free, this.of(operand)))),
    );
    const bound = free.length > 0 ? boundBy(plan) : NONE;
    if (bound.length > 0) free = free.filter((id) => !bound.includes(id));
    this.#known.set(plan, free);
    return free;
  }

  ofPredicate(predicate: Predicate): readonly number[] {
    let free = NONE;
    mapPredicate(
      predicate,
      visiting((operand) => (free = unite(free, this.of(operand)))),
    );
    const bound = boundByPredicate(predicate);
    return free.filter((id) => !bound.includes(id));
  }

  uses(plan: Plan, id: number): boolean {
    return this.of(plan).includes(id);
  }

  /** Whether a predicate depends on the position or on the size. */
  isPositional(predicate: Predicate): boolean {
    if (predicate.kind !== 'condition') return true;
    const { position, size } = predicate.focus;
    if (position === NO_VARIABLE && size === NO_VARIABLE) return false;
    return this.uses(predicate.body, position) || this.uses(predicate.body, size);
  }

  /** Consecutive filters that need no position: their input, and their conditions in the order in which they run. */
  filterChain(plan: Plan): { base: Plan; conditions: Condition[] } {
    const conditions: Condition[] = [];
    for (; plan.kind === 'filter' && !this.isPositional(plan.predicate); plan = plan.input) {
      conditions.push(plan.predicate as Condition);
    }
    return { base: plan, conditions: conditions.reverse() };
  }
}

function unite(a: readonly number[], b: readonly number[]): readonly number[] {
  if (a.length === 0) return b;
  return b.every((id) => a.includes(id)) ? a : a.concat(b.filter((id) => !a.includes(id)));
}

export function substitute(root: Plan, id: number, value: Plan): Plan {
  const visit = (plan: Plan): Plan => (isVariable(plan, id) ? value : mapOperands(plan, visit));
  return visit(root);
}

/** A copy of the plan in which the variables that it binds are new, so that both can stand in one program. */
export function withNewVariables(root: Plan, variables: Variables): Plan {
  const renamed = new Map<number, number>();
  const rename = (id: number): number => renamed.get(id) ?? id;
  const visit = (plan: Plan): Plan => {
    if (plan.kind === 'variable') return variable(rename(plan.id), plan.at);
    for (const id of boundBy(plan)) if (id !== NO_VARIABLE) renamed.set(id, variables.create(variables.names.get(id)));
    return renameBinders(mapOperands(plan, visit), rename);
  };
  return visit(root);
}

type Rename = (id: number) => number;

function renameBinders(plan: Plan, rename: Rename): Plan {
  if (plan.kind === 'filter') return { ...plan, predicate: renameInPredicate(plan.predicate, rename) };
  if (plan.kind === 'step') return { ...plan, predicates: plan.predicates.map((p) => renameInPredicate(p, rename)) };
  if (plan.kind === 'flwor') return { ...plan, clauses: plan.clauses.map((each) => renameInClause(each, rename)) };
  if (plan.kind === 'join') throw new Error('A plan cannot be copied once its joins are planned.');
  if (plan.kind === 'fold') {
    const parts = plan.parts.map((part) => ({ ...part, variable: rename(part.variable) }));
    return { ...plan, item: rename(plan.item), accumulator: rename(plan.accumulator), parts };
  }
  if (plan.kind !== 'try') return plan;
  const catches = plan.catches.map((clause) => ({
    ...clause,
    variables: clause.variables.map(({ field, binding }) => ({
      field,
      binding: { ...binding, id: rename(binding.id) },
    })),
  }));
  return { ...plan, catches };
}

function renameInPredicate(predicate: Predicate, rename: Rename): Predicate {
  if (predicate.kind === 'positions') return predicate;
  if (predicate.kind !== 'condition') return { ...predicate, size: rename(predicate.size) };
  const { item, position, size } = predicate.focus;
  return { ...predicate, focus: { item: rename(item), position: rename(position), size: rename(size) } };
}

function renameInClause(clause: Clause, rename: Rename): Clause {
  const renamed = <Binder extends { variable: number }>(binder: Binder): Binder => ({
    ...binder,
    variable: rename(binder.variable),
  });
  switch (clause.kind) {
    case 'for':
      return { ...renamed(clause), position: rename(clause.position) };
    case 'let':
    case 'number':
      return renamed(clause);
    case 'window': {
      const inEdge = (edge: WindowEdge<Plan>): WindowEdge<Plan> => ({ ...edge, variables: edge.variables.map(rename) });
      return { ...renamed(clause), start: inEdge(clause.start), end: clause.end && inEdge(clause.end) };
    }
    case 'group-by':
      return { ...clause, keys: clause.keys.map(renamed), collected: clause.collected.map(renamed) };
    case 'where':
    case 'order-by':
      return clause;
  }
}
