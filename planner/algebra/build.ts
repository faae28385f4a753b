/** Short ways to make the plans that translation and rewrites need most. */
import type { SequenceType } from '../../xquery/casting/sequence-type.js';
import { FN_NAMESPACE, lookupFunction } from '../../xquery/functions/registry.js';
import type { Sequence } from '../../xquery/model/item.js';
import type { NodeTest } from '../../xquery/model/node-test.js';
import {
  NO_VARIABLE,
  type Clause,
  type Condition,
  type Counting,
  type Plan,
  type Predicate,
  type Scalar,
  type StepAxis,
} from './plan.js';

export const ANY_NODE: NodeTest = { kind: null, uri: null, local: null };

export function constant(value: Sequence, at: number): Plan {
  return { kind: 'constant', at, value };
}

export function variable(id: number, at: number): Plan {
  return { kind: 'variable', at, id };
}

export function exists(input: Plan): Plan {
  return { kind: 'exists', at: input.at, input, trivialUnder: null };
}

export function not(operand: Plan): Plan {
  return { kind: 'not', at: operand.at, operand };
}

export function countOf(input: Plan): Plan {
  return { kind: 'count', at: input.at, input };
}

/** A call of a function in the `fn` namespace. */
export function builtIn(local: string, args: readonly Plan[], at: number): Plan {
  return { kind: 'call', at, definition: lookupFunction(FN_NAMESPACE, local, args.length)!, args };
}

export function scalar(name: string, yields: number, at: number, args: readonly Plan[], apply: Scalar): Plan {
  return { kind: 'scalar', at, name, args, apply, yields, constructs: false };
}

/** A step with no predicate, whose result is in document order. */
export function plainStep(input: Plan, axis: StepAxis, test: NodeTest): Plan {
  return { kind: 'step', at: input.at, input, axis, test, predicates: [], order: 'sort', paths: null, implicit: false };
}

/** A predicate that looks at the item alone. */
export function conditionOn(item: number, body: Plan): Condition {
  return { kind: 'condition', at: body.at, focus: { item, position: NO_VARIABLE, size: NO_VARIABLE }, body };
}

export function filtered(input: Plan, predicates: readonly Predicate[], counting: Counting = 'forwards'): Plan {
  for (const predicate of predicates) input = { kind: 'filter', at: predicate.at, input, predicate, counting };
  return input;
}

export function forClause(id: number, source: Plan, position = NO_VARIABLE): Clause {
  return { kind: 'for', at: source.at, variable: id, position, allowingEmpty: false, source };
}

export function letClause(id: number, value: Plan): Clause {
  return { kind: 'let', at: value.at, variable: id, value };
}

export function whereClause(condition: Plan): Clause {
  return { kind: 'where', at: condition.at, condition };
}

export function flwor(clauses: readonly Clause[], result: Plan): Plan {
  return clauses.length === 0 ? result : { kind: 'flwor', at: clauses[0].at, clauses, result };
}

export function allOf(conditions: readonly Plan[]): Plan {
  const [first] = conditions;
  return conditions.length === 1 ? first : { kind: 'connective', at: first.at, operator: 'and', operands: conditions };
}

/** Applies the function conversion rules, if there is a type. */
export function converted(operand: Plan, type: SequenceType | null, role: string, at: number): Plan {
  return type ? { kind: 'check', at, operand, type, converts: true, code: 'XPTY0004', role } : operand;
}
