/**
 * Finds the tree patterns in a plan. A pattern grows from the documents along downward steps, into predicates, and
 * through the variables that are bound to its nodes. It ends at whatever else it meets, and stays valid up to there.
 *
 * What follows a position is an optional branch: in `a[1]/b` an `a` without a `b` still counts, so it must be read.
 */
import type { PatternNode } from '../../../summary/patterns/pattern.js';
import { ATTRIBUTE, DOCUMENT, NAMESPACE } from '../../../xml/node-kind.js';
import { isAttributeAxis } from '../../algebra/axes.js';
import {
  NO_VARIABLE,
  type Clause,
  type ComparisonRules,
  type Plan,
  type PlanOf,
  type Predicate,
} from '../../algebra/plan.js';
import { conjuncts, isDoubleSlash, startOfPath } from '../../algebra/shapes.js';
import { mapClause, mapOperands, mapPredicate, visiting } from '../../algebra/traverse.js';
import { NODES, NUMBERS, STORED_NODES, TEXTS } from '../../algebra/yields.js';
import type { Scope } from '../scope.js';

type Role = PatternNode['role'];

/** A pattern node that is still growing, or with no parent the root of a pattern. */
export class Twig implements PatternNode {
  readonly children: Twig[] = [];
  hasPredicate = false;
  /** What the pattern's root stands for: this itself, if it has no parent. */
  readonly root: Twig;

  constructor(
    readonly parent: Twig | null,
    readonly test: PatternNode['test'],
    readonly axis: PatternNode['axis'],
    readonly optional: boolean,
    public role: Role,
  ) {
    this.root = parent?.root ?? this;
    parent?.children.push(this);
  }
}

/** The twigs that a path added below the one that it starts from, from the top down. */
interface Branch {
  readonly start: Twig;
  readonly twigs: readonly Twig[];
  /** Whether what comes next must leave the paths of the last twig as they are. */
  readonly sealed: boolean;
  /** Whether a position picks among the nodes somewhere on the way. */
  readonly counted: boolean;
}

interface Anchor {
  readonly twig: Twig;
  /** Whether a path from the variable that must find something may narrow the variable's own paths. */
  narrowable: boolean;
}

/** Says which anchors a path must find something from. */
type Required = (anchor: Anchor) => boolean;

const NOT_REQUIRED: Required = () => false;

function lastTwig({ start, twigs }: Branch): Twig {
  return twigs.at(-1) ?? start;
}

export class PatternExtraction {
  readonly roots: Twig[] = [];
  readonly steps = new Map<Plan, Twig>();
  /** For an `exists` that a branch answers entirely: the top of that branch. */
  readonly tests = new Map<Plan, Twig>();
  /** For a `for` clause over a variable's descendants: its branch. */
  readonly loops = new Map<Clause, readonly Twig[]>();
  readonly #anchors = new Map<number, Anchor>();
  readonly #visit = visiting((plan: Plan) => this.visit(plan));

  constructor(private readonly scope: Scope) {}

  /** Any expression, whose paths require nothing of the variables that they start from. */
  visit(plan: Plan): void {
    if (plan.kind === 'step' || plan.kind === 'filter' || plan.kind === 'variable') {
      this.#markReturned(this.#branch(plan, NOT_REQUIRED, 'for'));
    } else if (plan.kind === 'exists') this.#test(plan, null);
    else if (plan.kind === 'flwor') this.#flwor(plan);
    else mapOperands(plan, this.#visit);
  }

  #markReturned(branch: Branch | null): void {
    if (branch && lastTwig(branch).role === 'for') lastTwig(branch).role = 'returned';
  }

  #isDocument(plan: Plan): boolean {
    if (plan.kind !== 'documents' && plan.kind !== 'root' && plan.kind !== 'call' && plan.kind !== 'constant')
      return false;
    const { facts } = this.scope;
    const paths = facts.yieldsOnly(plan, STORED_NODES) ? facts.paths(plan) : null;
    return paths?.length === 1 && paths[0] === 0;
  }

  /** Null if the pattern ends before the path does. */
  #branch(plan: Plan, required: Required, role: Role): Branch | null {
    if (plan.kind === 'variable') {
      const anchor = this.#anchors.get(plan.id);
      return anchor ? { start: anchor.twig, twigs: [], sealed: !required(anchor), counted: false } : null;
    }
    if (plan.kind === 'step') return this.#step(plan, required, role);
    if (plan.kind === 'filter') return this.#filter(this.#branch(plan.input, required, role), [plan.predicate]);
    this.visit(plan);
    if (!this.#isDocument(plan)) return null;
    const start = new Twig(null, { kind: DOCUMENT, uri: null, local: null }, 'child', false, 'for');
    this.roots.push(start);
    return { start, twigs: [], sealed: false, counted: false };
  }

  #step(step: PlanOf<'step'>, required: Required, role: Role): Branch | null {
    const edge = edgeOf(step);
    const slash = edge && isDoubleSlash(step.input) ? step.input : null;
    const branch = this.#branch((slash ?? step).input, required, role);
    if (!branch || !edge) return this.#end(branch, step.predicates);
    const twig = new Twig(lastTwig(branch), edge.test, slash ? 'descendant' : edge.axis, branch.sealed, role);
    this.steps.set(step, twig);
    return this.#filter({ ...branch, twigs: [...branch.twigs, twig], sealed: false }, step.predicates);
  }

  #end(branch: Branch | null, predicates: readonly Predicate[]): null {
    if (branch && branch.twigs.length > 0) lastTwig(branch).hasPredicate = true;
    this.#markReturned(branch);
    for (const predicate of predicates) mapPredicate(predicate, this.#visit);
    return null;
  }

  #filter(branch: Branch | null, predicates: readonly Predicate[]): Branch | null {
    if (!branch) return this.#end(branch, predicates);
    const twig = lastTwig(branch);
    for (const predicate of predicates) {
      const anchor = { twig, narrowable: false };
      if (predicate.kind === 'condition') this.#anchors.set(predicate.focus.item, anchor);
      // The twig of a variable stands for all its uses, so a predicate on one of them cannot narrow it.
      if (branch.twigs.length === 0 || this.scope.facts.free.isPositional(predicate)) {
        branch = { ...branch, sealed: true, counted: true };
      }
      if (predicate.kind === 'condition' && !branch.sealed) this.#condition(predicate.body, anchor);
      else {
        twig.hasPredicate ||= branch.twigs.length > 0;
        mapPredicate(predicate, this.#visit);
      }
    }
    return branch;
  }

  /** Returns whether the pattern says all that the test asks of the owner. */
  #test(plan: PlanOf<'exists'>, owner: Anchor | null): boolean {
    const branch = this.#branch(plan.input, (anchor) => anchor === owner, 'existential');
    if (!branch || branch.twigs.length === 0 || branch.counted) return false;
    this.tests.set(plan, branch.twigs[0]);
    return !branch.twigs[0].optional && branch.start === owner?.twig;
  }

  /** A condition that each node of the owner must meet. */
  #condition(condition: Plan, owner: Anchor): void {
    for (const plan of conjuncts(condition)) {
      if (plan.kind === 'exists' && this.#test(plan, owner)) continue;
      owner.twig.hasPredicate = true;
      if (plan.kind === 'compare') {
        this.#comparand(plan.left, plan.right, plan.rules, owner);
        this.#comparand(plan.right, plan.left, plan.rules, owner);
      } else if (plan.kind !== 'exists') this.visit(plan);
    }
  }

  #comparand(side: Plan, other: Plan, rules: ComparisonRules, owner: Anchor): void {
    // In XPath 1.0 an empty set can equal false().
    const needsNode = rules !== 'xpath1' || this.scope.facts.yieldsOnly(other, NUMBERS | TEXTS | NODES);
    const last = this.#branch(side, (anchor) => needsNode && anchor === owner, 'existential')?.twigs.at(-1);
    if (last) last.hasPredicate = true;
  }

  #flwor({ clauses, result }: PlanOf<'flwor'>): void {
    const own: Anchor[] = [];
    for (const clause of clauses) {
      if (clause.kind !== 'for' && clause.kind !== 'let') {
        // Tuples that are dropped later have been counted or grouped by then.
        if (clause.kind === 'number' || clause.kind === 'group-by') for (const anchor of own) anchor.narrowable = false;
        mapClause(clause, this.#visit);
        continue;
      }
      const value = clause.kind === 'for' ? clause.source : clause.value;
      const loops = clause.kind === 'for' && !clause.allowingEmpty;
      const branch = this.#branch(value, (anchor) => loops && anchor.narrowable && own.includes(anchor), 'for');
      if (!branch || branch.twigs.length === 0) continue;
      const plain = loops && clause.position === NO_VARIABLE;
      // One match under each node of a variable is one in all only if the variable holds exactly one node.
      if (plain && !branch.counted && branch.start.parent && this.scope.facts.isExactlyOne(startOfPath(value))) {
        this.loops.set(clause, branch.twigs);
      }
      const anchor = { twig: lastTwig(branch), narrowable: plain && !branch.sealed };
      own.push(anchor);
      this.#anchors.set(clause.variable, anchor);
    }
    this.visit(result);
  }
}

function edgeOf({ axis, test }: PlanOf<'step'>): Pick<PatternNode, 'axis' | 'test'> | null {
  if (test.never || test.kind === DOCUMENT || test.kind === NAMESPACE) return null;
  if (axis === 'child' || axis === 'descendant') return test.kind === ATTRIBUTE ? null : { axis, test };
  if (!isAttributeAxis(axis) || (test.kind !== null && test.kind !== ATTRIBUTE)) return null;
  return { axis: axis === 'attribute' ? 'child' : 'descendant', test: { ...test, kind: ATTRIBUTE } };
}
