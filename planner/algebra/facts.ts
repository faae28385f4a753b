/** What is known of a plan's result before it runs. Each answer errs on the safe side. */
import { ATTRIBUTE, NAMESPACE } from '../../xml/node-kind.js';
import { Atomic, type Item } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import type { AtomicType } from '../../xquery/types/atomic-type.js';
import type { SequenceType } from '../../xquery/types/sequence-type.js';
import type { Plan, PlanOf, Program } from './plan.js';
import { contains } from './traverse.js';

/** Flags for the kinds of item that a result may hold. */
export const CONTENT_NODES = 1;
/** Attributes and namespaces. */
export const TAG_NODES = 2;
/** Some of the nodes may come from outside the store. */
export const FOREIGN = 4;
export const NUMBERS = 8;
export const BOOLEANS = 16;
/** Strings and untyped values. */
export const TEXTS = 32;
export const OTHER_ATOMICS = 64;
export const MAPS_AND_ARRAYS = 128;

export const STORED_NODES = CONTENT_NODES | TAG_NODES;
export const NODES = STORED_NODES | FOREIGN;
export const ATOMICS = NUMBERS | BOOLEANS | TEXTS | OTHER_ATOMICS;
export const ANYTHING = NODES | ATOMICS | MAPS_AND_ARRAYS;

export function yieldsOfAtomicType(type: AtomicType): number {
  if (type.family === 'anyAtomicType') return ATOMICS;
  if (type.numeric || type.family === 'numeric') return NUMBERS;
  return type.family === 'boolean' ? BOOLEANS : type.textual && type.family !== 'anyURI' ? TEXTS : OTHER_ATOMICS;
}

function yieldsOfType({ item }: SequenceType): number {
  if (item === null) return 0;
  if (item.kind === 'atomic') return yieldsOfAtomicType(item.type);
  if (item.kind !== 'node') return item.kind === 'item' ? ANYTHING : MAPS_AND_ARRAYS;
  const { kind } = item.test;
  return kind === null || kind === ATTRIBUTE || kind === NAMESPACE ? NODES : CONTENT_NODES | FOREIGN;
}

function yieldsOfItem(item: Item): number {
  return item instanceof Atomic ? yieldsOfAtomicType(item.type) : item instanceof XNode ? NODES : MAPS_AND_ARRAYS;
}

/** Functions whose result is a part of their first argument. */
const SELECTING = new Set(
  ['zero-or-one', 'one-or-more', 'exactly-one', 'head', 'tail', 'reverse', 'subsequence', 'unordered'].map(
    (name) => `fn:${name}`,
  ),
);

/** What a variable ranges over, or is bound to. */
interface Source {
  readonly plan: Plan;
  readonly single: boolean;
}

export class Facts {
  readonly #sources = new Map<number, Source>();
  #collected = false;
  readonly #yields = new Map<number, number>();
  #constructing: Set<number> | null = null;

  /** With no program, nothing is known of variables and functions. */
  constructor(private readonly program: Program | null) {}

  #sourceOf(id: number): Source | undefined {
    const { program } = this;
    if (program && !this.#collected) {
      this.#collected = true;
      this.#collect(program.body);
      for (const { value } of program.globals) this.#collect(value);
      for (const { body } of program.functions) this.#collect(body);
    }
    return this.#sources.get(id);
  }

  #collect(plan: Plan): void {
    const [first] = plan.inputs;
    if (plan.kind === 'for') this.#sources.set(plan.variable, { plan: first, single: !plan.allowingEmpty });
    else if (plan.kind === 'let') this.#sources.set(plan.variable, { plan: first, single: false });
    else if (plan.kind === 'memox' && first.kind === 'root')
      this.#sources.set(plan.variable, { plan: first, single: true });
    else if (plan.kind === 'group-by') {
      for (let i = plan.collations.length; i < plan.inputs.length; i++)
        this.#sources.set(plan.variables[i], { plan: plan.inputs[i], single: false });
    }
    for (const input of plan.inputs) {
      if (input.kind === 'focus')
        this.#sources.set(input.item, { plan: plan.kind === 'step' ? plan : first, single: true });
      this.#collect(input);
    }
  }

  yieldsOnly(plan: Plan, flags: number): boolean {
    return (this.yields(plan) & ~flags) === 0;
  }

  yields(plan: Plan): number {
    const { inputs } = plan;
    switch (plan.kind) {
      case 'constant':
        return plan.value.reduce((flags, item) => flags | yieldsOfItem(item), 0);
      case 'variable':
        return this.#yieldsOfBinding(plan.id, this.#sourceOf(plan.id)?.plan);
      case 'global':
        return this.#yieldsOfBinding(-2 - plan.slot, this.program?.globals[plan.slot].value);
      case 'documents':
        return CONTENT_NODES;
      case 'root':
        return CONTENT_NODES | (this.yields(inputs[0]) & FOREIGN);
      case 'step':
        return this.#yieldsOfStep(plan);
      case 'sequence':
      case 'union':
      case 'try':
        return inputs.reduce((flags, input) => flags | this.yields(input), 0);
      case 'if':
        return inputs.reduce(
          (flags, input, i) => (i % 2 === 1 || i === inputs.length - 1 ? flags | this.yields(input) : flags),
          0,
        );
      case 'document-order':
      case 'intersect':
      case 'except':
      case 'filter':
      case 'join':
      case 'focus':
      case 'invariant':
        return this.yields(inputs[0]);
      case 'map':
      case 'memox':
      case 'flwor':
        return this.yields(inputs[inputs.length - 1]);
      case 'and':
      case 'or':
      case 'not':
      case 'exists':
      case 'truth':
      case 'compare':
        return BOOLEANS;
      case 'range':
      case 'count':
        return NUMBERS;
      case 'arithmetic':
        return NUMBERS | OTHER_ATOMICS;
      case 'call':
        if (plan.definition.name === 'fn:doc') return CONTENT_NODES;
        return SELECTING.has(plan.definition.name) ? this.yields(inputs[0]) : yieldsOfType(plan.definition.returns);
      case 'user-call': {
        const body = this.program?.functions[plan.index].body;
        return body?.kind === 'check' ? yieldsOfType(body.type) : ANYTHING;
      }
      case 'check':
        return yieldsOfType(plan.type);
      case 'scalar':
        return plan.yields;
      case 'element':
        return CONTENT_NODES | FOREIGN;
      default:
        return ANYTHING;
    }
  }

  #yieldsOfBinding(key: number, source: Plan | null | undefined): number {
    let flags = this.#yields.get(key);
    if (flags !== undefined || !source) return flags ?? ANYTHING;
    // Variables of the prolog may refer to each other in a circle.
    this.#yields.set(key, ANYTHING);
    this.#yields.set(key, (flags = this.yields(source)));
    return flags;
  }

  #yieldsOfStep({ axis, test, inputs }: PlanOf<'step'>): number {
    const input = this.yields(inputs[0]);
    if (axis === 'namespace') return TAG_NODES | FOREIGN;
    if (axis.endsWith('attribute')) return TAG_NODES | (input & FOREIGN);
    const keepsTags =
      axis.endsWith('self') && (test.kind === null || test.kind === ATTRIBUTE || test.kind === NAMESPACE);
    return CONTENT_NODES | (input & (keepsTags ? FOREIGN | TAG_NODES : FOREIGN));
  }

  /** Whether the result is at most one item. */
  isSingle(plan: Plan): boolean {
    if (plan.kind === 'variable') return this.#sourceOf(plan.id)?.single ?? false;
    if (plan.kind === 'filter' || plan.kind === 'invariant') return this.isSingle(plan.inputs[0]);
    if (plan.kind !== 'step') return plan.kind === 'root' || (plan.kind === 'constant' && plan.value.length <= 1);
    const named = plan.axis === 'attribute' && plan.test.uri !== null && plan.test.local !== null;
    return (named || plan.axis === 'parent' || plan.axis === 'self') && this.isSingle(plan.inputs[0]);
  }

  /** Whether each evaluation counts, because it makes new nodes or traces. */
  isVolatile(plan: Plan): boolean {
    return this.#isVolatile(plan, this.#constructingFunctions());
  }

  #isVolatile(plan: Plan, functions: ReadonlySet<number>): boolean {
    return contains(plan, (node) => {
      if (node.kind === 'call') return node.definition.volatile;
      if (node.kind === 'scalar') return node.constructs;
      return node.kind === 'user-call'
        ? functions.has(node.index)
        : node.kind === 'element' || node.kind === 'attribute';
    });
  }

  #constructingFunctions(): ReadonlySet<number> {
    if (this.#constructing) return this.#constructing;
    const found = new Set<number>();
    for (let size = -1; size < found.size;) {
      size = found.size;
      this.program?.functions.forEach(({ body }, index) => this.#isVolatile(body, found) && found.add(index));
    }
    return (this.#constructing = found);
  }

  /** Whether no data can make it raise an error, so that it may run before a condition that was written to guard it. */
  cannotFail(plan: Plan): boolean {
    const inputsCannot = (): boolean => plan.inputs.every((input) => this.cannotFail(input));
    const inputsYield = (flags: number): boolean => plan.inputs.every((input) => this.yieldsOnly(input, flags));
    switch (plan.kind) {
      case 'constant':
      case 'variable':
      case 'documents':
      case 'positions':
        return true;
      case 'step':
        return this.yieldsOnly(plan.inputs[0], NODES) && inputsCannot();
      case 'document-order':
      case 'union':
        return inputsYield(NODES) && inputsCannot();
      case 'exists':
      case 'count':
      case 'filter':
      case 'sequence':
        return inputsCannot();
      case 'focus':
      case 'and':
      case 'or':
      case 'not':
        return (
          plan.inputs.every(
            (input) =>
              input.kind === 'compare' ||
              input.kind === 'exists' ||
              input.kind === 'not' ||
              input.kind === 'or' ||
              input.kind === 'and',
          ) && inputsCannot()
        );
      case 'compare':
        return (plan.rules === 'xpath1' || (plan.rules === 'general' && inputsYield(NODES | TEXTS))) && inputsCannot();
      default:
        return false;
    }
  }
}
