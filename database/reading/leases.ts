/**
 * Who keeps a snapshot alive. A reading holds it until it ends, and each batch of items that it handed out holds it
 * after that, since items read their content on demand. A holder that is dropped lets go when it is collected.
 */
import type { Snapshot } from '../../store/read/snapshot.js';

/** What items may cost when they copy their content: a unit is about one node. */
const COPY_BUDGET = 200_000;

export interface Budget {
  left: number;
}

/** A holder that can do without its snapshot by copying what it needs. */
export interface Detachable {
  /** Returns whether the budget was enough for all. */
  detach(budget: Budget): boolean;
}

export interface Lease {
  readonly snapshot: Snapshot;
  holders: number;
}

export interface Hold {
  readonly lease: Lease;
  readonly items: WeakRef<Detachable> | undefined;
}

export class Leases {
  readonly #holds = new Set<Hold>();
  readonly #collected = new FinalizationRegistry<Hold>((hold) => this.release(hold));

  hold(lease: Lease, items?: Detachable): Hold {
    const hold = { lease, items: items && new WeakRef(items) };
    lease.holders++;
    this.#holds.add(hold);
    return hold;
  }

  holdForItems(lease: Lease, items: Detachable): void {
    this.releaseWhenDropped(this.hold(lease, items), items);
  }

  /** Not for every holder: what is watched survives the quick collections, with all that it refers to. */
  releaseWhenDropped(hold: Hold, holder: object): void {
    this.#collected.register(holder, hold, hold);
  }

  /** Further calls do nothing. */
  release(hold: Hold): void {
    if (!this.#holds.delete(hold)) return;
    this.#collected.unregister(hold);
    if (--hold.lease.holders === 0) hold.lease.snapshot.release();
  }

  /** Frees the snapshots that only items hold, as far as the budget goes. The newest are the likeliest to be in use. */
  detachItems(): void {
    const budget = { left: COPY_BUDGET };
    for (const hold of [...this.#holds].reverse()) {
      if (hold.items && hold.items.deref()?.detach(budget) !== false) this.release(hold);
    }
  }

  releaseAll(): void {
    for (const hold of this.#holds) this.release(hold);
  }
}
