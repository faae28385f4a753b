/** One committed state, open for reading. It lasts as long as it is the latest, or a snapshot of it is in use. */

import { newTreeNumber } from '../xquery/model/node.js';
import { type Backend, type Checkpoint, type Head, sameHead } from './backends/backend.js';
import { readShared } from './backends/open-backend.js';
import { type Catalog, readCatalog, readSummary } from './catalog/catalog.js';
import { NameIndex } from './catalog/name-index.js';
import { corrupt } from './damage.js';
import { BlockCache } from './read/cache.js';
import { Snapshot } from './read/snapshot.js';
import { StoreState, type SharedState } from './read/store-state.js';
import type { RecordSource } from './records.js';

const NO_RECORDS: RecordSource = {
  read(object) {
    throw corrupt(`an empty store refers to object ${object}`);
  },
};

/** Lets go of the views of snapshots that were dropped without `release`. */
const abandoned = new FinalizationRegistry<Hold>((hold) => hold.release());

/** One snapshot's share in a view. It must not refer to the snapshot, which could then never be collected. */
class Hold {
  #view: View | undefined;

  constructor(view: View) {
    this.#view = view;
  }

  readonly release = (): void => {
    abandoned.unregister(this);
    this.#view?.release();
    this.#view = undefined;
  };
}

function readState(
  source: RecordSource,
  catalog: Catalog,
  tree: number,
  cache: BlockCache,
  shared?: SharedState,
): StoreState {
  const names = new NameIndex(source, catalog.names);
  const findDocument = (name: string): number | undefined => names.find(name)?.pre;
  const summary = readSummary(source, catalog);
  return new StoreState({ source, groups: catalog.groups, summary, tree, cache, findDocument, shared });
}

/** A snapshot of a state that another thread holds. */
export async function openShared({ checkpoint, commit }: SharedState, cacheSize: number): Promise<Snapshot> {
  const source = await readShared(checkpoint);
  return new Snapshot(readState(source, readCatalog(source, commit), newTreeNumber(), new BlockCache(cacheSize)));
}

export class View {
  readonly head: Head;
  readonly source: RecordSource;
  readonly catalog: Catalog;
  readonly #checkpoint: Checkpoint | undefined;
  readonly #onClosed: (view: View) => void;
  #state: StoreState | undefined;
  #holders = 1;
  #closed: Promise<void> | undefined;

  private constructor(head: Head, checkpoint: Checkpoint | undefined, onClosed: (view: View) => void) {
    this.head = head;
    this.source = checkpoint?.records ?? NO_RECORDS;
    this.catalog = readCatalog(this.source, head.commit);
    this.#checkpoint = checkpoint;
    this.#onClosed = onClosed;
  }

  /** Opens the commit of `head`, or a later one. The caller holds the view. */
  static async open(backend: Backend, head: Head, onClosed: (view: View) => void): Promise<View> {
    const checkpoint = head.commit === 0 ? undefined : await backend.read();
    try {
      return new View(checkpoint?.head ?? head, checkpoint, onClosed);
    } catch (error) {
      await checkpoint?.close();
      throw error;
    }
  }

  /** Whether new snapshots of this commit can be taken from it. */
  shows(head: Head): boolean {
    return sameHead(this.head, head) && Date.now() < (this.#checkpoint?.expires ?? Infinity);
  }

  /** Takes over one of the caller's holds. */
  snapshot(tree: number, cache: BlockCache): Snapshot {
    const hold = new Hold(this);
    try {
      const snapshot = new Snapshot((this.#state ??= this.#readState(tree, cache)), hold.release);
      // Cursors can outlive their snapshot, but all of them keep its `reads`.
      abandoned.register(snapshot.reads, hold, hold);
      return snapshot;
    } catch (error) {
      hold.release();
      throw error;
    }
  }

  #readState(tree: number, cache: BlockCache): StoreState {
    const checkpoint = this.#checkpoint?.shared;
    return readState(this.source, this.catalog, tree, cache, checkpoint && { checkpoint, commit: this.head.commit });
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders === 0) void this.close();
  }

  /** From now on reads fail with `STORE_CLOSED`, whoever still holds the view. */
  close(): Promise<void> {
    this.#state = undefined;
    return (this.#closed ??= Promise.resolve(this.#checkpoint?.close()).then(() => this.#onClosed(this)));
  }
}
