/**
 * What a store needs from the place that keeps its bytes.
 *
 * A backend holds *objects*: lists of records that are written once, under rising ids. It knows nothing of their
 * content. Its one changing value is the *head*, which names the object from which all of a committed state is reached.
 * So a change is: write new objects, commit by replacing the head, and collect the objects that nothing reaches.
 *
 * Whatever may take a round trip is asynchronous, except reading a record, because the engine is synchronous.
 * A backend with slow reads learns of those to come through `RecordSource.prefetch`.
 */

import type { PackPlace } from './network/remote-pack.js';
import type { RecordSource, RecordSink } from '../records.js';

export interface Head {
  /** Random for each commit: a copy that went its own way, and then took this store's place, can have the same id. */
  readonly store: string;
  /** The id of the catalog, and the highest id in use; 0 in a new store. */
  readonly commit: number;
}

export function sameHead(a: Head, b: Head): boolean {
  return a.commit === b.commit && a.store === b.store;
}

export interface Backend {
  /** Where the store is, for messages. */
  readonly place?: string;
  /** The latest commit, whoever made it. Every query asks, so it must be cheap. */
  head(): Promise<Head>;
  /** Opens the latest commit of a store that has one. */
  read(): Promise<Checkpoint>;
  /** Begins a change. One store has at most one under way, but other stores may share the place. */
  write(request: WriteRequest): Promise<Writer>;
  /** The bytes in use, with garbage. */
  size(): Promise<number>;
  /** Called last, when no checkpoint or writer is open. */
  close(): Promise<void>;
}

/** One committed state. No later change or collection disturbs it. */
export interface Checkpoint {
  readonly head: Head;
  readonly records: RecordSource;
  /** Plain data with which `readShared` reads the same state on another thread, for as long as this is open. */
  readonly shared?: SharedCheckpoint;
  /** The time, as `Date.now` counts it, after which no new query should start on it. */
  readonly expires?: number;
  /** Called once. From now on reads fail with `STORE_CLOSED`. */
  close(): Promise<void>;
}

/** The rest of it is its backend's affair. */
export interface SharedCheckpoint {
  readonly kind: string;
}

export interface WriteRequest {
  /** Milliseconds to wait for another writer, before failing with `STORE_LOCKED`. */
  readonly timeout: number;
  readonly signal?: AbortSignal;
  /** Milliseconds for which garbage is kept, by a backend that cannot know its readers. */
  readonly grace?: number;
  /** The ids that a commit reaches, ascending, for a backend that must tidy up after a crash. Throws on damage. */
  liveObjects(records: RecordSource, commit: number): number[];
}

/** How other machines add objects to a change: they upload packs under the prefix, and the writer gives those their ids. */
export interface SharedWriter {
  readonly address: string;
  readonly prefix: string;
  adopt(object: number, pack: PackPlace): void;
}

/** `write` adds an object. Up to `commit`, nothing that a reader can reach is touched, so a crash needs no undo. */
export interface Writer extends RecordSink {
  /** The commit that the change starts from. */
  readonly head: Head;
  /** The objects of that commit, and those written since. */
  readonly records: RecordSource;
  /** Present if a write may be under way when it has resolved. Its object can be read once this has. */
  settle?(): Promise<void>;
  readonly shared?: SharedWriter;
  /** Above the id of every object that exists, in any state. */
  readonly firstFreeId: number;
  /**
   * Makes this object the head, atomically, and as durably as the backend can. Fails with `STORE_LOCKED` if the head is
   * no longer `head`, so a backend without locks can let its writers race.
   */
  commit(object: number, garbage: Garbage): Promise<void>;
  /** Called after `commit`. It never fails: what it leaves costs only space, which a later writer frees. */
  collect(garbage: Garbage): Promise<void>;
  /** Always called. Frees what was written and not committed. */
  close(): Promise<void>;
}

export interface Garbage {
  /** All that the new commit reaches, ascending. Any other object may go. */
  readonly live: readonly number[];
  /** Objects that have just become garbage, and whose space the user expects back. */
  readonly dead: readonly number[];
  /** The former catalog, summary and names. Every commit leaves some, so small ones may wait. */
  readonly superseded: readonly number[];
  /** Whether to look for older garbage too, whatever that costs. */
  readonly thorough: boolean;
}
