import { heapLimit } from '../basics/heap.js';
import { TwigError } from '../errors.js';
import type { Column } from '../reconstruct/vector.js';
import type { Snapshot } from '../store/read/snapshot.js';
import type { Summary } from '../summary/summary.js';
import type { CallContext } from '../xquery/functions/context.js';
import { CODEPOINT_COLLATION, findCollation, type Collation } from '../xquery/operators/collation.js';
import type { QueryModule } from '../xquery/syntax/module.js';
import type { Program } from './algebra/plan.js';
import { Frame } from './batches/frame.js';
import { Clock } from './clock.js';
import type { Printer } from './operators/printer.js';
import type { Switches } from './rewrites/switches.js';
import type { StoreView } from './structure/axis-paths.js';
import type { NestedJoin } from './structure/nested-join.js';

const DEFAULT_MEMORY_BUDGET = 2 ** 30;
/** Below this, a budget is not worth asking the heap's size for. */
const SURELY_AFFORDABLE = 2 ** 24;

/** The state of one execution of a program. */
export class Run implements StoreView {
  readonly summary: Summary;
  readonly minimize: boolean;
  /** Whether typed kernels may stand in for the function library. They compare strings by code point. */
  readonly kernels: boolean;
  readonly clock = new Clock();
  /** The frame of one row that all others descend from. */
  readonly top: Frame = new Frame(this, 1, this);
  /** Null while a variable is being computed. */
  readonly globals = new Map<number, Column | null>();
  /** Errors of the prolog's variables, which no `try` around their use may catch. */
  readonly uncatchable = new Set<unknown>();
  callDepth = 0;
  printer: Printer | null = null;
  /** Leads from nodes to the nodes that hold their text. */
  textJoin: NestedJoin | null = null;

  constructor(
    readonly snapshot: Snapshot,
    readonly module: QueryModule,
    readonly program: Program,
    readonly context: CallContext,
    readonly switches: Switches,
    private readonly memoryBudget: number | undefined,
  ) {
    this.summary = snapshot.summary;
    this.minimize = switches.has('minimize-paths');
    this.kernels = switches.has('batch-kernels') && context.defaultCollation === CODEPOINT_COLLATION;
  }

  collation(uri: string | null): Collation {
    return uri === null ? this.context.defaultCollation : findCollation(uri)!;
  }

  /** Fails if an operator that must hold all its input needs more than the budget. */
  hold(operator: string, bytes: number): void {
    if (bytes <= (this.memoryBudget ?? SURELY_AFFORDABLE)) return;
    const budget = this.memoryBudget ?? Math.min(DEFAULT_MEMORY_BUDGET, heapLimit() / 3);
    if (bytes <= budget) return;
    const megabytes = Math.ceil(budget / 2 ** 20);
    throw new TwigError(
      'LIMIT_EXCEEDED',
      `The ${operator} needs more than the memory budget of ${megabytes} MB. Filter first, use shorter keys, or raise memoryBudget.`,
    );
  }
}
