/** An open store with the readings that use it. All access passes here, so that it ends cleanly and fails as a `TwigError`. */
import type { Store } from '../store/store.js';
import { checkOptions, QUERY_RULES } from './arguments.js';
import { closedError, toTwigError } from './failures.js';
import { Leases } from './reading/leases.js';
import { Reading } from './reading/reading.js';
import type { QueryOptions } from './types/query.js';

export class Connection {
  readonly leases = new Leases();
  readonly #store: Store;
  #closing: Promise<void> | undefined;

  constructor(store: Store) {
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

  /** A reading that lasts until `work` is done. */
  async read<Outcome>(options: QueryOptions, work: (reading: Reading) => Outcome | Promise<Outcome>): Promise<Outcome> {
    const reading = await this.#begin(options);
    try {
      return await work(reading);
    } catch (error) {
      throw toTwigError(error);
    } finally {
      reading.end();
    }
  }

  /** A reading that begins with the first piece asked for, and lasts until the last, or until the caller leaves. */
  async *stream<Piece>(options: QueryOptions, work: (reading: Reading) => AsyncIterable<Piece>): AsyncGenerator<Piece> {
    const reading = await this.#begin(options);
    reading.endWhenDropped();
    try {
      yield* work(reading);
    } catch (error) {
      throw toTwigError(error);
    } finally {
      reading.end();
    }
  }

  close(): Promise<void> {
    if (this.isOpen()) {
      this.leases.detachItems();
      this.leases.releaseAll();
    }
    return (this.#closing ??= this.use((store) => store.close()));
  }

  async #begin(options: QueryOptions): Promise<Reading> {
    checkOptions(options, QUERY_RULES);
    const snapshot = await this.use((store) => store.snapshot());
    if (this.isOpen()) return new Reading(this, snapshot, options);
    snapshot.release();
    throw closedError();
  }
}
