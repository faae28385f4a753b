/** Does the work of jobs, on a thread of a worker. */
import { isS3 } from '../../basics/addresses.js';
import { TwigError } from '../../errors.js';
import { Hand } from '../../planner/crew/briefing.js';
import type { Assignment, PartOutcome } from '../../planner/operators/crew.js';
import { outputMaker } from '../../reconstruct/output-recipe.js';
import type { SharedObjects } from '../../store/backends/objects/records.js';
import { statOrNull } from '../../store/load/inputs/folder.js';
import { assertUnchanged, randomInputOf } from '../../store/load/inputs/input-file.js';
import { documentOfFile } from '../../store/load/inputs/sources.js';
import { plainError } from '../../store/plain-error.js';
import { openShared } from '../../store/view.js';
import { scanRange } from '../../xml/cutting/ranges.js';
import type { JobData, Outcome, PartSetup, Work } from '../jobs.js';
import { loadShare, type Share } from '../share.js';
import { type Parcel, Parcels } from '../parcels.js';
import type { Permissions } from './permissions.js';

const CACHE_BYTES = 48 << 20;
/** The operators of so many exchanges are kept, each with its indexes, until no job has come for a while. */
const MOST_HANDS = 3;
const IDLE_MS = 10_000;
const FAULTS_OF_THE_WORKER = ['STORE_IO', 'STORE_NOT_FOUND', 'WORKER_FAILED', 'UNSUPPORTED'];

export class JobRunner {
  readonly #hands = new Map<string, { readonly hand: Hand; readonly assignment: Assignment }>();
  #idle: NodeJS.Timeout | undefined;

  constructor(private readonly permissions: Permissions) {}

  /** Gives the parcel with the job's outcome. */
  async run({ run, store, work: wrapped }: JobData): Promise<Parcel> {
    clearTimeout(this.#idle);
    if (!isS3(store) || !/^\w+$/.test(run)) throw new TwigError('WORKER_FAILED', 'The job is malformed.');
    this.permissions.assertAllowed(store);
    const parcels = new Parcels(store, run);
    const work = await parcels.unwrap<Work>(wrapped);
    try {
      if (work.kind === 'scan') {
        this.permissions.assertAllowed(work.file.location);
        return await parcels.wrap(
          { result: await scanRange(randomInputOf(work.file), work.order) } satisfies Outcome,
          false,
        );
      }
      if (work.kind === 'load')
        return await parcels.wrap({ result: await this.#load(store, work) } satisfies Outcome, true);
      const result = await this.#runPart(`${run} ${work.number}`, store, work, parcels);
      return await parcels.wrap({ result } satisfies Outcome, mayHoldXml(result));
    } catch (error) {
      if (!(error instanceof TwigError) || FAULTS_OF_THE_WORKER.includes(error.code)) throw error;
      return await parcels.wrap({ error: plainError(error) } satisfies Outcome, true);
    } finally {
      this.#idle = setTimeout(() => this.#dropHands(0), IDLE_MS);
    }
  }

  #load(address: string, { files, range, options, prefix }: Work & { kind: 'load' }): Promise<Share> {
    if (!/^objects\/[\w-]+$/.test(prefix)) throw new TwigError('WORKER_FAILED', 'The job is malformed.');
    const { repair, encoding, dtd, entityRoot, xinclude, stripWhitespace, chunkSize, skipBad, parser } = options;
    for (const place of [dtd, entityRoot]) if (place !== undefined) this.permissions.assertAllowed(place);
    const documents = files.map(({ name, file }) => {
      this.permissions.assertAllowed(file.location);
      if (!isS3(file.location)) assertUnchanged(file, statOrNull(file.location));
      return { ...documentOfFile(name, file), range };
    });
    const known = { repair, encoding, dtd, entityRoot, xinclude, stripWhitespace, chunkSize, skipBad, parser };
    return loadShare(documents, { ...known, threads: 1 }, { address, prefix });
  }

  async #runPart(
    key: string,
    store: string,
    { setup, stretch }: Work & { kind: 'part' },
    parcels: Parcels,
  ): Promise<PartOutcome> {
    if (!this.#hands.has(key)) {
      this.#dropHands(MOST_HANDS - 1);
      const { state, briefing, assignment } = await parcels.unwrap<PartSetup>(setup);
      // Whatever the setup says, the store is the one that was allowed.
      const checkpoint: SharedObjects = {
        kind: 'objects',
        place: store,
        head: (state.checkpoint as SharedObjects).head,
      };
      const snapshot = await openShared({ checkpoint, commit: state.commit }, CACHE_BYTES);
      const hand = new Hand(snapshot, briefing, briefing.output && (await outputMaker(snapshot, briefing.output)));
      this.#hands.set(key, { hand, assignment });
    }
    const { hand, assignment } = this.#hands.get(key)!;
    return hand.run(assignment, stretch);
  }

  #dropHands(keep: number): void {
    for (const [key, { hand }] of this.#hands) {
      if (this.#hands.size <= keep) return;
      hand.close();
      this.#hands.delete(key);
    }
  }
}

function mayHoldXml(outcome: PartOutcome): boolean {
  if (outcome.kind !== 'done') return false;
  const hasText = outcome.batches.flat().some(({ vector }) => ['strings', 'untyped', 'items'].includes(vector.kind));
  return hasText || (outcome.printed?.chunks.length ?? 0) > 0;
}
