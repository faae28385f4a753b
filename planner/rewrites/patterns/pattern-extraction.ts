/**
 * Finds the tree patterns in a plan. A pattern grows from the documents along downward steps, into predicates, and
 * through the variables that are bound to its nodes. It ends at whatever else it meets, and stays valid up to there.
 */
import { StoredNode } from '../../../store/read/stored-node.js';
import type { PatternNode } from '../../../summary/patterns/pattern.js';
import { ATTRIBUTE, DOCUMENT, NAMESPACE } from '../../../xml/node-kind.js';
import { NUMBERS, STORED_NODES, TEXTS } from '../../algebra/facts.js';
import { NO_VARIABLE, type Plan, type PlanOf } from '../../algebra/plan.js';
import { isPositional, startOf } from '../../algebra/traverse.js';
import type { Scope } from '../optimize.js';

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
}

interface Anchor {
  readonly twig: Twig;
  /** Whether a path from the variable that must find something may narrow the variable's own paths. */
  narrowable: boolean;
}

export class PatternExtraction {
  readonly roots: Twig[] = [];
  readonly steps = new Map<Plan, Twig>();
  /** For an `exists` that a branch answers entirely: the top of that branch. */
  readonly tests = new Map<Plan, Twig>();
  /** For a `for` clause over a variable's descendants: its branch. */
  readonly loops = new Map<Plan, readonly Twig[]>();
  readonly #anchors = new Map<number, Anchor>();

  constructor(private readonly scope: Scope) {}

  /** Any expression, whose paths require nothing of the variables that they start from. */
  visit(plan: Plan): void {
    if (plan.kind === 'step' || plan.kind === 'filter') this.#finish(this.#branch(plan, null, 'for'), 'returned');
    else if (plan.kind === 'exists') this.#test(plan, null);
    else if (plan.kind === 'flwor') this.#flwor(plan);
    else if (plan.kind === 'memox' && this.scope.facts.yieldsOnly(plan.inputs[0], STORED_NODES)) {
      this.#anchors.set(plan.variable, { twig: this.#newRoot(), narrowable: false });
      this.visit(plan.inputs[1]);
    } else if (plan.kind === 'variable') this.#finish(this.#branch(plan, null, 'for'), 'returned');
    else for (const input of plan.inputs) this.visit(input);
  }

  #newRoot(): Twig {
    const root = new Twig(null, { kind: DOCUMENT, uri: null, local: null }, 'child', false, 'for');
    this.roots.push(root);
    return root;
  }

  #finish(branch: Branch | null, role: Role): Twig | null {
    const last = branch && (branch.twigs.at(-1) ?? branch.start);
    if (last && last.role === 'for') last.role = role;
    return last;
  }

  #isDocument(plan: Plan): boolean {
    if (plan.kind !== 'constant')
      return plan.kind === 'documents' || (plan.kind === 'call' && plan.definition.name === 'fn:doc');
    return plan.value.every(
      (item) => item instanceof StoredNode && item.snapshot === this.scope.snapshot && item.path === 0,
    );
  }

  /** `required` says which anchors the path must find something from. Null if the pattern ends before the path does. */
  #branch(
    plan: Plan,
    required: ((anchor: Anchor) => boolean) | null,
    role: Role,
  ): (Branch & { optional: boolean }) | null {
    if (plan.kind === 'variable') {
      const anchor = this.#anchors.get(plan.id);
      return anchor ? { start: anchor.twig, twigs: [], optional: !required?.(anchor) } : null;
    }
    if (plan.kind !== 'step' && plan.kind !== 'filter') {
      this.visit(plan);
      return this.#isDocument(plan) ? { start: this.#newRoot(), twigs: [], optional: false } : null;
    }
    const [input, ...predicates] = plan.inputs;
    const branch = this.#branch(input, required, role);
    const above = branch && (branch.twigs.at(-1) ?? branch.start);
    const edge = plan.kind === 'step' ? edgeOf(plan) : null;
    if (
      !branch ||
      !above ||
      predicates.some(isPositional) ||
      (plan.kind === 'step' ? !edge : branch.twigs.length === 0)
    ) {
      if (branch && branch.twigs.length > 0) above!.hasPredicate = true;
      this.#finish(branch, 'returned');
      for (const predicate of predicates) this.visit(predicate);
      return null;
    }
    const twig = edge
      ? new Twig(above, edge.test, edge.axis, branch.optional && branch.twigs.length === 0, role)
      : above;
    if (edge) this.steps.set(plan, twig);
    for (const predicate of predicates as PlanOf<'focus'>[]) {
      const anchor = { twig, narrowable: false };
      this.#anchors.set(predicate.item, anchor);
      this.#condition(predicate.inputs[0], anchor);
    }
    return edge ? { ...branch, twigs: [...branch.twigs, twig] } : branch;
  }

  #test(plan: Plan, owner: Anchor | null): boolean {
    const branch = this.#branch(plan.inputs[0], (anchor) => anchor === owner, 'existential');
    if (!branch || branch.twigs.length === 0) return false;
    this.tests.set(plan, branch.twigs[0]);
    return !branch.optional && branch.start === owner?.twig;
  }

  /** A condition that each node of the owner must meet. */
  #condition(plan: Plan, owner: Anchor): void {
    if (plan.kind === 'and') return plan.inputs.forEach((input) => this.#condition(input, owner));
    if (plan.kind === 'exists' && this.#test(plan, owner)) return;
    owner.twig.hasPredicate = true;
    if (plan.kind === 'exists') return;
    if (plan.kind !== 'compare') return this.visit(plan);
    plan.inputs.forEach((side, i) => {
      // In XPath 1.0 an empty set can equal false().
      const needsNode =
        plan.rules !== 'xpath1' || this.scope.facts.yieldsOnly(plan.inputs[1 - i], NUMBERS | TEXTS | STORED_NODES);
      const last = this.#branch(side, (anchor) => needsNode && anchor === owner, 'existential')?.twigs.at(-1);
      if (last) last.hasPredicate = true;
    });
  }

  #flwor({ inputs }: Plan): void {
    const own: Anchor[] = [];
    for (const input of inputs) {
      if (input.kind === 'for' || input.kind === 'let') {
        const loops = input.kind === 'for' && !input.allowingEmpty;
        const branch = this.#branch(
          input.inputs[0],
          (anchor) => loops && anchor.narrowable && own.includes(anchor),
          'for',
        );
        if (!branch || branch.twigs.length === 0) continue;
        const plain = loops && input.position === NO_VARIABLE;
        // One match under each node of a variable is one in all only if the variable holds exactly one node.
        if (plain && branch.start.parent && this.scope.facts.isSingle(startOf(input.inputs[0])))
          this.loops.set(input, branch.twigs);
        own.push({ twig: branch.twigs[branch.twigs.length - 1], narrowable: plain });
        this.#anchors.set(input.variable, own[own.length - 1]);
      } else {
        // Tuples that are dropped later have been counted or grouped by then.
        if (input.kind === 'number' || input.kind === 'group-by') for (const anchor of own) anchor.narrowable = false;
        this.visit(input);
      }
    }
  }
}

function edgeOf({ axis, test }: PlanOf<'step'>): Pick<PatternNode, 'axis' | 'test'> | null {
  if (test.never || test.kind === DOCUMENT || test.kind === NAMESPACE) return null;
  if (axis === 'child' || axis === 'descendant') return test.kind === ATTRIBUTE ? null : { axis, test };
  if (!axis.endsWith('attribute') || (test.kind !== null && test.kind !== ATTRIBUTE)) return null;
  return { axis: axis === 'attribute' ? 'child' : 'descendant', test: { ...test, kind: ATTRIBUTE } };
}
