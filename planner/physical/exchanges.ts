/**
 * Chooses where a plan is cut into parts. A path that is evaluated once is cut at its first step with many nodes, provided
 * that all above it keeps consecutive nodes consecutive. The exchange then moves up through whatever takes its items one
 * by one: further steps, the clauses of a FLWOR, and the first half of an aggregate or of printing.
 */
import type { Summary } from '../../summary/summary.js';
import { thresholds } from '../../vectors/thresholds.js';
import { lookupFunction, FN_NAMESPACE } from '../../xquery/functions/registry.js';
import { builtIn, constant, flwor } from '../algebra/build.js';
import type { Facts } from '../algebra/facts.js';
import { type Clause, NO_VARIABLE, type Plan, type PlanOf } from '../algebra/plan.js';
import { nodesOnPaths } from '../algebra/summary-axes.js';
import { mapClause } from '../algebra/traverse.js';
import { boundByClause, type Variables } from '../algebra/variables.js';
import { CONTENT_NODES, FOREIGN } from '../algebra/yields.js';
import type { Gives, Physical, PhysicalClause, PhysicalOf, SetPlan } from './plan.js';

/** A plan with a cut in it, and no exchange above that yet. */
interface Cut<Within> {
  readonly plan: Within;
  readonly number: number;
  readonly paths: Int32Array;
}

export class ExchangePlanner {
  readonly planned = new Map<number, PhysicalOf<'exchange' | 'flwor'>>();
  #numbered = 0;

  constructor(
    private readonly summary: Summary,
    private readonly facts: Facts,
    private readonly variables: Variables,
  ) {}

  /** `lowered` is `plan` as it is evaluated once and whole. It gets an exchange if it works on each of many nodes. */
  ofItems(plan: Plan, lowered: Physical): Physical {
    if (lowered.kind === 'flwor' && !lowered.clauses.every(isStreamed)) return this.#ofTuples(plan, lowered);
    if (lowered.kind === 'exchange' || (lowered.kind === 'merge' && !hasWork(lowered.set))) return lowered;
    const cut = this.facts.yields(plan) & FOREIGN ? null : this.#cut(lowered);
    if (cut) return this.#exchange(plan, cut, 'items');
    return lowered.kind === 'merge' ? { ...lowered, set: this.#withinSet(plan, lowered.set) } : lowered;
  }

  /** For the operand of an operator that can leave some of its work to the parts. */
  giving(gives: Gives, plan: Plan, lowered: Physical): Physical {
    const cut = this.#cut(lowered);
    return cut ? this.#exchange(plan, cut, gives) : lowered;
  }

  /** A count becomes the sum of the parts' counts. */
  counting(plan: PlanOf<'count'>, input: Physical): Physical {
    // The summary or a few seeks count a plain path.
    const cut =
      input.kind === 'merge' ? null : within(this.#cut(input), (each): Physical => ({ ...plan, input: each }));
    if (!cut) return { ...plan, input };
    const definition = lookupFunction(FN_NAMESPACE, 'sum', 1)!;
    return { kind: 'aggregate', at: plan.at, definition, input: this.#exchange(plan, cut, 'counts') };
  }

  #exchange(plan: Plan, { plan: input, number, paths }: Cut<Physical>, gives: Gives): Physical {
    const { at } = plan;
    const cut = { number, at, paths, uses: this.facts.free.of(plan) };
    const givesContent = this.facts.yieldsOnly(plan, CONTENT_NODES | FOREIGN);
    const exchange: PhysicalOf<'exchange'> = { kind: 'exchange', at, input, cut, gives, givesContent };
    this.planned.set(number, exchange);
    return exchange;
  }

  #cut(plan: Physical): Cut<Physical> | null {
    if (plan.kind === 'exchange') return plan.gives === 'items' ? { ...plan.cut, plan: plan.input } : null;
    if (plan.kind === 'merge') return within(this.#cutSet(plan.set), (set) => ({ ...plan, set }));
    if (plan.kind === 'step' && !plan.sorts) return within(this.#cut(plan.input), (input) => ({ ...plan, input }));

    if (plan.kind !== 'flwor' || plan.cut || !plan.clauses.every(isStreamed)) return null;
    return within(this.#cutLoop(plan.clauses, 0), (clauses) => ({ ...plan, clauses }));
  }

  #cutLoop(clauses: readonly PhysicalClause[], index: number): Cut<readonly PhysicalClause[]> | null {
    const loop = clauses[index];
    if (loop?.kind !== 'for' || loop.allowingEmpty || loop.position !== NO_VARIABLE) return null;
    return within(this.#cut(loop.source), (source) => clauses.with(index, { ...loop, source }));
  }

  #cutSet(set: SetPlan): Cut<SetPlan> | null {
    const passesParts =
      set.kind === 'select' || ((set.kind === 'set-step' || set.kind === 'step-from-each') && set.keepsOrder);
    const lower = passesParts ? within(this.#cutSet(set.input), (input) => ({ ...set, input })) : null;
    if (lower) return lower;
    const paths = pathsOf(set);
    // Each who runs parts would repeat all the work below the cut.
    if (!paths || !this.#areMany(paths) || this.#hasLargeWork(set)) return null;
    const number = this.#numbered++;
    return { plan: { kind: 'cut', at: set.at, input: set, exchange: number }, number, paths };
  }

  #areMany(paths: Int32Array): boolean {
    return nodesOnPaths(this.summary, paths) >= thresholds.cutNodes;
  }

  #hasLargeWork(set: SetPlan): boolean {
    if (set.kind === 'set-combine') return set.operands.some((operand) => this.#hasLargeWork(operand));
    if (set.kind === 'documents' || set.kind === 'to-set' || set.kind === 'gather') return set.kind === 'gather';
    if (set.kind === 'set-step' || set.kind === 'cut') return this.#hasLargeWork(set.input);
    let input = set.input;
    while (input.kind === 'select') input = input.input;
    const paths = pathsOf(input);
    return !paths || this.#areMany(paths) || this.#hasLargeWork(input);
  }

  /** Gives exchanges to those parts of a set that can be cut, where the whole cannot. */
  #withinSet(plan: Plan, set: SetPlan): SetPlan {
    if (!hasWork(set)) return set;
    const { at } = set;
    const cut = within(this.#cutSet(set), (cutSet): Physical => ({ kind: 'merge', at, set: cutSet }));
    if (cut) return { kind: 'gather', at, input: this.#exchange(plan, cut, 'items') };
    if (set.kind === 'set-combine')
      return { ...set, operands: set.operands.map((each) => this.#withinSet(plan, each)) };
    const hasInput = set.kind === 'select' || set.kind === 'set-step' || set.kind === 'step-from-each';
    return hasInput ? { ...set, input: this.#withinSet(plan, set.input) } : set;
  }

  /** The clauses before a sort or a grouping run in the parts, and so does the evaluation of its keys. */
  #ofTuples(plan: Plan, lowered: PhysicalOf<'flwor'>): Physical {
    const firstClause = lowered.clauses.findIndex(({ kind }) => kind !== 'let');
    const index = lowered.clauses.findIndex((clause) => !isStreamed(clause));
    const blocking = lowered.clauses[index];
    if (plan.kind !== 'flwor' || (blocking.kind !== 'order-by' && blocking.kind !== 'group-by')) return lowered;
    const cut = this.#cutLoop(lowered.clauses.slice(0, index), firstClause);
    if (!cut) return lowered;

    const lets: PhysicalClause[] = [];
    const rebound = mapClause(blocking, (value): Physical => {
      const { at } = value;
      const variable = this.variables.create();
      const isAtomized =
        blocking.kind === 'order-by' || !blocking.collected.some((each) => each.value === value && !each.fold);
      const data = { ...(builtIn('data', [plan], at) as PlanOf<'call'>), args: [value] };
      lets.push({ kind: 'let', at, variable, value: isAtomized ? data : value });
      return { kind: 'variable', at, id: variable };
    });
    const variables = lets.flatMap(boundByClause).concat(blocking.carried ?? []);
    const inParts = flwor(plan.clauses.slice(firstClause, index + 1), constant([], plan.at));
    const { number, paths } = cut;
    const uses = this.facts.free.of(inParts);
    const exchanged: PhysicalOf<'flwor'> = {
      ...lowered,
      clauses: [...cut.plan, ...lets, rebound, ...lowered.clauses.slice(index + 1)],
      cut: { number, at: plan.at, paths, uses, firstClause, clauses: index + lets.length, variables },
    };
    this.planned.set(number, exchanged);
    return exchanged;
  }
}

function within<Inner, Outer>(cut: Cut<Inner> | null, wrap: (inner: Inner) => Outer): Cut<Outer> | null {
  return cut && { number: cut.number, paths: cut.paths, plan: wrap(cut.plan) };
}

/** Whether the clause treats each tuple by itself. */
function isStreamed({ kind }: Clause<unknown>): boolean {
  return kind === 'for' || kind === 'let' || kind === 'where';
}

function pathsOf(set: SetPlan): Int32Array | null {
  if (set.kind === 'documents') return Int32Array.of(0);
  return set.kind === 'set-step' ? set.step.paths : null;
}

/** Whether it looks at nodes one by one. Steps alone take runs of nodes at once. */
function hasWork(set: SetPlan): boolean {
  if (set.kind === 'set-combine') return set.operands.some(hasWork);
  return set.kind === 'select' || set.kind === 'step-from-each' || (set.kind === 'set-step' && hasWork(set.input));
}
