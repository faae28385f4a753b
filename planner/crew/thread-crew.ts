/** Runs the parts of one query on worker threads, which last as long as the query. */
import { createRequire } from 'node:module';
import type { Worker } from 'node:worker_threads';
import type { Assignment, Crew, PartOutcome, PendingPart, Stretch } from '../operators/crew.js';
import type { SharedState } from '../../store/read/store-state.js';
import type { Briefing } from './briefing.js';
import { attempt } from '../../store/failures.js';

export interface ThreadBriefing {
  readonly state: SharedState;
  readonly briefing: Briefing;
}

/** An assignment is sent with the first of its parts that a thread gets, and after that only its number. */
export interface PartMessage {
  readonly number: number;
  readonly assignment?: Assignment;
  readonly stretch: Stretch;
}

interface Member {
  readonly worker: Worker;
  readonly queue: ((outcome: PartOutcome) => void)[];
  readonly assignments: Assignment[];
}

/** A thread keeps little from part to part, and V8 collects its garbage the sooner the smaller its heap is. */
const HEAP_MEGABYTES = 192;
const YOUNG_MEGABYTES = 24;

export class ThreadCrew implements Crew {
  readonly isRemote = false;
  readonly #workers: Worker[] = [];
  #ready: Member[] = [];
  #started = false;

  /** `brief` gives null if the query cannot be passed on.  */
  constructor(
    public size: number,
    private readonly state: SharedState,
    private readonly brief: () => Briefing | null,
  ) {}

  get ready(): number {
    return this.#ready.length;
  }

  limitTo(size: number): void {
    if (!this.#started) this.size = Math.min(this.size, size);
  }

  /** Where no thread can start, as in a bundled application, none is ever ready, and the query runs without them. */
  start({ memoryBudget }: Assignment): void {
    if (this.#started) return;
    this.#started = true;
    const briefing = this.brief();
    if (briefing === null) return;
    const workerData: ThreadBriefing = { state: this.state, briefing };
    const require = createRequire(import.meta.url);
    const threads = require('node:worker_threads') as typeof import('node:worker_threads');
    const resourceLimits = {
      maxOldGenerationSizeMb: HEAP_MEGABYTES + Math.min(2 ** 14, Math.ceil(memoryBudget / 2 ** 19)),
      maxYoungGenerationSizeMb: YOUNG_MEGABYTES,
    };
    attempt(() => {
      const file = require.resolve('#query-worker');
      while (this.#workers.length < this.size) {
        // The parent's flags, such as --input-type, may not suit a worker.
        this.#add(new threads.Worker(file, { workerData, resourceLimits, execArgv: [] }));
      }
    });
  }

  #add(worker: Worker): void {
    const member: Member = { worker, queue: [], assignments: [] };
    this.#workers.push(worker);
    worker.on('message', (message: PartOutcome | 'ready') => {
      if (message === 'ready') this.#ready.push(member);
      else member.queue.shift()!(message);
    });
    // Whatever went wrong, the exchange meets it again when it runs the part itself, or can do without the thread.
    worker.on('error', () => {});
    worker.on('exit', () => {
      this.#ready = this.#ready.filter((other) => other !== member);
      for (const settle of member.queue.splice(0)) settle({ kind: 'failed' });
    });
    // A result that its reader has abandoned must not keep the process alive.
    worker.unref();
  }

  submit(assignment: Assignment, stretch: Stretch): PendingPart {
    const { worker, queue, assignments } = this.#ready.reduce((a, b) => (b.queue.length < a.queue.length ? b : a));
    const number = assignments.indexOf(assignment);
    const message: PartMessage =
      number >= 0 ? { number, stretch } : { number: assignments.push(assignment) - 1, assignment, stretch };
    worker.postMessage(message);
    const pending = {
      outcome: null as PartOutcome | null,
      settled: new Promise<PartOutcome>((resolve) => queue.push(resolve)).then(
        (outcome): unknown => (pending.outcome = outcome),
      ),
    };
    return pending;
  }

  close(): void {
    for (const worker of this.#workers.splice(0)) void worker.terminate();
  }
}
