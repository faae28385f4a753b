/** An open store with the query runs that use it. All access passes here, so that it ends cleanly and fails as a `TwigError`. */
import type { Cluster } from '../cluster/cluster.js';
import type { TwigError } from '../errors.js';
import type { Store } from '../store/store.js';
import { closedError, toTwigError } from './failures.js';
import { readOptions, type Call } from './options.js';
import { Leases } from './reading/leases.js';
import { Reading } from './reading/reading.js';
import type { QueryOptions } from './types/query.js';

async function withHints(error: TwigError, reading: Reading, options: QueryOptions): Promise<TwigError> {
  if (error.code !== 'XPST0003' || error.incomplete) return error;
  const hints = (await import('./inspect/guidance.js')).findSyntaxHints(reading, reading.latestText, options);
  return hints.length > 0 ? Object.assign(error, { hints }) : error;
}

export class Connection {
  readonly leases = new Leases();
  readonly #store: Store;
  #closing: Promise<void> | undefined;

  /** With a `cluster`, its workers do the loads and the parts of queries. */
  constructor(
    store: Store,
    readonly cluster: Cluster | null = null,
  ) {
    this.#store = store;
  }

  readonly isOpen = (): boolean => this.#closing === undefined;

  async use<Outcome>(work: (store: Store) => Outcome | Promise<Outcome>): Promise<Outcome> {
    if (!this.isOpen()) throw closedError();
    try {
      return await work(this.#store);
    } catch (error) {
      throw toTwigError(error);
    }
  }

  /** Runs `work` on one snapshot. The `given` options are first checked against those that `call` takes. */
  async read<Options extends QueryOptions, Outcome>(
    call: Call,
    given: Options,
    work: (reading: Reading, options: Options) => Outcome | Promise<Outcome>,
  ): Promise<Outcome> {
    const options = readOptions(call, given);
    const reading = await this.#begin(options);
    try {
      return await work(reading, options);
    } catch (error) {
      throw await withHints(toTwigError(error), reading, options);
    } finally {
      reading.end();
    }
  }

  /** Like `read`, but takes the snapshot when the first piece is asked for, and keeps it until the iteration ends. */
  async *stream<Options extends QueryOptions, Piece>(
    call: Call,
    given: Options,
    work: (reading: Reading, options: Options) => AsyncIterable<Piece>,
  ): AsyncGenerator<Piece> {
    const options = readOptions(call, given);
    const reading = await this.#begin(options);
    reading.endWhenDropped();
    try {
      yield* work(reading, options);
    } catch (error) {
      throw await withHints(toTwigError(error), reading, options);
    } finally {
      reading.end();
    }
  }

  close(): Promise<void> {
    if (this.isOpen()) {
      this.leases.detachItems();
      this.leases.releaseAll();
    }
    return (this.#closing ??= this.use(
      async (store) => void (await Promise.all([store.close(), this.cluster?.close()])),
    ));
  }

  async #begin(options: QueryOptions): Promise<Reading> {
    const snapshot = await this.use((store) => store.snapshot());
    if (this.isOpen()) return new Reading(this, snapshot, options);
    snapshot.release();
    throw closedError();
  }
}
