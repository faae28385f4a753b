/** What is known of a plan's result before it runs, from the query and the summary. Each answer errs on the safe side. */
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { NO_PATHS } from '../../summary/name-index.js';
import { ATTRIBUTE, NAMESPACE } from '../../xml/node-kind.js';
import type { SequenceType } from '../../xquery/casting/sequence-type.js';
import type { NodeTest } from '../../xquery/model/node-test.js';
import { includesSelf, isAttributeAxis } from './axes.js';
import { collectSources, type Source } from './bindings.js';
import { ANY_NUMBER, findExtent, MAY_BE_EMPTY, MAY_BE_SEVERAL, ONE } from './extent.js';
import type { Plan, PlanOf, Program, StepAxis } from './plan.js';
import { pathsOfStep, ROOT_PATH, unitePaths } from './summary-axes.js';
import { FreeVariables } from './variables.js';
import {
  ANYTHING,
  BOOLEANS,
  CONTENT_NODES,
  FOREIGN,
  INTEGERS,
  MAPS_AND_ARRAYS,
  NODES,
  NUMBERS,
  OTHER_ATOMICS,
  TAG_NODES,
  yieldsOfAtomicType,
  yieldsOfItem,
  yieldsOfType,
  yieldsWhenAtomized,
} from './yields.js';

/** Functions whose result is a part of their first argument. */
const SELECTING = new Set(
  ['zero-or-one', 'one-or-more', 'exactly-one', 'head', 'tail', 'reverse', 'subsequence', 'unordered', 'remove']
    .concat(['outermost', 'innermost'])
    .map((name) => `fn:${name}`),
);
const ATOMIZING = new Set(['fn:data', 'fn:distinct-values']);
/** Functions that give integers for integers. */
const ROUNDING = new Set(['fn:abs', 'fn:ceiling', 'fn:floor', 'fn:round', 'fn:sum', 'fn:min', 'fn:max']);

export class Facts {
  readonly free = new FreeVariables();
  readonly #snapshot: Snapshot | null;
  readonly #xpath1: boolean;
  readonly #sources = new Map<number, Source>();
  #program: Program | null = null;
  #collected = true;
  readonly #yields = new Map<Plan, number>();
  readonly #paths = new Map<Plan, Int32Array | null>();
  /** The last step with each node test that was mapped. It serves again when a rewrite has rebuilt that step. */
  readonly #mapped = new Map<NodeTest, { axis: StepAxis; contexts: Int32Array | null; paths: Int32Array }>();
  readonly #extents = new Map<Plan, number>();

  /** Until `learn` is called, nothing is known of variables and functions. */
  constructor(snapshot: Snapshot | null, xpath1: boolean) {
    this.#snapshot = snapshot;
    this.#xpath1 = xpath1;
  }

  /** Call when the program has changed. What is known of variables that it no longer binds is kept. */
  learn(program: Program): void {
    this.#program = program;
    this.#collected = false;
    for (const known of [this.#yields, this.#paths, this.#extents]) if (known.size > 0) known.clear();
  }

  /** Makes sure that the variables of the present program stay known. */
  collect(): void {
    if (!this.#collected) collectSources(this.#program!, this.#sources);
    this.#collected = true;
  }

  /** Tells what a variable is bound to that a rewrite has just made. */
  bind(id: number, source: Source): void {
    this.#sources.set(id, source);
  }

  sourceOf(plan: PlanOf<'variable' | 'global'>): Source | undefined {
    if (plan.kind === 'global')
      return this.#program ? { kind: 'whole', plan: this.#program.globals[plan.slot].value } : undefined;
    this.collect();
    return this.#sources.get(plan.id);
  }

  /** The type that a plan's result is declared or checked to have. */
  declaredType(plan: Plan): SequenceType | null {
    if (plan.kind === 'check') return plan.type;
    if (plan.kind === 'call') return plan.definition.returns;
    if (plan.kind === 'user-call') return this.#program?.functions[plan.index].returns ?? null;
    const source = plan.kind === 'variable' ? this.sourceOf(plan) : undefined;
    return source?.kind === 'typed' ? source.type : null;
  }

  /** The plans whose items make up the result, if the plan only picks, orders and joins their items. */
  origins(plan: Plan): readonly Plan[] | null {
    switch (plan.kind) {
      case 'variable':
      case 'global': {
        const source = this.sourceOf(plan);
        return source && source.kind !== 'typed' ? [source.plan] : null;
      }
      case 'sequence':
        return plan.items;
      case 'combine':
        return plan.operator === 'union' ? plan.operands : [plan.operands[0]];
      case 'if':
        return [...plan.branches.map(({ result }) => result), plan.otherwise];
      case 'try':
        return [plan.body, ...plan.catches.map(({ result }) => result)];
      case 'require-nodes':
      case 'document-order':
      case 'filter':
        return [plan.input];
      case 'check':
        return plan.converts && plan.type.item?.kind === 'atomic' ? null : [plan.operand];
      case 'memo':
        return [plan.body];
      case 'join':
        return [plan.source];
      case 'flwor':
        return [plan.result];
      case 'call':
        return SELECTING.has(plan.definition.name) ? [plan.args[0]] : null;
      default:
        return null;
    }
  }

  yieldsOnly(plan: Plan, flags: number): boolean {
    return (this.yields(plan) & ~flags) === 0;
  }

  /** A set of the flags in yields.ts. */
  yields(plan: Plan): number {
    let flags = this.#yields.get(plan);
    if (flags !== undefined) return flags;
    // Variables of the prolog may refer to each other in a circle.
    if (plan.kind === 'global') this.#yields.set(plan, ANYTHING);
    const declared = this.declaredType(plan);
    flags = this.origins(plan)?.reduce((all, origin) => all | this.yields(origin), 0) ?? this.#yieldsOfOwn(plan);
    if (declared) flags &= yieldsOfType(declared);
    if (plan.kind === 'require-nodes' || plan.kind === 'combine') flags &= NODES;
    this.#yields.set(plan, flags);
    return flags;
  }

  #yieldsOfOwn(plan: Plan): number {
    switch (plan.kind) {
      case 'constant':
        return plan.value.reduce((flags, item) => flags | yieldsOfItem(item, this.#snapshot), 0);
      case 'documents':
        return CONTENT_NODES;
      case 'root':
        return CONTENT_NODES | (this.yields(plan.input) & FOREIGN);
      case 'step':
        return this.#yieldsOfStep(plan);
      case 'connective':
      case 'not':
      case 'exists':
      case 'truth':
      case 'compare':
      case 'instance-of':
        return BOOLEANS;
      case 'range':
      case 'count':
        return INTEGERS;
      case 'arithmetic':
        return plan.operator === 'idiv' && !this.#xpath1
          ? INTEGERS
          : this.#yieldsOfNumeric([plan.left, plan.right], plan.operator !== 'div');
      case 'call':
        return this.#yieldsOfCall(plan);
      case 'cast':
        return yieldsOfAtomicType(plan.type);
      case 'scalar':
        return plan.yields;
      case 'closure':
      case 'partial':
        return MAPS_AND_ARRAYS;
      case 'element':
        return CONTENT_NODES | FOREIGN;
      case 'attribute':
        return TAG_NODES | FOREIGN;
      default:
        return ANYTHING;
    }
  }

  #yieldsOfStep({ axis, test, input }: PlanOf<'step'>): number {
    const contexts = this.yields(input);
    if (axis === 'namespace') return TAG_NODES | FOREIGN;
    if (isAttributeAxis(axis)) return TAG_NODES | (contexts & FOREIGN);
    const keepsTags = includesSelf(axis) && (test.kind === null || test.kind === ATTRIBUTE || test.kind === NAMESPACE);
    return CONTENT_NODES | (contexts & (keepsTags ? FOREIGN | TAG_NODES : FOREIGN));
  }

  #yieldsOfCall({ definition: { name }, args }: PlanOf<'call'>): number {
    if (name === 'fn:doc' || name === 'fn:collection') return CONTENT_NODES;
    if (name === 'fn:root') return this.yields(args[0]) & FOREIGN ? NODES : CONTENT_NODES;
    if (ATOMIZING.has(name)) return yieldsWhenAtomized(this.yields(args[0]));
    const isRounding = ROUNDING.has(name) && args.length === 1 && this.yieldsOnly(args[0], NUMBERS);
    return isRounding ? this.#yieldsOfNumeric(args, true) : ANYTHING;
  }

  #yieldsOfNumeric(operands: readonly Plan[], keepsIntegers: boolean): number {
    const flags = operands.reduce((all, operand) => all | this.yields(operand), 0);
    if (keepsIntegers && flags === INTEGERS && !this.#xpath1) return INTEGERS;
    return flags & (OTHER_ATOMICS | MAPS_AND_ARRAYS) ? NUMBERS | OTHER_ATOMICS : NUMBERS;
  }

  /** The paths of the result's nodes. Null unless all nodes in it are stored ones on known paths. */
  paths(plan: Plan): Int32Array | null {
    let paths = this.#paths.get(plan);
    if (paths !== undefined) return paths;
    if (plan.kind === 'global') this.#paths.set(plan, null);
    this.#paths.set(plan, (paths = this.#snapshot && this.#findPaths(plan)));
    return paths;
  }

  #findPaths(plan: Plan): Int32Array | null {
    const flags = this.yields(plan);
    if (flags & (FOREIGN | MAPS_AND_ARRAYS)) return null;
    if ((flags & NODES) === 0) return NO_PATHS;
    if (plan.kind === 'step') return this.targets(plan);
    if (plan.kind === 'constant') {
      const nodes = plan.value.filter((item) => item instanceof StoredNode);
      return Int32Array.from(new Set(nodes.map((node) => node.path))).sort();
    }
    const origins = this.origins(plan);
    // Of the other operators, only those that give documents make stored nodes of their own.
    if (!origins) return ROOT_PATH;
    let paths: Int32Array = NO_PATHS;
    for (const origin of origins) {
      const more = this.paths(origin);
      if (!more) return null;
      paths = unitePaths(paths, more);
    }
    return paths;
  }

  /** The paths on which a step may end, from those of its contexts that are stored. */
  targets({ input, axis, test, paths }: PlanOf<'step'>): Int32Array {
    if (paths) return paths;
    const contexts = this.paths(input);
    const known = this.#mapped.get(test);
    if (known?.axis === axis && known.contexts === contexts) return known.paths;
    const found = pathsOfStep(this.#snapshot!.summary, contexts, axis, test);
    this.#mapped.set(test, { axis, contexts, paths: found });
    return found;
  }

  isAtMostOne(plan: Plan): boolean {
    return (this.#extent(plan) & MAY_BE_SEVERAL) === 0;
  }

  isAtLeastOne(plan: Plan): boolean {
    return (this.#extent(plan) & MAY_BE_EMPTY) === 0;
  }

  isExactlyOne(plan: Plan): boolean {
    return this.#extent(plan) === ONE;
  }

  #extent(plan: Plan): number {
    let extent = this.#extents.get(plan);
    if (extent !== undefined) return extent;
    if (plan.kind === 'global') this.#extents.set(plan, ANY_NUMBER);
    extent = findExtent(plan, this, this.#snapshot?.summary ?? null, (operand) => this.#extent(operand));
    this.#extents.set(plan, extent);
    return extent;
  }

  /** Whether the result is nodes in document order, each once. */
  isSorted(plan: Plan): boolean {
    if (plan.kind === 'step') return plan.order !== 'any';
    if (plan.kind === 'documents' || plan.kind === 'combine') return true;
    if (plan.kind === 'document-order') return this.yieldsOnly(plan, NODES);
    if (plan.kind === 'filter' || plan.kind === 'require-nodes') return this.isSorted(plan.input);
    if (plan.kind === 'memo') return this.isSorted(plan.body);
    if (plan.kind === 'join') return this.isSorted(plan.source);
    const source = plan.kind === 'variable' ? this.sourceOf(plan) : undefined;
    if (source?.kind === 'whole') return this.isSorted(source.plan);
    return this.isAtMostOne(plan) && this.yieldsOnly(plan, NODES);
  }
}
