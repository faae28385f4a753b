/** Runs the parts of one query on the queue's workers. */
import type { Briefing } from '../planner/crew/briefing.js';
import type { Assignment, Crew, PendingPart, Stretch } from '../planner/operators/crew.js';
import type { SharedState } from '../store/read/store-state.js';
import type { Dispatcher } from './dispatcher.js';
import type { PartSetup } from './jobs.js';
import type { Parcel } from './parcels.js';

export class RemoteCrew implements Crew {
  readonly isRemote = true;
  readonly #setups = new Map<Assignment, { readonly number: number; readonly setup: Promise<Parcel> }>();

  /** A null `briefing` stands for a query that cannot be passed on. */
  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly state: SharedState,
    private readonly briefing: Briefing | null,
  ) {}

  get size(): number {
    return this.dispatcher.workers;
  }

  get ready(): number {
    return this.briefing ? this.size : 0;
  }

  start(assignment: Assignment): void {
    const { state, briefing } = this;
    if (!briefing) return;
    // Variables may hold text from the store.
    const hasValues = assignment.bindings.length > 0 || briefing.variables.length > 0;
    const setup = this.dispatcher.parcels.wrap({ state, briefing, assignment } satisfies PartSetup, hasValues);
    // A failure is met by each part.
    setup.catch(() => {});
    this.#setups.set(assignment, { number: this.#setups.size, setup });
  }

  submit(assignment: Assignment, stretch: Stretch): PendingPart {
    const { number, setup } = this.#setups.get(assignment)!;
    const pending = {
      outcome: null as PendingPart['outcome'],
      settled: setup
        .then((parcel) => this.dispatcher.submit({ kind: 'part', number, setup: parcel, stretch }))
        .then(
          (outcome): unknown => (pending.outcome = outcome),
          (error: unknown): unknown => (pending.outcome = { kind: 'broken', error }),
        ),
    };
    return pending;
  }

  close(): void {
    void this.dispatcher.close();
  }
}
