/**
 * One reading of the store: a snapshot, and the loop that drives the synchronous engine over it. Between steps it
 * passes output on, looks for a reason to stop, and now and then lets the event loop turn.
 */
import type { Cluster } from '../../cluster/cluster.js';
import { TwigError } from '../../errors.js';
import { briefingFor, type Briefing } from '../../planner/crew/briefing.js';
import { ThreadCrew } from '../../planner/crew/thread-crew.js';
import type { Crew } from '../../planner/operators/crew.js';
import { prepareQuery, type PlanOptions, type PreparedQuery } from '../../planner/query.js';
import { type OutputRecipe, outputMaker } from '../../reconstruct/output-recipe.js';
import type { ResultSink } from '../../reconstruct/sink.js';
import type { Tally } from '../../reconstruct/tally.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { now } from '../../vectors/clock.js';
import { Execution } from '../../vectors/execution.js';
import type { Task } from '../../vectors/task.js';
import type { Item as EngineItem, Sequence } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { Unsharer } from '../../xquery/trees/copy.js';
import { checkArgument, invalidArgument, STRING } from '../arguments.js';
import { closedError } from '../failures.js';
import type { Item, QueryOptions } from '../types/query.js';
import { hostFunctions } from './host-functions.js';
import type { Hold, Leases } from './leases.js';
import { moduleFinder } from './modules.js';
import { ItemBatch, mayNeedSnapshot, ResultItem } from './result-item.js';
import { toSequence } from './variables.js';
import { withWatchdog } from './watchdog.js';

const TURN_MILLISECONDS = 10;
/**
 * The functions that take a regular expression, and what can hide one. Watching costs a thread for each step, so only
 * they get it, and waits for a server.
 */
const MAY_BACKTRACK = /matches|replace|tokenize|analyze-string|function-lookup|import/;

/** How often progress is reported, and how long a reason to stop may go unnoticed while others do the work. */
const PROGRESS_MILLISECONDS = 100;
const MOST_DEFAULT_THREADS = 16;

export interface Query {
  readonly prepared: PreparedQuery;
  readonly text: string;
  readonly options: PlanOptions;
}

/** What a query run needs of its connection. */
interface OpenStore {
  readonly leases: Leases;
  readonly isOpen: () => boolean;
  readonly cluster: Cluster | null;
}

/** Lets the event loop turn, and goes on waiting for a while if something is awaited. */
function nextTurn(awaited?: Promise<unknown> | null): Promise<void> {
  return new Promise((resolve) => {
    if (!awaited) return void setImmediate(resolve);
    const timer = setTimeout(resolve, PROGRESS_MILLISECONDS);
    void awaited.then(() => resolve(clearTimeout(timer)));
  });
}

export class Reading {
  readonly snapshot: Snapshot;
  /** The query that was last compiled, or failed to. */
  latestText = '';
  readonly #unsharer = new Unsharer();
  readonly #connection: OpenStore;
  readonly #options: QueryOptions;
  readonly #hold: Hold;
  readonly #borrowed: ResultItem[] = [];
  readonly #deadline: number;
  #nextTurn: number;
  #nextProgress: number;
  #breakOnSigint = false;
  #running: Execution | null = null;

  constructor(connection: OpenStore, snapshot: Snapshot, options: QueryOptions) {
    const started = now();
    this.snapshot = snapshot;
    this.#connection = connection;
    this.#options = options;
    this.#hold = connection.leases.hold({ snapshot, holders: 0 });
    this.#deadline = started + (options.timeout ?? Infinity);
    this.#nextTurn = started + TURN_MILLISECONDS;
    this.#nextProgress = started + PROGRESS_MILLISECONDS;
  }

  get hasWorkers(): boolean {
    return this.#connection.cluster !== null;
  }

  /** How many threads may run a query's parts, with this one. */
  get threads(): number {
    if (this.snapshot.shared === undefined) return 1;
    const cores = (): number => process.getBuiltinModule('node:os').availableParallelism();
    return this.#options.threads ?? Math.min(cores(), MOST_DEFAULT_THREADS);
  }

  prepare(text: string): Query {
    checkArgument('The query', text, STRING);
    this.latestText = text;
    this.#checkStop();
    const { context, variables: given, ...options } = this.#options;
    if (context !== undefined && !(context instanceof ResultItem)) {
      throw invalidArgument('The option context', 'an item of an earlier result', context);
    }
    const unwrap = (item: ResultItem): EngineItem => ResultItem.unwrap(item, this.snapshot, this.#borrowed);
    const variables = new Map<string, Sequence>();
    for (const [name, value] of Object.entries(given ?? {}))
      variables.set(name, toSequence(`The variable $${name}`, value, unwrap));
    const wantsParts = this.hasWorkers || ((options.threads ?? 1) > 1 && this.snapshot.shared !== undefined);
    const planOptions = {
      ...options,
      findModules: moduleFinder(options),
      functions: hostFunctions(options, unwrap),
      variables,
      contextItem: context && unwrap(context),
      wantsParts,
      now: Date.now(),
    };
    this.#breakOnSigint ||= options.breakOnSigint === true && (this.snapshot.isRemote || MAY_BACKTRACK.test(text));
    return {
      prepared: this.#watched(() => prepareQuery(text, this.snapshot, planOptions)),
      text,
      options: planOptions,
    };
  }

  /** Runs a query into a sink, and yields whatever `take` has after a step. `output` is how the sink prints, if it does. */
  async *run<Piece>(
    query: Query,
    sink: ResultSink,
    take: () => Piece[],
    output: OutputRecipe | null = null,
  ): AsyncGenerator<Piece[]> {
    if (query.prepared.module.updating) {
      throw new TwigError(
        'UNSUPPORTED',
        'This query would change documents. Run it with "twigdb update", or db.update().',
      );
    }
    if (!query.options.withAncestors) return yield* this.#drive(await this.#start(query, sink, output), take);
    const unfolder = new (await import('../../reconstruct/edits/unfolder.js')).Unfolder(this.snapshot, sink);
    try {
      yield* this.#drive(await this.#start(query, unfolder, null), take);
    } catch (error) {
      if (!(error instanceof TwigError && error.code === 'XPTY0019')) throw error;
      throw new TwigError(error.code, `With ancestors, the query must give nodes. ${error.message}`, error);
    }
    yield* this.#drive(new Execution(unfolder.finish()), take);
  }

  /** The sink gets the primitives of an updating query. */
  async runUpdate(query: Query, sink: ResultSink): Promise<void> {
    await this.#drive(await this.#start(query, sink, null), () => []).next();
  }

  async #start({ prepared, options }: Query, sink: ResultSink, output: OutputRecipe | null): Promise<Execution> {
    const { cluster } = this.#connection;
    const state = this.snapshot.shared!;
    const brief = (): Briefing | null => briefingFor(this.snapshot, prepared.module, options, output);
    let crew: Crew | null = null;
    if (cluster) crew = await cluster.crew(state, brief());
    else if (prepared.isCut && this.threads > 1) crew = new ThreadCrew(this.threads - 1, state, brief);
    return prepared.start(sink, crew);
  }

  /** The next step waits until that is consumed. */
  async *#drive<Piece>(execution: Execution, take: () => Piece[]): AsyncGenerator<Piece[]> {
    const { circumstances } = (this.#running = execution);
    for (let done = false; !done;) {
      if (now() >= this.#nextTurn || circumstances?.awaited) {
        await this.#turn(circumstances?.awaited, circumstances?.progress);
      }
      this.#checkStop();
      let pieces: Piece[] = [];
      const slice = (): void => {
        do {
          done = execution.step();
          pieces = take();
        } while (!done && pieces.length === 0 && now() < this.#nextTurn && !circumstances?.awaited);
      };
      this.#watched(slice);
      if (pieces.length > 0) yield pieces;
    }
  }

  #reportProgress(fraction: number | undefined): void {
    if (now() < this.#nextProgress) return;
    this.#nextProgress = now() + PROGRESS_MILLISECONDS;
    this.#options.onQueryProgress?.({ fraction });
  }

  /** Prints a query's result, and yields the bytes. */
  async *write(query: Query, output: OutputRecipe, tally: Tally): AsyncGenerator<Buffer[]> {
    const { writer, sink } = (await outputMaker(this.snapshot, output))(tally);
    const take = (): Buffer[] => writer.take();
    yield* this.run(query, sink, take, output);
    yield* this.#drive(new Execution(writer.finish()), take);
  }

  /** Runs work that is no query, with the same pauses and reasons to stop. */
  async perform<Outcome>(task: Task<Outcome>): Promise<Outcome> {
    let outcome!: Outcome;
    function* keepingOutcome(): Task {
      outcome = yield* task;
    }
    await this.#drive(new Execution(keepingOutcome()), () => []).next();
    return outcome;
  }

  /** For a loop of the caller's own, to be awaited between its steps. */
  async pause(fraction?: number): Promise<void> {
    if (now() >= this.#nextTurn) await this.#turn(null, fraction);
    this.#checkStop();
  }

  async #turn(awaited: Promise<unknown> | null | undefined, fraction: number | undefined): Promise<void> {
    await nextTurn(awaited);
    this.#reportProgress(fraction);
    this.#nextTurn = now() + TURN_MILLISECONDS;
  }

  /** Items for the caller, which keep the snapshot alive if they need it. */
  handOut(found: readonly EngineItem[]): Item[] {
    const items = found.map((item) =>
      item instanceof XNode && !(item instanceof StoredNode) ? this.#unsharer.unshare(item) : item,
    );
    const batch = new ItemBatch(items, this.#borrowed, this.#connection.isOpen, this.#options.xpath1 === true);
    if (items.some(mayNeedSnapshot)) this.#connection.leases.holdForItems(this.#hold.lease, batch);
    return batch.items;
  }

  /** Keeps its snapshot readable until the store is closed. */
  keepSnapshot(): void {
    this.#connection.leases.hold(this.#hold.lease);
  }

  /** For a reading that its caller may abandon. */
  endWhenDropped(): void {
    this.#connection.leases.releaseWhenDropped(this.#hold, this);
  }

  end(): void {
    this.#running?.circumstances?.close();
    this.#connection.leases.release(this.#hold);
  }

  #watched<Outcome>(work: () => Outcome): Outcome {
    const milliseconds = this.#deadline - now();
    return withWatchdog(work, { milliseconds, breakOnSigint: this.#breakOnSigint, onExpiry: () => this.#checkStop() });
  }

  #checkStop(): void {
    if (!this.#connection.isOpen()) throw closedError();
    const { signal, timeout = 0 } = this.#options;
    if (signal?.aborted)
      throw new TwigError('ABORTED', 'The query was stopped by its signal.', { cause: signal.reason });
    if (now() >= this.#deadline) {
      throw new TwigError(
        'TIMEOUT',
        `The query ran past its timeout of ${timeout / 1000} s. Narrow it, or allow more time.`,
      );
    }
  }
}
