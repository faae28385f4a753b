/**
 * Lowers a predicate over a whole node set. A path in it is followed forwards from the set, tested at its end, and joined
 * back, so each step runs once however many contexts share it. Any other condition runs on batches of the nodes.
 */
import { isMadeOfText } from '../../store/read/string-values.js';
import type { Comparison } from '../../xquery/operators/compare.js';
import { isSideways, isUpward } from '../algebra/axes.js';
import type { Facts } from '../algebra/facts.js';
import type { Condition, Plan, PlanOf, Predicate } from '../algebra/plan.js';
import { mirrored } from '../algebra/semantics.js';
import { withoutMemo } from '../algebra/shapes.js';
import { contains, hasCondition, predicatesOf, someOperand } from '../algebra/traverse.js';
import { isVariable } from '../algebra/variables.js';
import {
  argumentOf,
  CUTTING_FUNCTIONS,
  isEmptyText,
  isNonEmptyText,
  SEARCH_FUNCTIONS,
} from '../rewrites/normal-form/comparisons.js';
import { inverseOf, lowerSetStep, runsOnSets, takesPlane } from './lower-set-steps.js';
import type { Lowering, Place } from './place.js';
import { Deferred, type Conversion, type Physical, type Selector, type ValueQuestion } from './plan.js';

const NAME_FUNCTIONS = new Set(['fn:name', 'fn:local-name', 'fn:namespace-uri']);

export function selectorOfAll(conditions: readonly Condition[], place: Place, lowering: Lowering): Selector {
  return allSelectors(
    conditions.map(({ body, focus }) => new SelectorLowering(focus.item, place, lowering).lower(body)),
  );
}

/** Null if no part of the condition runs on sets. */
export function structuralSelector({ body, focus }: Condition, place: Place, lowering: Lowering): Selector | null {
  return new SelectorLowering(focus.item, place, lowering).structural(body);
}

function allSelectors(parts: readonly Selector[]): Selector {
  return parts.length === 1 ? parts[0] : { kind: 'all-of', at: parts[0]?.at ?? 0, parts };
}

/** A condition is lowered twice only if it holds no other, since each level of nesting would double the plan. */
function isNesting(predicate: Predicate): boolean {
  return predicate.kind === 'condition' && hasCondition(predicate.body);
}

/** Some node at the end of `path` has a value that answers the question. */
interface ValueCondition {
  readonly path: Plan;
  readonly question: ValueQuestion;
  readonly operand: Plan;
}

class SelectorLowering {
  readonly #facts: Facts;

  constructor(
    private readonly item: number,
    private readonly place: Place,
    private readonly lowering: Lowering,
  ) {
    this.#facts = lowering.facts;
  }

  lower(condition: Plan): Selector {
    return this.structural(condition) ?? this.#eachNode(condition);
  }

  structural(condition: Plan): Selector | null {
    const { switches, effects, kernels } = this.lowering;
    if (!switches.has('semi-joins') || effects.isVolatile(condition)) return null;
    const plan = withoutMemo(condition);
    const { at } = plan;
    if (this.#readsOnlyNames(plan)) {
      const seesPrefix = contains(plan, (part) => argumentOf(part, 'fn:name') !== null);
      const seesAncestors = contains(plan, (part) => part.kind === 'step' && this.#usesItem(part));
      // The prefixes of ancestors may vary on any path.
      if (!seesPrefix || !seesAncestors || !this.lowering.snapshot.summary.hasNamespaces) {
        return { kind: 'by-name', at, item: this.item, body: this.#lowerInLoop(plan), seesPrefix, seesAncestors };
      }
    }
    if (plan.kind === 'connective') {
      const found = plan.operands.map((operand) => this.structural(operand));
      if (found.every((part) => part === null)) return null;
      const parts = found.map((part, i) => part ?? this.#eachNode(plan.operands[i]));
      return { kind: plan.operator === 'and' ? 'all-of' : 'any-of', at, parts };
    }
    if (plan.kind === 'not') {
      const part = this.structural(plan.operand);
      return part && { kind: 'none-of', at, part };
    }
    if (plan.kind !== 'exists') return kernels ? this.#byValue(plan) : null;
    if (!this.#isChain(plan.input)) return this.#narrowed(plan);
    const others = this.#along(plan.input, null, false);
    return plan.trivialUnder ? { kind: 'trivial', at, paths: plan.trivialUnder, others } : others;
  }

  /** In `exists(a[b][c = $x])`, only the nodes that have an `a[b]` are tested one by one. */
  #narrowed(test: PlanOf<'exists'>): Selector | null {
    let chain = test.input;
    while (chain.kind === 'filter' && !this.#isChain(chain)) chain = chain.input;
    if (chain.kind !== 'filter' || contains(chain, (part) => predicatesOf(part).some(isNesting))) return null;
    return allSelectors([this.#along(chain, null, false), this.#eachNode(test)]);
  }

  #lowerInLoop(plan: Plan): Physical {
    return this.lowering.lower(plan, { once: false, rowByRow: false, tail: false, need: null });
  }

  /** A sideways step wants contexts that lie close together, and so does whatever remembers its last keys only. */
  #eachNode(condition: Plan): Selector {
    const ordered = contains(condition, (plan) => plan.kind === 'step' && isSideways(plan.axis));
    return { kind: 'each-node', at: condition.at, item: this.item, body: this.#lowerInLoop(condition), ordered };
  }

  #usesItem(plan: Plan): boolean {
    return this.#facts.free.uses(plan, this.item);
  }

  /** Whether the condition looks only at the names and the number of the item and its ancestors, as `name(..) = "a"` does. */
  #readsOnlyNames(plan: Plan): boolean {
    if (!this.#usesItem(plan)) return true;
    if (plan.kind === 'call' && NAME_FUNCTIONS.has(plan.definition.name)) return this.#goesUp(plan.args[0]);
    if (plan.kind === 'count' && this.#goesUp(plan.input)) return true;
    if (plan.kind === 'memo') return this.#readsOnlyNames(plan.body);
    return (
      plan.kind !== 'variable' &&
      plan.kind !== 'join' &&
      !someOperand(plan, (operand) => !this.#readsOnlyNames(operand))
    );
  }

  /** Whether the plan is the item, or leads up from it by steps that the summary decides. */
  #goesUp(chain: Plan): boolean {
    const plan = withoutMemo(chain);
    if (plan.kind !== 'step') return isVariable(plan, this.item);
    const isByPath = plan.predicates.every(({ kind }) => kind === 'positions') && !plan.test.documentElement;
    return isUpward(plan.axis) && isByPath && this.#goesUp(plan.input);
  }

  /** Whether the plan leads from the item by steps, unions and conditions that need no position. */
  #isChain(chain: Plan, unions = 2): boolean {
    const plan = withoutMemo(chain);
    if (plan.kind === 'combine') {
      return (
        plan.operator === 'union' && unions > 0 && plan.operands.every((operand) => this.#isChain(operand, unions - 1))
      );
    }
    if (plan.kind !== 'filter' && plan.kind !== 'step') return isVariable(plan, this.item);
    if (plan.kind === 'step' && (plan.order === 'any' || !runsOnSets(plan, this.lowering.switches))) return false;
    const { free } = this.#facts;
    const isOwn = (predicate: Predicate): boolean =>
      !free.isPositional(predicate) && !free.ofPredicate(predicate).includes(this.item);
    return (
      predicatesOf(plan).every(isOwn) && this.#isChain(plan.input, predicatesOf(plan).some(isNesting) ? 0 : unions)
    );
  }

  /** The contexts from which the chain reaches a node that passes `then`. With `thenFirst`, it goes before conditions. */
  #along(chain: Plan, then: Selector | null, thenFirst: boolean): Selector {
    const plan = withoutMemo(chain);
    const { at } = plan;
    if (plan.kind === 'combine')
      return { kind: 'any-of', at, parts: plan.operands.map((operand) => this.#along(operand, then, thenFirst)) };
    if (plan.kind !== 'filter' && plan.kind !== 'step') return then ?? allSelectors([]);
    const conditions = predicatesOf(plan) as readonly Condition[];
    if (conditions.length > 0) {
      const own = selectorOfAll(conditions, this.place, this.lowering);
      if (!then) then = own;
      else then = allSelectors(thenFirst ? [then, own] : [own, then]);
    }
    if (plan.kind === 'filter') return this.#along(plan.input, then, false);
    const step = lowerSetStep(plan, this.lowering);
    return this.#along(plan.input, { kind: 'semi-join', at, step, back: inverseOf(step), then }, false);
  }

  #byValue(plan: Plan): Selector | null {
    const exact = plan.kind === 'compare' ? this.#comparison(plan) : this.#search(plan, false);
    const condition = exact ?? this.#search(plan, true);
    if (!condition) return null;
    const { at } = plan;
    const { path, question, operand } = condition;

    // An equality is the selective side, so in `a[@k = "x"] = "y"` it runs before the conditions at the chain's end.
    const isSelective = question.kind === 'compare' && question.operator === 'eq' && operand.kind === 'constant';
    const found = this.#along(path, { kind: 'value-scan', at, inPlane: this.#hasValuesInPlane(path) }, isSelective);
    return {
      kind: 'by-value',
      at,
      question,
      operand: this.#lowerInLoop(operand),
      reach: exact ? found : allSelectors([found, this.#eachNode(plan)]),
      fallback: new Deferred(() => this.#eachNode(plan)),
    };
  }

  #hasValuesInPlane(path: Plan): boolean {
    const { snapshot } = this.lowering;
    const paths = snapshot.wantsPlaneText ? this.#facts.paths(path) : null;
    if (!paths) return false;
    for (let i = 0; i < paths.length; i++) if (!isMadeOfText(snapshot.summary.kind[paths[i]])) return false;
    return takesPlane(paths.length, this.lowering);
  }

  #isSingleChain(path: Plan): boolean {
    return this.#isChain(path) && this.#facts.isAtMostOne(path);
  }

  #comparison({ operator, rules, left, right }: PlanOf<'compare'>): ValueCondition | null {
    const swapped = !this.#usesItem(left);
    const [side, operand] = swapped ? [right, left] : [left, right];
    if (rules === 'node' || this.#usesItem(operand)) return null;
    const converted = this.#conversionOf(withoutMemo(side), operator, operand);
    const path = converted?.path ?? side;
    if (converted || rules === 'value' ? !this.#isSingleChain(path) : !this.#isChain(path)) return null;
    const conversion = converted?.conversion ?? null;
    const question = { kind: 'compare', operator: swapped ? mirrored(operator) : operator, rules, conversion } as const;
    return { path, question, operand };
  }

  /** A scan meets only the nodes that are there, so the comparison must fail for a path that finds none. */
  #conversionOf(side: Plan, operator: Comparison, operand: Plan): { conversion: Conversion; path: Plan } | null {
    const number = argumentOf(side, 'fn:number');
    // `number(())` is NaN, for which only `!=` holds.
    if (number) return operator === 'ne' ? null : { conversion: 'fn:number', path: number };
    const text = argumentOf(side, 'fn:normalize-space');
    if (!text || operand.kind !== 'constant' || (operator !== 'eq' && operator !== 'ne')) return null;
    const path = argumentOf(text, 'fn:string') ?? text;
    const missingFails = operator === 'eq' ? isNonEmptyText(operand) : isEmptyText(operand);
    return missingFails || this.#facts.isAtLeastOne(path) ? { conversion: 'fn:normalize-space', path } : null;
  }

  /** With `inPart`, the subject is cut from a value, which must then contain the text too. */
  #search(plan: Plan, inPart: boolean): ValueCondition | null {
    if (plan.kind !== 'call' || plan.args.length !== 2 || !SEARCH_FUNCTIONS.includes(plan.definition.name)) return null;
    const [subject, operand] = plan.args;
    const isCut = subject.kind === 'call' && CUTTING_FUNCTIONS.includes(subject.definition.name);
    const path = inPart && isCut && !hasCondition(plan) ? subject.args[0] : subject;
    if (!this.#isSingleChain(path) || this.#usesItem(operand)) return null;
    return { path, question: { kind: 'search', name: inPart ? 'fn:contains' : plan.definition.name }, operand };
  }
}
