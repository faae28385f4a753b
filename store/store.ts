/**
 * An open store: snapshots of its latest commit, and changes in a queue. Its backend keeps the bytes, and may be shared
 * with other stores and processes, whose commits it then sees.
 */

import { TwigError } from '../errors.js';
import { newTreeNumber } from '../xquery/model/node.js';
import type { Backend } from './backends/backend.js';
import { openBackend } from './backends/open-backend.js';
import { type DocumentEntry, NameIndex } from './catalog/name-index.js';
import type * as Changes from './change/changes.js';
import type { CheckReport } from './check.js';
import { storeClosed } from './failures.js';
import { holdStreamErrors } from './load/inputs/hold-errors.js';
import type { ChangeLoadOptions } from './load/load.js';
import type { LoadReport, Source } from './load/options.js';
import { BlockCache } from './read/cache.js';
import type { Snapshot } from './read/snapshot.js';
import { View } from './view.js';

export type { CheckReport };

export interface StoreOptions {
  /** Refuse all changes, and do not create the store. */
  readonly readOnly?: boolean;
  /** Whether to create a store that does not exist. By default, unless `readOnly`. */
  readonly create?: boolean;
  /** The bytes of decoded blocks to keep in memory. */
  readonly cacheSize?: number;
  /** The milliseconds that a change waits for another writer before it fails with `STORE_LOCKED`. */
  readonly lockTimeout?: number;
  /** The bytes that a store in memory may hold before it moves to a temporary file. No limit by default. */
  readonly memoryBudget?: number;
  /** Of a new store in a folder. */
  readonly layout?: 'objects';
}

export interface ChangeOptions {
  readonly signal?: AbortSignal;
  /** Milliseconds for which a store in objects keeps its garbage. */
  readonly grace?: number;
}

export interface DocumentInfo {
  readonly name: string;
  /** The size of the XML that was loaded. */
  readonly bytes: number;
  /** Of all kinds, with the document node and namespace declarations. */
  readonly nodes: number;
}

/** The size of the store in its backend. */
export interface CompactReport {
  readonly bytesBefore: number;
  readonly bytesAfter: number;
}

const DEFAULT_LOCK_TIMEOUT = 10_000;

export class Store {
  readonly inMemory: boolean;
  readonly #backend: Backend;
  readonly #options: StoreOptions;
  readonly #tree = newTreeNumber();
  readonly #cache: BlockCache;
  /** All that are open: the latest, and older ones that snapshots hold. */
  readonly #views = new Set<View>();
  #latest: View | undefined;
  #opening: Promise<void> | undefined;
  /** Settles when the last change that was asked for has ended. */
  #queue: Promise<unknown> = Promise.resolve();
  readonly #changes = new Set<AbortController>();
  #closed: Promise<void> | undefined;

  private constructor(backend: Backend, options: StoreOptions, inMemory: boolean) {
    this.inMemory = inMemory;
    this.#backend = backend;
    this.#options = options;
    this.#cache = new BlockCache(options.cacheSize);
  }

  /** With no folder, a new store in memory. */
  static async open(folder?: string, options: StoreOptions = {}): Promise<Store> {
    const create = !options.readOnly && options.create !== false;
    const store = new Store(
      await openBackend(folder, { create, memoryBudget: options.memoryBudget, layout: options.layout }),
      options,
      folder === undefined,
    );
    (await store.#holdLatest()).release();
    return store;
  }

  get closed(): boolean {
    return this.#closed !== undefined;
  }

  /**
   * The latest commit, also another process's. No later change disturbs it. Its files are held until `release`, or
   * until the snapshot and all its nodes are garbage, or until the store is closed.
   */
  async snapshot(): Promise<Snapshot> {
    return (await this.#holdLatest()).snapshot(this.#tree, this.#cache);
  }

  /** In load order. */
  documents(): Promise<DocumentInfo[]> {
    const describe = ({ name, bytes, pre, end }: DocumentEntry): DocumentInfo => ({ name, bytes, nodes: end - pre });
    return this.#read(({ source, catalog }) => new NameIndex(source, catalog.names).all().map(describe));
  }

  /** Reads everything anew. Throws only if the store cannot be opened at all. */
  async check(): Promise<CheckReport> {
    const { checkState } = await import('./check.js');
    this.#dropLatest(); // An old checkpoint would not notice a file that has gone missing since.
    return this.#read(({ source, catalog, head }) => checkState(source, catalog, head.commit));
  }

  load(sources: Source | readonly Source[], options: ChangeLoadOptions = {}): Promise<LoadReport> {
    holdStreamErrors(sources);
    return this.#change(options, ({ load }, transaction, signal) => load(transaction, sources, { ...options, signal }));
  }

  /** Removes all of them, or none if one does not exist. */
  remove(names: string | readonly string[], options: { signal?: AbortSignal } = {}): Promise<void> {
    return this.#change(options, ({ remove }, transaction) => remove(transaction, [names].flat()));
  }

  /** While `edit` runs, nobody else can commit, so a snapshot that it takes is of the state that it changes. */
  update(edit: (editor: Changes.Editor) => Promise<boolean>, options: { signal?: AbortSignal } = {}): Promise<void> {
    return this.#change(options, ({ update }, transaction) => update(transaction, edit));
  }

  /** Merges small segments and frees all garbage. */
  async compact(options: ChangeOptions = {}): Promise<CompactReport> {
    const bytesBefore = await this.#backend.size();
    await this.#change(options, ({ compact }, transaction) => compact(transaction));
    return { bytesBefore, bytesAfter: await this.#backend.size() };
  }

  /** Copies the latest commit to a place that has no store, or one that nothing was ever put into. Gives its size there. */
  async copy(place: string, options: ChangeOptions & Pick<StoreOptions, 'layout'> = {}): Promise<number> {
    const target = await Store.open(place, { layout: options.layout, lockTimeout: this.#options.lockTimeout });
    try {
      await this.#read(({ source, catalog }) =>
        target.#change(options, ({ copy }, transaction) => {
          if (transaction.base.nextPre === 0) return copy(transaction, source, catalog);
          const message = 'There is a store here already, and a copy never overwrites one. Name a new place.';
          throw new TwigError('INVALID_ARGUMENT', message, { file: target.#backend.place });
        }),
      );
      return await target.#backend.size();
    } finally {
      await target.close();
    }
  }

  /** Stops the changes that are not committed yet. They, and reads from any snapshot, fail with `STORE_CLOSED`. */
  close(): Promise<void> {
    return (this.#closed ??= this.#shutDown());
  }

  async #shutDown(): Promise<void> {
    for (const change of this.#changes) change.abort(storeClosed(this.#backend.place));
    await Promise.allSettled([this.#queue, this.#opening]);
    this.#latest = undefined;
    await Promise.all([...this.#views].map((view) => view.close()));
    this.#cache.clear();
    await this.#backend.close();
  }

  async #read<Result>(read: (view: View) => Result | Promise<Result>): Promise<Result> {
    const view = await this.#holdLatest();
    try {
      return await read(view);
    } finally {
      view.release();
    }
  }

  /** A view of every commit that was made before this call. The caller must release it. */
  async #holdLatest(): Promise<View> {
    if (this.closed) throw storeClosed(this.#backend.place);
    const head = await this.#backend.head();
    if (this.closed) throw storeClosed(this.#backend.place);
    if (this.#latest?.shows(head)) return this.#latest.hold();
    if (this.#opening !== undefined) {
      await this.#opening;
      return this.#holdLatest();
    }
    this.#dropLatest();
    let opened = (): void => undefined;
    this.#opening = new Promise((resolve) => (opened = resolve));
    try {
      const view = await View.open(this.#backend, head, (closed) => this.#views.delete(closed));
      this.#views.add(view);
      if (this.closed) throw storeClosed(this.#backend.place);
      this.#latest = view;
      return view.hold();
    } finally {
      this.#opening = undefined;
      opened();
    }
  }

  #dropLatest(): void {
    this.#latest?.release();
    this.#latest = undefined;
  }

  /** Runs after this store's earlier changes, however long they take; `lockTimeout` is for other writers. */
  async #change<Result>(
    { signal, grace }: ChangeOptions,
    run: (changes: typeof Changes, transaction: Changes.Transaction, signal: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    if (this.closed) throw storeClosed(this.#backend.place);
    if (this.#options.readOnly) {
      const message = 'The store was opened read-only. Open it without readOnly to change it.';
      throw new TwigError('STORE_READ_ONLY', message, { file: this.#backend.place });
    }
    const controller = new AbortController();
    const abort = (): void => {
      const message = 'The change was cancelled, and the store is as it was.';
      controller.abort(new TwigError('ABORTED', message, { cause: signal?.reason }));
    };
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    this.#changes.add(controller);

    const change = this.#queue.then(async () => {
      controller.signal.throwIfAborted();
      const changes = await import('./change/changes.js');
      const timeout = this.#options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT;
      const transaction = await changes.Transaction.begin(this.#backend, { timeout, grace, signal: controller.signal });
      try {
        const result = await run(changes, transaction, controller.signal);
        this.#dropLatest(); // It would keep the space of removed documents in use.
        return result;
      } finally {
        await transaction.end();
      }
    });
    this.#queue = change.catch(() => undefined);
    try {
      return await change;
    } catch (error) {
      throw controller.signal.aborted ? controller.signal.reason : error;
    } finally {
      signal?.removeEventListener('abort', abort);
      this.#changes.delete(controller);
    }
  }
}
