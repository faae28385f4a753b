/**
 * The algebra. A plan gives one sequence for each tuple of its input; the clauses of a `flwor` are the operators over
 * ordered tuple sequences. Every operand is in `inputs`, so that passes need no case for each kind. The focus is three
 * ordinary variables, as in Natix (`cn`, `cp`, `cs`), and each variable is bound in one place.
 */
import type { QName } from '../../xml/handler.js';
import type { CallContext } from '../../xquery/functions/context.js';
import type { FunctionDefinition } from '../../xquery/functions/definition.js';
import type { Sequence } from '../../xquery/model/item.js';
import type { NodeTest } from '../../xquery/model/node-test.js';
import type { NamespaceBinding } from '../../xquery/model/node.js';
import type { Comparison } from '../../xquery/operators/compare.js';
import type { ArithmeticOperator, CatchClause, OrderKey } from '../../xquery/syntax/ast.js';
import type { AtomicType } from '../../xquery/types/atomic-type.js';
import type { SequenceType } from '../../xquery/types/sequence-type.js';
import type { StoredAxis } from '../structure/axis-paths.js';
import type { PositionRange } from '../structure/position-range.js';

/** `at` is the offset in the query that errors point to. */
interface Operator<Kind extends string> {
  readonly kind: Kind;
  readonly at: number;
  readonly inputs: readonly Plan[];
}

/** In place of a variable that is not bound. */
export const NO_VARIABLE = -1;

/**
 * What a step does about order and duplicates: nothing, sort and remove them, or nothing because its result is known to
 * be sorted and distinct.
 */
export type StepOrder = 'any' | 'sort' | 'sorted';

export type ComparisonRules = 'general' | 'value' | 'xpath1';

export type Plan =
  | (Operator<'constant'> & Readonly<{ value: Sequence }>)
  | (Operator<'variable'> & Readonly<{ id: number }>)
  | (Operator<'global'> & Readonly<{ slot: number }>)
  /** All stored documents. */
  | Operator<'documents'>
  | Operator<'sequence'>
  | Operator<'range'>
  /** The document node above its input. */
  | Operator<'root'>
  /** Inputs: the contexts, then the predicates. `paths` are the relevant paths, if a tree pattern has found them. */
  | (Operator<'step'> &
      Readonly<{
        axis: StoredAxis | 'namespace';
        test: NodeTest;
        order: StepOrder;
        paths: Int32Array | null;
        implicit: boolean;
      }>)
  | Operator<'document-order'>
  | Operator<'union'>
  | Operator<'intersect'>
  | Operator<'except'>
  /** Inputs: the sequence and one predicate. */
  | Operator<'filter'>
  /** A predicate, or the body of a `map`: its one input, with these variables bound. */
  | (Operator<'focus'> & Readonly<{ item: number; position: number; size: number }>)
  /** A predicate that only picks positions. */
  | (Operator<'positions'> & Readonly<{ range: PositionRange }>)
  /** Inputs: a predicate's value and the position, which a number is compared with. */
  | Operator<'truth'>
  /** Inputs: the sequence and a `focus`. It is `!`, or with `path` a `/` whose right side is no axis step. */
  | (Operator<'map'> & Readonly<{ path: boolean }>)
  | Operator<'and'>
  | Operator<'or'>
  | Operator<'not'>
  /** For a context on one of the paths `trivialUnder`, the summary has shown it to be true. */
  | (Operator<'exists'> & Readonly<{ trivialUnder: Int32Array | null }>)
  | Operator<'count'>
  | (Operator<'compare'> & Readonly<{ operator: Comparison; rules: ComparisonRules }>)
  | (Operator<'arithmetic'> & Readonly<{ operator: ArithmeticOperator; xpath1: boolean }>)
  | (Operator<'call'> & Readonly<{ definition: FunctionDefinition }>)
  | (Operator<'user-call'> & Readonly<{ index: number }>)
  /** An operation with no batch form, applied to each row. `yields` is a set of the flags in facts.ts. */
  | (Operator<'scalar'> &
      Readonly<{ name: string; yields: number; constructs: boolean; castsTo?: AtomicType; apply: Scalar }>)
  /** Checks a type, after the function conversion rules if `converts`. */
  | (Operator<'check'> & Readonly<{ type: SequenceType; converts: boolean; code: string; role: string }>)
  /** Inputs: pairs of a condition and its result, then the result when none holds. */
  | Operator<'if'>
  /** Inputs: the body, then the result of each catch clause. */
  | (Operator<'try'> & Readonly<{ catches: readonly Omit<CatchClause, 'result'>[] }>)
  /** Inputs: the parts of the content. `printed` when the element goes nowhere but to the output. */
  | (Operator<'element'> &
      Readonly<{ name: QName; declarations: readonly NamespaceBinding[]; printed: boolean; streamed: boolean }>)
  | (Operator<'attribute'> & Readonly<{ name: QName }>)
  /** Inputs: the clauses, then the result. */
  | Operator<'flwor'>
  | Clause
  /** Its input does not change in the enclosing loop, and is computed once for each binding of its variables. */
  | Operator<'invariant'>
  /** Inputs: a node, and a body that depends on nothing but `variable`, which is bound to that node. */
  | (Operator<'memox'> & Readonly<{ variable: number }>)
  /** Inputs: a sequence, a `focus` that gives an item's keys, and the probes. Gives the items where `key operator probe`. */
  | (Operator<'join'> & Readonly<{ operator: Comparison; rules: ComparisonRules }>);

export type Scalar = (args: readonly Sequence[], context: CallContext) => Sequence;

export type Clause =
  | (Operator<'for'> & Readonly<{ variable: number; position: number; allowingEmpty: boolean }>)
  | (Operator<'let'> & Readonly<{ variable: number }>)
  | Operator<'where'>
  | (Operator<'number'> & Readonly<{ variable: number }>)
  /** The first `limit` tuples are expected to be enough. */
  | (Operator<'order-by'> & Readonly<{ keys: readonly Omit<OrderKey, 'value'>[]; limit: number }>)
  /** Inputs and `variables`: one key for each collation, then the values to collect. */
  | (Operator<'group-by'> & Readonly<{ collations: readonly (string | null)[]; variables: readonly number[] }>);

export type PlanOf<Kind extends Plan['kind']> = Plan & { readonly kind: Kind };

export interface FunctionPlan {
  readonly name: string;
  readonly parameters: readonly number[];
  readonly body: Plan;
}

export interface Program {
  readonly body: Plan;
  /** Each is evaluated when first used. */
  readonly globals: readonly { readonly name: string; readonly value: Plan }[];
  readonly functions: readonly FunctionPlan[];
}

/** Hands out variable numbers, and keeps the names for `explain`. */
export class Variables {
  readonly names = new Map<number, string>();

  constructor(private next: number) {}

  create(): number {
    return this.next++;
  }
}

const NO_INPUTS: readonly Plan[] = [];

export function constant(value: Sequence, at: number): Plan {
  return { kind: 'constant', at, inputs: NO_INPUTS, value };
}

export function variable(id: number, at: number): Plan {
  return { kind: 'variable', at, inputs: NO_INPUTS, id };
}

/** An operator that has no fields. */
export function operator(
  kind:
    | 'documents'
    | 'sequence'
    | 'range'
    | 'root'
    | 'document-order'
    | 'union'
    | 'intersect'
    | 'except'
    | 'filter'
    | 'truth'
    | 'and'
    | 'or'
    | 'not'
    | 'count'
    | 'if'
    | 'flwor'
    | 'where'
    | 'invariant',
  at: number,
  inputs: readonly Plan[],
): Plan {
  return { kind, at, inputs };
}

export function exists(input: Plan, at: number): Plan {
  return { kind: 'exists', at, inputs: [input], trivialUnder: null };
}

/** A predicate that looks at the item alone. */
export function predicate(item: number, body: Plan): PlanOf<'focus'> {
  return { kind: 'focus', at: body.at, inputs: [body], item, position: NO_VARIABLE, size: NO_VARIABLE };
}

export function isVariable(plan: Plan, id: number): boolean {
  return plan.kind === 'variable' && plan.id === id;
}

const PARTS = new Set(['focus', 'positions', 'truth', 'for', 'let', 'where', 'number', 'order-by', 'group-by']);

/** Whether it has a value of its own, unlike a clause or a predicate. */
export function isExpression({ kind }: Plan): boolean {
  return !PARTS.has(kind);
}
