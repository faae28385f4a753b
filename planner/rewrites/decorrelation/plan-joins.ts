/**
 * `for $p in people return sales[@buyer = $p/@id]` → `sales` is indexed by `@buyer`, and each tuple probes the index.
 * The source is indexed once for each distinct value of what it depends on: once in all for `//sale`, once a document
 * for `root($p)//sale`, once a parent for a sibling axis, and once an argument for a parameter.
 *
 * By now `where`, `if`, quantifiers and small functions have become such predicates. The filter stays in the plan, and
 * runs where an index fails or would not pay.
 */
import { isSiblingAxis } from '../../algebra/axes.js';
import { ANY_NODE, builtIn, filtered, plainStep, variable } from '../../algebra/build.js';
import type { Condition, JoinWindow, Match, Plan, PlanOf, SidewaysAxis } from '../../algebra/plan.js';
import { withoutMemo } from '../../algebra/shapes.js';
import { mapCondition } from '../../algebra/traverse.js';
import { substitute } from '../../algebra/variables.js';
import { STORED_NODES } from '../../algebra/yields.js';
import { isWindow } from '../normal-form/comparisons.js';
import type { Scope } from '../scope.js';
import { Levels } from './levels.js';
import { bothSplits, Splitter, type Split } from './matches.js';

export function planJoins(root: Plan, scope: Scope, owner: number): Plan {
  const levels = new Levels(scope, owner);
  const visit = (plan: Plan, level: number): Plan => {
    const mapped = (): Plan => levels.mapOperands(plan, level, visit);
    if (plan.kind !== 'filter' || level === 0 || scope.effects.isVolatile(plan)) return mapped();
    // The variables of the present plan must stay known, since a join's filter is no operand of it.
    scope.facts.collect();
    return new JoinPlanner(scope, levels, level, visit).plan(plan) ?? mapped();
  };
  return visit(root, levels.start);
}

interface Candidates {
  readonly source: Plan;
  readonly window: JoinWindow<Plan> | null;
}

class JoinPlanner {
  constructor(
    private readonly scope: Scope,
    private readonly levels: Levels,
    private readonly level: number,
    private readonly visit: (plan: Plan, level: number) => Plan,
  ) {}

  plan(filter: PlanOf<'filter'>): Plan | null {
    const { base, conditions } = this.#chainOf(filter);
    if (conditions.length === 0) return null;
    // The variables inside the conditions get their levels.
    const register = (plan: Plan, level: number): Plan => this.levels.mapOperands(plan, level, register);
    register(filter, this.level);
    const windowed = this.#asWindow(withoutMemo(base));
    for (const candidates of [windowed, { source: base, window: null }]) {
      if (!candidates) continue;
      // An index is built as seldom as its keys allow.
      for (let level = this.levels.of(candidates.source); level < this.level; level = Math.floor(level) + 1) {
        const join = this.#join(candidates, level, conditions, filter);
        if (join) return join;
      }
    }
    return null;
  }

  /** Hoisting has wrapped the leading conditions in memos. Those that depend on a loop may yet be part of the key. */
  #chainOf(plan: Plan): { base: Plan; conditions: Condition[] } {
    const { base, conditions } = this.scope.facts.free.filterChain(plan);
    if (base.kind !== 'memo') return { base, conditions };
    const inner = this.#chainOf(base.body);
    if (this.levels.of(inner.base) === this.levels.of(base)) return { base, conditions };
    return { base: inner.base, conditions: inner.conditions.concat(conditions) };
  }

  /** `$x/following-sibling::a` is a part of `$x/../a`, and `$s[position() < $i]` is a part of `$s`. */
  #asWindow(plan: Plan): Candidates | null {
    if (!isWindow(plan, this.scope.facts)) return null;
    if (plan.kind === 'filter' && plan.predicate.kind === 'slice') {
      return { source: plan.input, window: { kind: 'slice', bounds: plan.predicate.bounds } };
    }
    if (plan.kind !== 'step' || plan.predicates.length > 0) return null;
    const { input: context, test, at } = plan;
    const axis = plan.axis as SidewaysAxis;
    const { facts, snapshot } = this.scope;
    const isInOnlyDocument = snapshot.summary.count[0] === 1 && facts.yieldsOnly(context, STORED_NODES);
    const root: Plan = isInOnlyDocument ? { kind: 'documents', at } : builtIn('root', [context], at);
    const source = isSiblingAxis(axis)
      ? plainStep(plainStep(context, 'parent', ANY_NODE), 'child', test)
      : plainStep(root, 'descendant', test);
    return { source, window: { kind: 'axis', axis, context } };
  }

  #join(
    { source, window }: Candidates,
    sourceLevel: number,
    conditions: readonly Condition[],
    original: Plan,
  ): Plan | null {
    const { levels, scope } = this;
    const splitter = new Splitter(scope, levels, sourceLevel, this.level);
    const item = scope.variables.create('.');
    const rest: Condition[] = [];
    let split: Split | null = null;
    for (const condition of conditions) {
      const own = this.#usable(splitter.split(condition.body, condition.focus.item), condition, item, window);
      const both: Split | null = split && own ? bothSplits(split, own) : own;
      const narrowsSource =
        !own &&
        !split &&
        rest.length === 0 &&
        window?.kind !== 'slice' &&
        levels.of(condition.body, condition.focus.item) <= sourceLevel;
      if (narrowsSource) source = filtered(source, [condition]);
      else if (!both || !own?.exact) rest.push(condition);
      split = both ?? split;
    }
    if (!split) return null;
    const { alternatives } = split;
    scope.facts.bind(item, { kind: 'each', plan: source });
    const sharing = levels.sharingOf([source, ...alternatives.flat().map(({ key }) => key)], item);
    return {
      kind: 'join',
      at: original.at,
      source: this.visit(sharing.keys.length === 0 ? withoutMemo(source) : source, sourceLevel),
      sharing,
      item,
      alternatives: alternatives.map((matches) =>
        matches.map((match) => ({ ...match, probe: this.visit(match.probe, this.level) })),
      ),
      window,
      rest: rest.map((condition) => mapCondition(condition, (body) => this.visit(body, this.level + 1))),
      original,
    };
  }

  /** The split with the join's own item in its keys. A window needs the source's order, which sorted keys lose. */
  #usable(split: Split | null, { focus, at }: Condition, item: number, window: JoinWindow<Plan> | null): Split | null {
    if (!split || (window && split.alternatives.flat().some(({ operator }) => operator !== 'eq'))) return null;
    const rename = (match: Match<Plan>): Match<Plan> => ({
      ...match,
      key: substitute(match.key, focus.item, variable(item, at)),
    });
    return { ...split, alternatives: split.alternatives.map((matches) => matches.map(rename)) };
  }
}
