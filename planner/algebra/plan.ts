/**
 * The algebra. A plan gives one sequence for each tuple of its input, and the clauses of a `flwor` are the operators over
 * ordered tuple sequences. The focus is three ordinary variables, as in Natix (`cn`, `cp`, `cs`).
 *
 * The types that take a parameter `P`, the type of their operands, also serve the physical plan.
 */
import type { PositionRange } from '../../vectors/position-range.js';
import type { QName } from '../../xml/handler.js';
import type { SequenceType } from '../../xquery/casting/sequence-type.js';
import type { CallContext } from '../../xquery/functions/context.js';
import type { FunctionDefinition } from '../../xquery/functions/definition.js';
import type { Sequence } from '../../xquery/model/item.js';
import type { Axis, NodeTest } from '../../xquery/model/node-test.js';
import type { NamespaceBinding } from '../../xquery/model/node.js';
import type { FunctionType } from '../../xquery/model/sequence-type.js';
import type { ArithmeticOperator } from '../../xquery/operators/arithmetic-operator.js';
import type { Comparison } from '../../xquery/operators/compare.js';
import type { CatchClause, OrderKey } from '../../xquery/syntax/ast.js';
import type { AtomicType } from '../../xquery/types/atomic-type.js';
import type { PrefixResolver } from '../../xquery/types/lexical.js';

/** `at` is the offset in the query that errors point to. */
export type PlanNode<Kind extends string, Fields = unknown> = Readonly<{ kind: Kind; at: number } & Fields>;

/** In place of a variable that is not bound. */
export const NO_VARIABLE = -1;

/** `descendant-attribute` is `//@x` as one step. */
export type StepAxis = Axis | 'descendant-attribute';

export type SidewaysAxis = 'following' | 'preceding' | 'following-sibling' | 'preceding-sibling';

/** What a step does about order and duplicates: nothing, sort and remove them, or nothing since there is no need. */
export type StepOrder = 'any' | 'sort' | 'sorted';

/** With `node`, the operators `eq`, `lt` and `gt` are `is`, `<<` and `>>`. */
export type ComparisonRules = 'general' | 'value' | 'xpath1' | 'node';

export interface ComparisonKind {
  readonly operator: Comparison;
  readonly rules: ComparisonRules;
}

export type Scalar = (args: readonly Sequence[], context: CallContext) => Sequence;

export type NameOfNode<P> =
  Readonly<{ kind: 'static'; name: QName }> | Readonly<{ kind: 'computed'; value: P; namespaces: PrefixResolver }>;

/** The keys under which a result is remembered: variables, and paths that lead upwards from one. */
export interface Sharing<P> {
  readonly keys: readonly P[];
  /** Whether keys come back after others, as the parents of nodes or the arguments of a function do. */
  readonly recurs: boolean;
}

/** The operators that the logical and the physical plan have in common. */
export type CommonOperator<P> = CommonOperatorOver<{ operand: P }>;

/** The type of the operands is wrapped, since only then may it be the union that these are part of. */
export type CommonOperatorOver<Of extends { operand: unknown }> =
  | PlanNode<'constant', { value: Sequence }>
  | PlanNode<'variable', { id: number }>
  | PlanNode<'global', { slot: number }>
  | PlanNode<'sequence', { items: readonly Of['operand'][] }>
  | PlanNode<'range', { from: Of['operand']; to: Of['operand'] }>
  /** A leading `/`: the document node above its input. */
  | PlanNode<'root', { input: Of['operand'] }>
  /** Fails unless all items are nodes, as those on the left of `/` must be. */
  | PlanNode<'require-nodes', { input: Of['operand'] }>
  /** With `mixed` it ends a path whose last step may give other items than nodes. Those stay as they are. */
  | PlanNode<'document-order', { input: Of['operand']; mixed: boolean }>
  | PlanNode<'combine', { operator: 'union' | 'intersect' | 'except'; operands: readonly Of['operand'][] }>
  | PlanNode<'connective', { operator: 'and' | 'or'; operands: readonly Of['operand'][] }>
  | PlanNode<'not', { operand: Of['operand'] }>
  /** For a context on one of the paths `trivialUnder`, the summary has shown it to be true. */
  | PlanNode<'exists', { input: Of['operand']; trivialUnder: Int32Array | null }>
  /** The truth of a predicate whose value may be a number, which is then compared with the position. */
  | PlanNode<'truth', { value: Of['operand']; position: Of['operand'] }>
  | PlanNode<'count', { input: Of['operand'] }>
  | PlanNode<'compare', ComparisonKind & { left: Of['operand']; right: Of['operand'] }>
  | PlanNode<'arithmetic', { operator: ArithmeticOperator; left: Of['operand']; right: Of['operand'] }>
  | PlanNode<'call', { definition: FunctionDefinition; args: readonly Of['operand'][] }>
  /** Any other function of its operands' values. `yields` is a set of the flags in yields.ts. */
  | PlanNode<
      'scalar',
      { name: string; args: readonly Of['operand'][]; apply: Scalar; yields: number; constructs: boolean }
    >
  /** `target(fixed, ?)`. `isOpen` has an entry for each argument, which is true for a placeholder. */
  | PlanNode<'partial', { target: Of['operand']; fixed: readonly Of['operand'][]; isOpen: readonly boolean[] }>
  | PlanNode<'cast', { operand: Of['operand']; type: AtomicType; optional: boolean; namespaces: PrefixResolver }>
  | PlanNode<'instance-of', { operand: Of['operand']; types: readonly SequenceType[] }>
  /** Checks a type, after the function conversion rules if it `converts`. */
  | PlanNode<'check', { operand: Of['operand']; type: SequenceType; converts: boolean; code: string; role: string }>
  | PlanNode<
      'if',
      { branches: readonly Readonly<{ condition: Of['operand']; result: Of['operand'] }>[]; otherwise: Of['operand'] }
    >
  | PlanNode<
      'try',
      { body: Of['operand']; catches: readonly (Omit<CatchClause, 'result'> & Readonly<{ result: Of['operand'] }>)[] }
    >
  /** `printed` when the element goes nowhere but to the output. */
  | PlanNode<
      'element',
      {
        name: NameOfNode<Of['operand']>;
        declarations: readonly NamespaceBinding[];
        content: readonly Of['operand'][];
        printed: boolean;
      }
    >
  | PlanNode<'attribute', { name: NameOfNode<Of['operand']>; parts: readonly Of['operand'][] }>
  /**
   * For each `item` of the source, `step` gives the next value of `accumulator`. The last one is the result. Before the
   * step, the variables of `parts` are bound in turn. They do not see the accumulator, so they can run in batches.
   * With `testsAhead`, the step is an `if` that leaves the accumulator as it is in one case, and its condition has no effect.
   */
  | PlanNode<
      'fold',
      {
        source: Of['operand'];
        initial: Of['operand'];
        item: number;
        accumulator: number;
        parts: readonly Readonly<{ variable: number; value: Of['operand'] }>[];
        step: Of['operand'];
        testsAhead: boolean;
      }
    >
  /** Its body, which is computed once for each distinct value of the keys. */
  | PlanNode<'memo', { sharing: Sharing<Of['operand']>; body: Of['operand'] }>;

export interface Focus {
  readonly item: number;
  readonly position: number;
  readonly size: number;
}

/** `position() operator value`. */
export type Bound<P> = ComparisonKind & Readonly<{ value: P }>;

export type Condition<P = Plan> = PlanNode<'condition', { focus: Focus; body: P }>;

/** A predicate that looks at no item. Its operands may use the variable `size`. */
export type PositionPredicate<P = Plan> =
  | PlanNode<'positions', { range: PositionRange }>
  | PlanNode<'subscript', { size: number; index: P }>
  | PlanNode<'slice', { size: number; bounds: readonly Bound<P>[] }>;

export type Predicate = Condition | PositionPredicate;

/** How a filter counts positions: along its input, against it, or among the nodes that have the same parent. */
export type Counting = 'forwards' | 'backwards' | 'siblings';

/** With `isSequence` it may have several values, as a key of `fn:sort` may. */
export type SortKey<P> = Omit<OrderKey, 'value'> & Readonly<{ value: P; isSequence?: boolean }>;
export type Rebound<P> = Readonly<{ variable: number; value: P }>;

export type Fold = 'sum' | 'min' | 'max';
/** With a `fold`, the variable is only ever given to that aggregate, so it may hold any values that give the same result. */
export type Collected<P> = Rebound<P> & Readonly<{ fold?: Fold }>;

/** The variables are for the item at a window's start or end, its position, the item before it and the one after it. */
export interface WindowEdge<P> {
  readonly variables: readonly number[];
  readonly condition: P;
}

export type Clause<P = Plan> =
  | PlanNode<'for', { variable: number; position: number; allowingEmpty: boolean; source: P }>
  | PlanNode<'let', { variable: number; value: P }>
  | PlanNode<
      'window',
      {
        variable: number;
        sliding: boolean;
        source: P;
        start: WindowEdge<P>;
        end: WindowEdge<P> | null;
        onlyEnd: boolean;
      }
    >
  | PlanNode<'where', { condition: P }>
  | PlanNode<'number', { variable: number }>
  /** The first `limit` tuples are expected to be enough. */
  | PlanNode<'order-by', { keys: readonly SortKey<P>[]; limit: number }>
  | PlanNode<
      'group-by',
      { keys: readonly (Rebound<P> & Readonly<{ collation: string | null }>)[]; collected: readonly Collected<P>[] }
    >;

/** `key operator probe`, where only the key depends on the item. With the rules `deep`, equal items share a hash. */
export type Match<P> = Readonly<{ operator: Comparison; rules: ComparisonRules | 'deep'; key: P; probe: P }>;

/** Narrows a join to the part of its source that lies on an axis of a node, or between positions. */
export type JoinWindow<P> =
  Readonly<{ kind: 'axis'; axis: SidewaysAxis; context: P }> | Readonly<{ kind: 'slice'; bounds: readonly Bound<P>[] }>;

/** The items of `source` that satisfy all matches of some alternative, found through an index. */
export interface JoinParts<P> {
  readonly source: P;
  /** What the source and the keys depend on. There is one index for each distinct value. */
  readonly sharing: Sharing<P>;
  /** The variable that the keys see an item of the source in. */
  readonly item: number;
  readonly alternatives: readonly (readonly Match<P>[])[];
  readonly window: JoinWindow<P> | null;
}

/** A function item whose body is the program's function `index`. That takes the arguments, and then the captured values. */
export interface ClosureHead {
  readonly index: number;
  readonly name: QName | null;
  readonly signature: FunctionType;
}

export type Plan =
  | CommonOperatorOver<{ operand: Plan }>
  /** All stored documents. */
  | PlanNode<'documents'>
  /** `paths` are the relevant paths, if a tree pattern has found them. `implicit` if no `.` was written before it. */
  | PlanNode<
      'step',
      {
        input: Plan;
        axis: StepAxis;
        test: NodeTest;
        predicates: readonly Predicate[];
        order: StepOrder;
        paths: Int32Array | null;
        implicit: boolean;
      }
    >
  | PlanNode<'filter', { input: Plan; predicate: Predicate; counting: Counting }>
  | PlanNode<'flwor', { clauses: readonly Clause[]; result: Plan }>
  | PlanNode<'user-call', { index: number; args: readonly Plan[]; printed: boolean }>
  | PlanNode<'closure', ClosureHead & { captured: readonly Plan[] }>
  | PlanNode<'dynamic-call', { target: Plan; args: readonly Plan[] }>
  | LogicalJoin;

interface LogicalJoin extends JoinParts<Plan> {
  readonly kind: 'join';
  readonly at: number;
  /** What the index finds must also pass these. */
  readonly rest: readonly Condition[];
  /** The filter that the join stands for. It is no operand. */
  readonly original: Plan;
}

export type PlanOf<Kind extends Plan['kind']> = Extract<Plan, { kind: Kind }>;
export type ClauseOf<Kind extends Clause['kind'], P = Plan> = Extract<Clause<P>, { kind: Kind }>;

export interface FunctionPlan<P = Plan> {
  readonly name: string;
  /** One that `isCaptured` stands for a variable around an inline function, and is the same in many calls. */
  readonly parameters: readonly Readonly<{ variable: number; type: SequenceType | null; isCaptured?: boolean }>[];
  readonly returns: SequenceType | null;
  /** Null once no call and no closure is left. */
  readonly body: P | null;
}

export interface Program<P = Plan> {
  readonly body: P;
  /** Each is evaluated when first used. */
  readonly globals: readonly Readonly<{ name: string; value: P }>[];
  /** Those of the prolog, and then the bodies of inline functions and references. */
  readonly functions: readonly FunctionPlan<P>[];
  /** Whether it uses `function-lookup`, so that a dynamic call may reach any function at all. */
  readonly looksUpFunctions?: boolean;
}
