/**
 * The physical plan: data that says which algorithm runs each part of a query. `explain` prints it, and the operators
 * are built from it one for one.
 */
import type { PositionRange } from '../../vectors/position-range.js';
import type { FunctionDefinition } from '../../xquery/functions/definition.js';
import type { NodeTest } from '../../xquery/model/node-test.js';
import type {
  Clause,
  ClosureHead,
  CommonOperatorOver,
  ComparisonKind,
  Counting,
  Focus,
  JoinParts,
  PlanNode,
  PlanOf,
  PositionPredicate,
  Program,
  StepAxis,
} from '../algebra/plan.js';

/** A plan that is lowered only if it is needed, since most fallbacks never run. */
export class Deferred<Made> {
  #made: Made | null = null;

  constructor(private readonly make: () => Made) {}

  get(): Made {
    return (this.#made ??= this.make());
  }

  /** Null until `get` is called. */
  get made(): Made | null {
    return this.#made;
  }
}

/** The axes that run on stored IDs. */
export type StoredAxis = Exclude<StepAxis, 'namespace'>;

/** The joins that take a whole node set to another. */
export type SetMethod = 'Self' | 'ChildJoin' | 'ParentJoin' | 'StackTreeDesc' | 'StackTreeAnc' | 'PlaneScan';

export interface SetAxis {
  readonly axis: StoredAxis;
  readonly method: SetMethod;
}

/** A step of a whole set. It ends on some of `paths`. */
export type SetStep = SetAxis & Readonly<{ test: NodeTest; paths: Int32Array }>;

/** The ways to give each context its own nodes. Only `UnnestMap` works on nodes that are not stored. */
export type StepMethod = 'UnnestMap' | 'NestedJoin' | 'SidewaysJoin' | 'PlaneWalk' | 'TagScan';

/** A predicate that looks at the items. */
export type ItemTest = PlanNode<
  'condition',
  {
    focus: Focus;
    /** Whether an item's verdict is the same for all tuples and positions, so that items they share are tested once. */
    closed: boolean;
    /** If there is one, it takes stored nodes, and the body takes only other items. */
    selector: Selector | null;
    body: Deferred<Physical>;
  }
>;

/** Tests ever longer stretches from one end of each sequence, until `count` items of it have passed. */
export type Search = PlanNode<'search', { tests: readonly ItemTest[]; count: number; fromEnd: boolean }>;

export type PhysicalPredicate = ItemTest | Search | PositionPredicate<Physical>;

/** A step for each context by itself. `range` is in document order, and is cut first. A search comes before other predicates. */
export type AxisStep = Readonly<{
  axis: StepAxis;
  test: NodeTest;
  method: StepMethod;
  /** Null for `UnnestMap`. */
  paths: Int32Array | null;
  range: PositionRange;
  predicates: readonly PhysicalPredicate[];
}>;

/** The function that a value goes through before it is compared. */
export type Conversion = 'fn:number' | 'fn:normalize-space';

/** What a scan asks of a value: a comparison with the operand, perhaps after a conversion, or a search for it. */
export type ValueQuestion =
  | (ComparisonKind & Readonly<{ kind: 'compare'; conversion: Conversion | null }>)
  | Readonly<{ kind: 'search'; name: string }>;

/** A predicate over a whole node set. Each gives a subset of the set that it gets. */
export type Selector =
  | PlanNode<'all-of' | 'any-of', { parts: readonly Selector[] }>
  | PlanNode<'none-of', { part: Selector }>
  /** Steps from the set, keeps what passes `then`, and joins back. */
  | PlanNode<'semi-join', { step: SetStep; back: SetAxis; then: Selector | null }>
  /** The nodes on these paths pass unread. */
  | PlanNode<'trivial', { paths: Int32Array; others: Selector }>
  /**
   * Asks a question of values. `reach` leads to a `value-scan`, which answers it. The fallback runs for an operand that no
   * scan can take, and if the scan meets an error, since a test node by node might stop before that value.
   */
  | PlanNode<'by-value', { question: ValueQuestion; operand: Physical; reach: Selector; fallback: Deferred<Selector> }>
  /** With `inPlane`, the values are slices of the plane's text. */
  | PlanNode<'value-scan', { inPlane: boolean }>
  /**
   * Tests one node of each name, or with `seesAncestors` of each path. With `seesPrefix`, it tests all nodes of the paths
   * that are in a namespace.
   */
  | PlanNode<'by-name', { item: number; body: Physical; seesPrefix: boolean; seesAncestors: boolean }>
  | PlanNode<'each-node', { item: number; body: Physical; ordered: boolean }>;

/** Stored nodes for one tuple, kept apart by path. */
export type SetPlan =
  | PlanNode<'documents'>
  | PlanNode<'to-set', { input: Physical }>
  /** The same for a stream of any length. */
  | PlanNode<'gather', { input: Physical }>
  /** The nodes in the running part of the exchange with this number. */
  | PlanNode<'cut', { input: SetPlan; exchange: number }>
  /** With `keepsOrder`, the results of consecutive parts of the input are consecutive too. */
  | PlanNode<'set-step', { input: SetPlan; step: SetStep; keepsOrder: boolean }>
  | PlanNode<'step-from-each', { input: SetPlan; step: AxisStep; keepsOrder: boolean }>
  /** With `early`, a reader is expected to stop after a few nodes. */
  | PlanNode<'select', { input: SetPlan; selector: Selector; early: boolean }>
  | PlanNode<'set-combine', { operator: PlanOf<'combine'>['operator']; operands: readonly SetPlan[] }>;

/** A plan with a `cut` in it runs part by part, here or elsewhere, and the results are taken in order. */
export interface ExchangePlan {
  readonly number: number;
  readonly at: number;
  /** Those of the nodes that are cut. */
  readonly paths: Int32Array;
  /** The variables that the parts use from outside. Each has one value in the whole query. */
  readonly uses: readonly number[];
}

/** An exchange of tuples. The clauses from `firstClause` up to `clauses` run in the parts, and give these variables. */
export interface TupleExchange extends ExchangePlan {
  readonly firstClause: number;
  readonly clauses: number;
  readonly variables: readonly number[];
}

/** What the parts of an exchange of items make of them. `output` may be printed there. */
export type Gives = 'items' | 'output' | 'values' | 'distinct values' | 'counts';

/** A sort carries the variables that are used after it. `endSeesStart` if the end of a window depends on its start. */
export type PhysicalClause = Clause<Physical> & Readonly<{ carried?: readonly number[]; endSeesStart?: boolean }>;

export type Physical =
  | CommonOperatorOver<{ operand: Physical }>
  /** The nodes of a set in document order. */
  | PlanNode<'merge', { set: SetPlan }>
  | PlanNode<'step', { input: Physical; step: AxisStep; sorts: boolean; implicit: boolean }>
  | PlanNode<'filter', { input: Physical; predicate: PhysicalPredicate; counting: Counting }>
  /**
   * With `rowByRow`, each tuple's result is printed before the next is evaluated. With `closed`, it is one `for` whose result
   * depends on the item alone, so items that tuples share are mapped once.
   */
  | PlanNode<
      'flwor',
      { clauses: readonly PhysicalClause[]; result: Physical; rowByRow: boolean; closed: boolean; cut?: TupleExchange }
    >
  /** With `givesContent`, all its items are nodes that can be children. */
  | PlanNode<'exchange', { input: Physical; cut: ExchangePlan; gives: Gives; givesContent: boolean }>
  | PlanNode<
      'user-call',
      { index: number; args: readonly Physical[]; printed: boolean; tail: boolean; rowByRow: boolean }
    >
  | PlanNode<'closure', ClosureHead & { captured: readonly Physical[]; rowByRow: boolean }>
  | PlanNode<'dynamic-call', { target: Physical; args: readonly Physical[]; tail: boolean }>
  /** A function that takes its argument as a stream. */
  | PlanNode<'aggregate', { definition: FunctionDefinition; input: Physical }>
  | PhysicalJoin;

interface PhysicalJoin extends JoinParts<Physical> {
  readonly kind: 'join';
  readonly at: number;
  readonly fallback: Deferred<Physical>;
}

export type PhysicalOf<Kind extends Physical['kind']> = Extract<Physical, { kind: Kind }>;
export type SetPlanOf<Kind extends SetPlan['kind']> = Extract<SetPlan, { kind: Kind }>;
export type SelectorOf<Kind extends Selector['kind']> = Selector & { kind: Kind };

export interface PhysicalProgram extends Program<Physical> {
  /** Whether the query visits so many paths that it takes all IDs from the plane. */
  readonly usesPlane: boolean;
  /** By their number. */
  readonly exchanges: ReadonlyMap<number, PhysicalOf<'exchange' | 'flwor'>>;
}
