/**
 * Splits a condition on an item into keys, which depend on the item, and probes, which change with an outer loop. Where
 * the matches say less than the condition, they still find all items that meet it, and it is tested again on those.
 */
import { xsInteger } from '../../../xquery/model/item.js';
import type { Comparison } from '../../../xquery/operators/compare.js';
import { constant, flwor, forClause } from '../../algebra/build.js';
import type { Match, Plan } from '../../algebra/plan.js';
import { mirrored } from '../../algebra/semantics.js';
import { isDeepEqual, withoutMemo } from '../../algebra/shapes.js';
import { isVariable, substitute } from '../../algebra/variables.js';
import { startOfPlainPath } from '../normal-form/inline-variables.js';
import type { Scope } from '../scope.js';
import type { Levels } from './levels.js';

export interface Split {
  /** An item that meets the condition satisfies all matches of some alternative. */
  readonly alternatives: readonly (readonly Match<Plan>[])[];
  /** Whether the converse holds too. */
  readonly exact: boolean;
}

const MOST_ALTERNATIVES = 8;

/** Null if there would be too many alternatives. */
export function bothSplits(a: Split, b: Split): Split | null {
  if (a.alternatives.length * b.alternatives.length > MOST_ALTERNATIVES) return null;
  const alternatives = a.alternatives.flatMap((first) => b.alternatives.map((second) => first.concat(second)));
  return { alternatives, exact: a.exact && b.exact };
}

export class Splitter {
  /** An index is built at `sourceLevel`, so a key may not be above it, and a probe is of use only if it is. */
  constructor(
    private readonly scope: Scope,
    private readonly levels: Levels,
    private readonly sourceLevel: number,
    /** The level at which the join runs. */
    private readonly level: number,
  ) {}

  /** `outer` are the items of enclosing predicates, on which no probe may depend either. */
  split(condition: Plan, item: number, outer: readonly number[] = []): Split | null {
    const plan = withoutMemo(condition);
    if (plan.kind === 'connective') {
      const parts = plan.operands.map((operand) => this.split(operand, item, outer));
      if (plan.operator === 'and') return splitOfAll(parts);
      if (parts.every((part) => part === null)) return null;
      return splitOfAny(parts.map((part, i) => part ?? this.#asFlag(plan.operands[i], item, outer)));
    }
    if (plan.kind === 'if') {
      const results = [...plan.branches.map(({ result }) => result), plan.otherwise];
      return inexact(splitOfAny(results.map((result) => this.split(result, item, outer))));
    }
    if (plan.kind === 'exists') return this.#splitInner(withoutMemo(plan.input), item, outer);
    const pair = (operator: Comparison, rules: Match<Plan>['rules'], left: Plan, right: Plan): Split | null =>
      this.#match({ operator, rules, key: left, probe: right }, item, outer) ??
      this.#match({ operator: mirrored(operator), rules, key: right, probe: left }, item, outer);
    if (isDeepEqual(plan)) return pair('eq', 'deep', plan.args[0], plan.args[1]);
    if (plan.kind !== 'compare' || (plan.rules === 'node' && plan.operator !== 'eq')) return null;
    const split = plan.operator === 'ne' ? null : pair(plan.operator, plan.rules, plan.left, plan.right);
    if (split || plan.rules !== 'general') return split;
    // `a[@k = $x]/b > 2` holds only where there is such an `a`.
    const found = (side: Plan): Split | null => this.#splitInner(withoutMemo(side), item, outer);
    return inexact(found(plan.left) ?? found(plan.right));
  }

  /** In `@k = $x or b`, the items that have a `b` get the key 1, which every tuple asks for. */
  #asFlag(condition: Plan, item: number, outer: readonly number[]): Split | null {
    if (!this.#usesAny(condition, [item]) || !this.#isKey(condition, item, outer)) return null;
    const { at } = condition;
    const one = constant([xsInteger(1)], at);
    const key: Plan = { kind: 'if', at, branches: [{ condition, result: one }], otherwise: constant([], at) };
    return { alternatives: [[{ operator: 'eq', rules: 'general', key, probe: one }]], exact: true };
  }

  #isKey(plan: Plan, item: number, outer: readonly number[]): boolean {
    return !this.#usesAny(plan, outer) && this.levels.of(plan, item) <= this.sourceLevel;
  }

  #usesAny(plan: Plan, ids: readonly number[]): boolean {
    return ids.some((id) => this.scope.facts.free.uses(plan, id));
  }

  #match(match: Match<Plan>, item: number, outer: readonly number[]): Split | null {
    if (!this.#usesAny(match.key, [item]) || this.#usesAny(match.probe, [item, ...outer])) return null;
    const probeLevel = this.levels.of(match.probe);
    if (probeLevel <= this.sourceLevel) return null;
    const key = match.rules === 'general' ? this.#widened(match.key, item, outer) : match.key;
    if (!this.#isKey(key, item, outer)) return null;
    const probe = probeLevel < this.level ? match.probe : withoutMemo(match.probe);
    return { alternatives: [[{ ...match, key, probe }]], exact: key === match.key && match.rules !== 'deep' };
  }

  /** `a[@type = $t]/b` → `a/b`: a key without the conditions that an index cannot know. */
  #widened(key: Plan, item: number, outer: readonly number[]): Plan {
    if (this.#isKey(key, item, outer)) return key;
    if (key.kind === 'step') return { ...key, input: this.#widened(key.input, item, outer) };
    return key.kind === 'filter' ? this.#widened(key.input, item, outer) : key;
  }

  /** `exists(a[@k = $x])`: the keys of all the `a` are keys of the item. */
  #splitInner(plan: Plan, item: number, outer: readonly number[]): Split | null {
    if (plan.kind === 'step') return inexact(this.#splitInner(withoutMemo(plan.input), item, outer));
    const { base, conditions } = this.scope.facts.free.filterChain(plan);
    if (conditions.length === 0 || !this.#usesAny(base, [item])) return null;
    const source = this.#widened(base, item, outer);
    if (!this.#isKey(source, item, outer)) return null;
    const parts = conditions.map(({ body, focus }): Split | null => {
      const inner = this.split(body, focus.item, [...outer, item]);
      if (!inner || inner.alternatives.flat().some(({ rules }) => rules !== 'general' && rules !== 'value'))
        return null;
      const lift = (match: Match<Plan>): Match<Plan> => {
        const isPath = isVariable(startOfPlainPath(match.key), focus.item);
        const key = isPath
          ? substitute(match.key, focus.item, source)
          : flwor([forClause(focus.item, source)], match.key);
        return { ...match, key };
      };
      const exact = inner.exact && inner.alternatives.every((matches) => matches.length === 1);
      return { alternatives: inner.alternatives.map((matches) => matches.map(lift)), exact };
    });
    return conditions.length === 1 && source === base ? parts[0] : inexact(splitOfAll(parts));
  }
}

function inexact(split: Split | null): Split | null {
  return split && { ...split, exact: false };
}

function splitOfAll(parts: readonly (Split | null)[]): Split | null {
  let all: Split | null = null;
  let exact = true;
  for (const part of parts) {
    const both: Split | null = all && part ? bothSplits(all, part) : part;
    if (both) all = both;
    else exact = false;
  }
  return exact ? all : inexact(all);
}

function splitOfAny(parts: readonly (Split | null)[]): Split | null {
  if (!parts.every((part) => part !== null)) return null;
  const alternatives = parts.flatMap((part) => part.alternatives);
  return alternatives.length > MOST_ALTERNATIVES ? null : { alternatives, exact: parts.every(({ exact }) => exact) };
}
