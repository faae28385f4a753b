/** The state of one execution of a program. */
import { TwigError } from '../../errors.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Summary } from '../../summary/summary.js';
import { Clock } from '../../vectors/clock.js';
import type { Circumstances } from '../../vectors/execution.js';
import { Frame, type Workspace } from '../../vectors/frame.js';
import { RaisedError, type CallContext } from '../../xquery/functions/context.js';
import { asLimitError } from '../../xquery/model/limits.js';
import { findCollation, type Collation } from '../../xquery/operators/collation.js';
import { locateIn } from '../../xquery/syntax/locate.js';
import { moduleAt, type Module, type QueryModule } from '../../xquery/syntax/module.js';
import type { Switches } from '../algebra/switches.js';
import type { StoreView } from '../joins/view.js';
import type { Activity } from '../physical/describe.js';
import type { Crew, Stretch } from './crew.js';
import { Memory } from './memory.js';
import { Machine } from './rows/machine.js';

export interface RunSetting {
  readonly snapshot: Snapshot;
  readonly module: QueryModule;
  readonly context: CallContext;
  readonly switches: Switches;
  /** Whether typed kernels may stand in for the function library. They compare strings by code point. */
  readonly kernels: boolean;
  readonly memoryBudget: number | undefined;
  /** Those who can run parts of the query, if there are any. */
  readonly crew: Crew | null;
  /** Where to record what each operator does, if anyone asks. */
  readonly activities: Map<object, Activity> | null;
}

export class Run implements StoreView, Workspace, Circumstances {
  readonly snapshot: Snapshot;
  readonly summary: Summary;
  readonly module: QueryModule;
  readonly context: CallContext;
  readonly switches: Switches;
  readonly kernels: boolean;
  readonly minimize: boolean;
  readonly memory: Memory;
  /** Null once it has proved useless. */
  crew: Crew | null;
  awaited: Promise<unknown> | null = null;
  progress: number | undefined;
  /** By the number of an exchange: the part of it that is running. */
  readonly parts = new Map<number, Stretch>();
  readonly clock = new Clock();
  readonly machine = new Machine();
  /** The frame of one row that all others descend from. */
  readonly top: Frame = new Frame(this, 1, this);
  /** Errors of the prolog's variables, which no `try` around their use may catch. */
  readonly uncatchable = new Set<unknown>();
  /** Where in the query an error would be. An operator sets it when it has its operands and begins its own work. */
  at = 0;
  isClosed = false;
  readonly #setting: RunSetting;
  readonly #contexts = new Map<Module, CallContext>();

  constructor(setting: RunSetting) {
    this.snapshot = setting.snapshot;
    this.summary = setting.snapshot.summary;
    this.module = setting.module;
    this.context = setting.context;
    this.switches = setting.switches;
    this.kernels = setting.kernels;
    this.minimize = setting.switches.has('minimize-paths');
    this.memory = new Memory(setting.memoryBudget);
    this.crew = setting.crew;
    this.#setting = setting;
  }

  /** The context of a function that is called at this place, which may be in a library module. */
  contextAt(at: number): CallContext {
    const module = moduleAt(this.module, at);
    if (module === this.module) return this.context;
    const { baseUri, decimalFormats, namespaces } = module;
    if (!this.#contexts.has(module))
      this.#contexts.set(module, { ...this.context, baseUri, decimalFormats, namespaces: { get: namespaces } });
    return this.#contexts.get(module)!;
  }

  collation(uri: string | null): Collation {
    return uri === null ? this.context.defaultCollation : findCollation(uri)!;
  }

  /** The record of a node of the physical plan, or null if none is kept. */
  activityOf(plan: object): Activity | null {
    const { activities } = this.#setting;
    if (activities && !activities.has(plan)) activities.set(plan, { rows: 0, milliseconds: 0, fallback: null });
    return activities?.get(plan) ?? null;
  }

  noteFallback(plan: object, reason: string): void {
    const activity = this.activityOf(plan);
    if (activity) activity.fallback ??= reason;
  }

  /** Whether the error is a fault of the query. Our own codes, such as STORE_CORRUPT, are not. */
  isCatchable(error: unknown): error is TwigError {
    if (!(error instanceof TwigError) || this.uncatchable.has(error)) return false;
    return error.cause instanceof RaisedError || /^[A-Z]{4}\d{4}$/.test(error.code);
  }

  /** Gives an error of the query the place of the operator that raised it, unless it has one. */
  withQueryPlace(thrown: unknown): unknown {
    const error = asLimitError(thrown);
    if (!(error instanceof TwigError) || error.line !== undefined || /^(STORE|QUEUE|WORKER)_/.test(error.code))
      return error;
    return new TwigError(error.code, error.message, {
      ...locateIn(moduleAt(this.module, this.at), this.at),
      cause: error.cause,
    });
  }

  /** Fails if an operator that cannot spill needs more than the budget. */
  hold(operator: string, bytes: number): void {
    if (!this.memory.exceeds(bytes)) return;
    const megabytes = Math.ceil(this.memory.budget / 2 ** 20);
    throw new TwigError(
      'LIMIT_EXCEEDED',
      `The ${operator} needs more than the memory budget of ${megabytes} MB. Filter first, or raise memoryBudget.`,
    );
  }

  close(): void {
    this.isClosed = true;
    this.memory.close();
    this.#setting.crew?.close();
  }
}
