/**
 * One reading of the store: a snapshot, and the loop that drives the synchronous engine over it. Between steps it
 * passes output on, looks for a reason to stop, and now and then lets the event loop turn.
 */
import { TwigError } from '../../errors.js';
import { prepareQuery, type PreparedQuery } from '../../planner/query.js';
import type { ResultSink } from '../../reconstruct/sink.js';
import type { Writer } from '../../reconstruct/writer.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { now } from '../../vectors/clock.js';
import { Execution } from '../../vectors/execution.js';
import type { Item as EngineItem, Sequence } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { Unsharer } from '../../xquery/trees/copy.js';
import { checkArgument, invalidArgument, STRING } from '../arguments.js';
import { closedError } from '../failures.js';
import type { Item, QueryOptions } from '../types/query.js';
import { countingSink } from './counting-sink.js';
import type { Hold, Leases } from './leases.js';
import { ItemBatch, mayNeedSnapshot, ResultItem } from './result-item.js';
import { toSequence } from './variables.js';
import { withWatchdog } from './watchdog.js';

const TURN_MILLISECONDS = 10;
/** The functions that take a regular expression. Watching costs a thread for each step, so only they get it. */
const MAY_BACKTRACK = /matches|replace|tokenize|analyze-string/;

/** What a query run needs of its connection. */
interface OpenStore {
  readonly leases: Leases;
  readonly isOpen: () => boolean;
}

export class Reading {
  readonly snapshot: Snapshot;
  readonly #unsharer = new Unsharer();
  readonly #connection: OpenStore;
  readonly #options: QueryOptions;
  readonly #hold: Hold;
  readonly #borrowed: ResultItem[] = [];
  readonly #deadline: number;
  #nextTurn: number;
  #breakOnSigint = false;

  constructor(connection: OpenStore, snapshot: Snapshot, options: QueryOptions) {
    const started = now();
    this.snapshot = snapshot;
    this.#connection = connection;
    this.#options = options;
    this.#hold = connection.leases.hold({ snapshot, holders: 0 });
    this.#deadline = started + (options.timeout ?? Infinity);
    this.#nextTurn = started + TURN_MILLISECONDS;
  }

  prepare(text: string): PreparedQuery {
    checkArgument('The query', text, STRING);
    this.#checkStop();
    const { context, variables: given, ...options } = this.#options;
    if (context !== undefined && !(context instanceof ResultItem)) {
      throw invalidArgument('The option context', 'an item of an earlier result', context);
    }
    const unwrap = (item: ResultItem): EngineItem => ResultItem.unwrap(item, this.snapshot, this.#borrowed);
    const variables = new Map<string, Sequence>();
    for (const [name, value] of Object.entries(given ?? {})) variables.set(name, toSequence(name, value, unwrap));
    const planOptions = { ...options, variables, contextItem: context && unwrap(context) };
    this.#breakOnSigint ||= options.breakOnSigint === true && MAY_BACKTRACK.test(text);
    return this.#watched(() => prepareQuery(text, this.snapshot, planOptions));
  }

  /** Runs to the end, and yields whatever `take` has after a step. The next step waits until that is consumed. */
  async *drive<Piece>(execution: Execution, take: () => Piece[]): AsyncGenerator<Piece[]> {
    for (let done = false; !done;) {
      if (now() >= this.#nextTurn) {
        await new Promise((resolve) => setImmediate(resolve));
        this.#nextTurn = now() + TURN_MILLISECONDS;
      }
      this.#checkStop();
      let pieces: Piece[] = [];
      const slice = (): void => {
        do {
          done = execution.step();
          pieces = take();
        } while (!done && pieces.length === 0 && now() < this.#nextTurn);
      };
      this.#watched(slice);
      if (pieces.length > 0) yield pieces;
    }
  }

  /** Runs a query into a writer, and yields its bytes. The items go to `sink`, if one stands before the writer. */
  async *write(
    query: PreparedQuery,
    writer: Writer,
    addItems: (items: number) => void,
    sink: ResultSink = writer,
  ): AsyncGenerator<Buffer[]> {
    const take = (): Buffer[] => writer.take();
    yield* this.drive(query.start(countingSink(sink, addItems)), take);
    yield* this.drive(new Execution(writer.finish()), take);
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

  /** For a reading that its caller may abandon. */
  endWhenDropped(): void {
    this.#connection.leases.releaseWhenDropped(this.#hold, this);
  }

  end(): void {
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
