/** What evaluating a plan may do besides giving its result. Rewrites ask before they move, share or drop one. */
import { callsItems, closuresOf } from './call-graph.js';
import type { Facts } from './facts.js';
import type { Plan, Predicate, Program } from './plan.js';
import { contains, someOperand } from './traverse.js';
import { BOOLEANS, NODES, NUMBERS, TEXTS } from './yields.js';

export class Effects {
  readonly #facts: Facts;
  readonly #volatile = new Map<Plan, boolean>();
  readonly #volatileFunctions = new Set<number>();

  /** Whether some function item of the program is volatile. */
  #volatileItems: boolean;

  /** Rewrites make no function volatile that was not, so an earlier program serves throughout. */
  constructor(facts: Facts, program: Program) {
    const { functions, looksUpFunctions = false } = program;
    const closures = closuresOf(program);
    this.#volatileItems = looksUpFunctions;
    this.#facts = facts;
    const found = this.#volatileFunctions;
    for (let size = -1; size < found.size;) {
      size = found.size;
      this.#volatileItems ||= closures.some((index) => found.has(index));
      functions.forEach(({ body }, index) => {
        if (body && contains(body, (plan) => this.#isVolatileItself(plan))) found.add(index);
      });
    }
  }

  /** Whether each evaluation counts, because it makes new nodes, traces or is there to raise an error. */
  isVolatile(plan: Plan): boolean {
    if (plan.kind === 'variable' || plan.kind === 'constant') return false;
    let volatile = this.#volatile.get(plan);
    if (volatile !== undefined) return volatile;
    volatile = this.#isVolatileItself(plan) || someOperand(plan, (operand) => this.isVolatile(operand));
    this.#volatile.set(plan, volatile);
    return volatile;
  }

  #isVolatileItself(plan: Plan): boolean {
    if (callsItems(plan)) return this.#volatileItems;
    if (plan.kind === 'call') return plan.definition.volatile;
    if (plan.kind === 'scalar') return plan.constructs;
    if (plan.kind === 'user-call') return this.#volatileFunctions.has(plan.index);
    return plan.kind === 'element' || plan.kind === 'attribute';
  }

  /** Whether no data can make it raise an error, so that it may run before a condition that was written to guard it. */
  cannotFail(plan: Plan): boolean {
    return this.#cannotFailItself(plan) && !someOperand(plan, (operand) => !this.cannotFail(operand));
  }

  /** The same for taking its effective boolean value. */
  cannotFailAsCondition(plan: Plan): boolean {
    return this.#hasTruthValue(plan) && this.cannotFail(plan);
  }

  #hasTruthValue(plan: Plan): boolean {
    const facts = this.#facts;
    return facts.yieldsOnly(plan, NODES) || (facts.yieldsOnly(plan, BOOLEANS) && facts.isAtMostOne(plan));
  }

  #cannotFailItself(plan: Plan): boolean {
    const facts = this.#facts;
    const allYield = (flags: number): boolean => !someOperand(plan, (operand) => !facts.yieldsOnly(operand, flags));
    const isSafe = (predicate: Predicate): boolean =>
      predicate.kind === 'positions' || (predicate.kind === 'condition' && this.#hasTruthValue(predicate.body));
    switch (plan.kind) {
      case 'constant':
      case 'variable':
      case 'documents':
      case 'exists':
      case 'count':
      case 'sequence':
      case 'instance-of':
      case 'closure':
      case 'memo':
        return true;
      case 'step':
        return facts.yieldsOnly(plan.input, NODES) && plan.predicates.every(isSafe);
      case 'filter':
        return isSafe(plan.predicate);
      case 'document-order':
      case 'combine':
        return allYield(NODES);
      case 'not':
      case 'connective':
        return !someOperand(plan, (operand) => !this.#hasTruthValue(operand));
      case 'compare':
        if (plan.rules === 'xpath1') return true;
        if (plan.rules === 'general') return allYield(NODES | TEXTS) || allYield(NUMBERS);
        return (
          plan.rules === 'node' && allYield(NODES) && facts.isAtMostOne(plan.left) && facts.isAtMostOne(plan.right)
        );
      default:
        return false;
    }
  }
}
