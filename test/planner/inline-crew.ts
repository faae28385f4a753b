/** A crew that runs each part at once, on this thread. All that passes is cloned, as between real threads. */
import { briefingFor, Hand } from '../../planner/crew/briefing.js';
import type { OutputMaker } from '../../reconstruct/output-recipe.js';
import type { Assignment, Crew, PendingPart, Stretch } from '../../planner/operators/crew.js';
import { prepareQuery, type PlanOptions } from '../../planner/query.js';
import type { Snapshot } from '../../store/read/snapshot.js';

export class InlineCrew implements Crew {
  /** How the parts of all such crews have ended. */
  static readonly outcomes = { done: 0, 'too-large': 0, 'not-portable': 0, failed: 0 };

  readonly size = 2;
  readonly isRemote = false;
  ready = 0;
  #hand: Hand | null = null;
  readonly #clones = new Map<Assignment, Assignment>();

  constructor(
    private readonly snapshot: Snapshot,
    private readonly query: string,
    private readonly options: PlanOptions,
    private readonly makeOutput: OutputMaker,
  ) {}

  start(): void {
    if (this.#hand) return;
    const { module } = prepareQuery(this.query, this.snapshot, this.options);
    const briefing = briefingFor(this.snapshot, module, this.options, null);
    if (briefing === null) return;
    this.#hand = new Hand(this.snapshot, structuredClone(briefing), this.makeOutput);
    this.ready = this.size;
  }

  submit(assignment: Assignment, stretch: Stretch): PendingPart {
    if (!this.#clones.has(assignment)) this.#clones.set(assignment, structuredClone(assignment));
    const outcome = this.#hand!.run(this.#clones.get(assignment)!, stretch);
    InlineCrew.outcomes[outcome.kind]++;
    return { outcome: structuredClone(outcome), settled: Promise.resolve() };
  }

  close(): void {
    this.#hand?.close();
  }
}
