/**
 * Runs a plan part by part, and hands on the results in order. It begins alone. Once the scan looks long it starts its
 * crew, and from then on deals out parts ahead, with some for itself in between. A part of its own streams straight to the
 * consumer when its turn comes, so only the others' results wait in memory.
 */
import { now } from '../../../vectors/clock.js';
import { rowOf } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { NotPortable, Porter } from '../../../vectors/portable.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import type { ExchangePlan } from '../../physical/plan.js';
import { bytesOf } from '../holding/tuple-buffer.js';
import { assertOneRow } from '../operator.js';
import type { Printer } from '../printer.js';
import type { Run } from '../run.js';
import type { Assignment, Crew, PartResult, PendingPart, Stretch } from '../crew.js';
import { type Part, Parts } from './parts.js';

/** Takes a batch of a part's result, and returns true if it wants no more. */
export type BatchConsumer = (columns: readonly Column[]) => Task<boolean>;

/** Evaluates the plan of an exchange for the part that is running. If its result `travels`, making that smaller pays. */
export type Producer = (frame: Frame, consume: BatchConsumer, travels: boolean) => Task<boolean>;

/** Each of the crew has so many parts waiting, so that none runs dry while this thread is busy. */
const PARTS_AHEAD = 3;
/** A round trip to another machine costs more, so its parts are so many times longer. */
const REMOTE_PATIENCE = 25;
/** Each thread keeps its own list of the blocks that it scans. The lists get a quarter of the budget, or this much. */
const LEAST_LIST_BYTES = 16 << 20;
const BYTES_PER_BLOCK = 200;
const MOST_PART_BYTES = 32 << 20;
const MOST_REMOTE_PART_BYTES = 160 << 20;

export function* runPart(
  run: Run,
  { number }: ExchangePlan,
  stretch: Stretch,
  isAmongOthers: boolean,
  work: () => Task<boolean>,
): Task<boolean> {
  run.parts.set(number, stretch);
  // Others may have the next part. One who works alone goes straight on with it.
  if (run.parts.size === 1 && isAmongOthers) run.snapshot.scanEnd = stretch.to;
  try {
    return yield* work();
  } finally {
    run.parts.delete(number);
    if (run.parts.size === 0) run.snapshot.scanEnd = Infinity;
  }
}

/** One evaluation of an exchange. With a `printer`, the crew prints the items, and only bytes come back. */
export class Exchange {
  readonly #parts: Parts;
  /** In order. One with no `pending` is for this thread. */
  readonly #queue: { readonly part: Part; readonly pending: PendingPart | null }[] = [];
  readonly #porter: Porter;
  readonly #started = now();
  /** Null once the crew is known to be of no use here. */
  #assignment: Assignment | null | undefined;
  /** How many parts this thread runs for each that it deals out, and how many it owes. */
  #ownShare = 0;
  #owed = 0;

  constructor(
    private readonly run: Run,
    private readonly plan: ExchangePlan,
    private readonly frame: Frame,
    private readonly produce: Producer,
    private readonly printer: Printer | null,
  ) {
    assertOneRow(frame);
    this.#parts = new Parts(run.snapshot, plan.paths, run.crew?.isRemote ? run.crew.size : 0);
    this.#porter = new Porter(run.snapshot);
  }

  *stream(consume: BatchConsumer): Task<boolean> {
    const { run } = this;
    const isOutermost = run.parts.size === 0 && run.progress === undefined;
    const activity = run.activityOf(this.plan);
    try {
      if (isOutermost) run.progress = 0;
      for (let progress = 0; this.#queue.length > 0 || this.#parts.left > 0;) {
        this.#considerCrew(progress);
        this.#deal();
        const { part, pending } = this.#queue.shift()!;
        const result = pending && (yield* this.#await(part, pending));
        if (yield* result ? this.#deliver(result, consume) : this.#runHere(part, consume)) return true;

        progress = part.progress;
        if (isOutermost) run.progress = progress;
        if (activity)
          activity.parts = {
            all: (activity.parts?.all ?? 0) + 1,
            away: (activity.parts?.away ?? 0) + Number(!!result),
          };
        if (run.clock.charge(thresholds.workBetweenLooks)) yield;
      }
      return false;
    } finally {
      if (isOutermost) run.progress = undefined;
    }
  }

  #considerCrew(progress: number): void {
    const { crew, memory } = this.run;
    if (!crew || this.#assignment !== undefined) return;
    // The first parts are slow, since their code is not compiled yet.
    const elapsed = now() - this.#started;
    const { crewMilliseconds } = thresholds;
    const pays = elapsed >= crewMilliseconds / 3 && elapsed * (1 - progress) >= crewMilliseconds * progress;
    if (!crew.isRemote && !pays) return;
    if (!crew.isRemote) {
      const affordable = Math.floor(
        Math.max(LEAST_LIST_BYTES, memory.total / 4) / (this.#parts.left * BYTES_PER_BLOCK),
      );
      if (affordable === 0) {
        this.#assignment = null;
        return this.run.noteFallback(
          this.plan,
          'the memory budget has no room for another thread, so all parts ran here',
        );
      }
      crew.limitTo?.(affordable);
      memory.share = 1 / 2;
    }
    this.#assignment = this.#assign(crew);
    this.#ownShare = crew.isRemote ? 0 : 1 / crew.size;
    if (this.#assignment) crew.start(this.#assignment);
  }

  #assign(crew: Crew): Assignment | null {
    const { run, plan, frame } = this;
    const memoryBudget = crew.isRemote ? run.memory.total : run.memory.total / 2 / crew.size;
    const room = Math.max(1 << 16, run.memory.total / 2 / crew.size / PARTS_AHEAD);
    // A remote part is a whole group or more, and one that is refused would have to be read from here.
    const mostBytes = crew.isRemote ? MOST_REMOTE_PART_BYTES : Math.min(MOST_PART_BYTES, room);
    const values = plan.uses.map((variable) => rowOf(frame.lookup(variable), 0));
    try {
      if (values.reduce((sum, vector) => sum + bytesOf(vector), 0) > memoryBudget) throw new NotPortable();
      const bindings = values.map((vector, index) => [plan.uses[index], this.#porter.pack(vector)] as const);
      const printsWithin = this.printer?.enclosing() ?? null;
      return { exchange: plan.number, at: plan.at, bindings, printsWithin, memoryBudget, mostBytes };
    } catch (error) {
      if (!(error instanceof NotPortable)) throw error;
      run.noteFallback(plan, 'a variable held constructed nodes or was too large to share, so all parts ran here');
      return null;
    }
  }

  /** Leaves at least one part in the queue. */
  #deal(): void {
    const queue = this.#queue;
    const parts = this.#parts;
    const { crew } = this.run;
    if (crew && this.#assignment) {
      const sharers = 2 * (crew.ready + 1);
      let away = queue.filter(({ pending }) => pending).length;
      for (; away < crew.ready * PARTS_AHEAD && parts.left > 0; away++) {
        for (this.#owed += this.#ownShare; this.#owed >= 1 && parts.left > 1; this.#owed--) {
          queue.push({ part: parts.take(sharers), pending: null });
        }
        if (parts.left === 0) break;
        const part = parts.take(sharers);
        queue.push({ part, pending: crew.submit(this.#assignment, { from: part.from, to: part.to }) });
      }
    }
    if (queue.length === 0) queue.push({ part: parts.take(1), pending: null });
  }

  /** Null if the part was refused. */
  *#await(part: Part, pending: PendingPart): Task<PartResult | null> {
    const { run } = this;
    const crew = run.crew!;
    // This thread takes more parts if it has to wait for others, and fewer if their results wait for it.
    this.#ownShare = Math.min(2 / crew.size, this.#ownShare * (pending.outcome ? 0.96 : 1.08));
    if (!crew.isRemote) this.#ownShare = Math.max(0.02, this.#ownShare);
    while (pending.outcome === null) {
      run.awaited = pending.settled;
      yield;
    }
    run.awaited = null;

    const { outcome } = pending;
    if (outcome.kind === 'broken') throw outcome.error;
    if (outcome.kind === 'done') {
      const fullness = outcome.bytes / (this.#assignment?.mostBytes ?? Infinity);
      this.#parts.learn(part, outcome.milliseconds, fullness, crew.isRemote ? REMOTE_PATIENCE : 1);
      return outcome;
    }
    if (outcome.kind === 'too-large' && part.blocks > 1) this.#parts.learn(part, 0, 1);
    else this.#assignment = null;
    run.noteFallback(this.plan, REFUSALS[outcome.kind]);
    return null;
  }

  *#deliver({ batches, printed }: PartResult, consume: BatchConsumer): Task<boolean> {
    if (printed) yield* this.printer!.append(printed);
    for (const batch of batches) {
      const columns = batch.map((column) => this.#porter.unpackColumn(column));
      if (yield* consume(columns)) return true;
      if (this.run.clock.charge(columns[0].rows)) yield;
    }
    return false;
  }

  *#runHere(part: Part, consume: BatchConsumer): Task<boolean> {
    const started = now();
    const stopped = yield* runPart(this.run, this.plan, part, this.#queue.length > 0, () =>
      this.produce(this.frame, consume, false),
    );
    // With a crew at work, its results decide, since they must also fit in memory.
    if (this.#queue.length === 0) this.#parts.learn(part, now() - started, 0);
    return stopped;
  }
}

const REFUSALS = {
  'too-large': 'the result of a part was too large to pass on, so it ran here',
  'not-portable': 'a part gave constructed nodes, so the rest ran here',
  failed: 'a part failed elsewhere, so the rest ran here',
};
