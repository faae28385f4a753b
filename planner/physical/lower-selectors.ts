/**
 * Lowers a predicate over a whole node set. A path in it is followed forwards from the set, tested at its end, and joined
 * back, so each step runs once however many contexts share it. Any other condition runs on batches of the nodes.
 */
import { isSideways } from '../algebra/axes.js';
import type { Facts } from '../algebra/facts.js';
import type { Condition, Plan, PlanOf, Predicate } from '../algebra/plan.js';
import { mirrored } from '../algebra/semantics.js';
import { withoutMemo } from '../algebra/shapes.js';
import { contains, predicatesOf, someOperand } from '../algebra/traverse.js';
import { isVariable } from '../algebra/variables.js';
import { argumentOf, CUTTING_FUNCTIONS, SEARCH_FUNCTIONS } from '../rewrites/normal-form/comparisons.js';
import { inverseOf, lowerSetStep, runsOnSets } from './lower-set-steps.js';
import type { Lowering, Place } from './place.js';
import { Deferred, type Physical, type Selector, type ValueQuestion } from './plan.js';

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
    if (this.#readsOnlyName(plan)) {
      const seesPrefix = contains(plan, (part) => argumentOf(part, 'fn:name') !== null);
      return { kind: 'by-name', at, item: this.item, body: this.#lowerInLoop(plan), seesPrefix };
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
    if (!this.#isChain(plan.input)) return null;
    const others = this.#along(plan.input, null, false);
    return plan.trivialUnder ? { kind: 'trivial', at, paths: plan.trivialUnder, others } : others;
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

  /** Whether the condition looks at nothing of the item but its name, as `local-name() = "a"` does. */
  #readsOnlyName(plan: Plan): boolean {
    if (!this.#usesItem(plan)) return true;
    if (plan.kind === 'call' && NAME_FUNCTIONS.has(plan.definition.name) && isVariable(plan.args[0], this.item))
      return true;
    return (
      plan.kind !== 'variable' && plan.kind !== 'join' && !someOperand(plan, (operand) => !this.#readsOnlyName(operand))
    );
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
    return predicatesOf(plan).every(isOwn) && this.#isChain(plan.input, unions);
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
    const found = this.#along(path, { kind: 'value-scan', at }, isSelective);
    return {
      kind: 'by-value',
      at,
      question,
      operand: this.#lowerInLoop(operand),
      reach: exact ? found : allSelectors([found, this.#eachNode(plan)]),
      fallback: new Deferred(() => this.#eachNode(plan)),
    };
  }

  #isSingleChain(path: Plan): boolean {
    return this.#isChain(path) && this.#facts.isAtMostOne(path);
  }

  #comparison({ operator, rules, left, right }: PlanOf<'compare'>): ValueCondition | null {
    const swapped = !this.#usesItem(left);
    const [side, operand] = swapped ? [right, left] : [left, right];
    if (rules === 'node' || this.#usesItem(operand)) return null;
    // `number(())` is NaN, for which only `!=` holds.
    const converted = operator === 'ne' ? null : argumentOf(withoutMemo(side), 'fn:number');
    const path = converted ?? side;
    if (converted || rules === 'value' ? !this.#isSingleChain(path) : !this.#isChain(path)) return null;
    const question = {
      kind: 'compare',
      operator: swapped ? mirrored(operator) : operator,
      rules,
      asNumber: converted !== null,
    } as const;
    return { path, question, operand };
  }

  /** With `inPart`, the subject is cut from a value, which must then contain the text too. */
  #search(plan: Plan, inPart: boolean): ValueCondition | null {
    if (plan.kind !== 'call' || plan.args.length !== 2 || !SEARCH_FUNCTIONS.includes(plan.definition.name)) return null;
    const [subject, operand] = plan.args;
    const isCut = subject.kind === 'call' && CUTTING_FUNCTIONS.includes(subject.definition.name);
    const path = inPart && isCut ? subject.args[0] : subject;
    if (!this.#isSingleChain(path) || this.#usesItem(operand)) return null;
    return { path, question: { kind: 'search', name: inPart ? 'fn:contains' : plan.definition.name }, operand };
  }
}
