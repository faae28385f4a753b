/** Loads documents as new groups. Committing them is the caller's work. */
import { TwigError } from '../../errors.js';
import type { SummaryBuilder } from '../../summary/builder.js';
import { DEFAULT_CHUNK_SIZE } from '../../xml/options.js';
import type { GroupInfo } from '../groups/group.js';
import { type IdSource, Grouper, writeGroup } from '../groups/writing/grouper.js';
import type { RecordSink } from '../records.js';
import { BLOCK_SIZES } from '../segments/block-table.js';
import { Ledger, type LoadedDocument } from './ledger.js';
import { Linker } from './linker.js';
import type { LoadOptions, LoadReport, Source } from './options.js';
import { Pipeline, type GroupSink } from './pipeline.js';
import { listSources, type SourceList } from './inputs/sources.js';
import type { SharedWriter } from '../backends/backend.js';

const MAX_THREADS = 256;

export interface LoadTarget {
  readonly sink: RecordSink;
  readonly shared?: SharedWriter;
  /** Gains the new nodes. It is of no use after a load that fails. */
  readonly summary: SummaryBuilder;
  readonly newId: IdSource;
  readonly nextPre: number;
  /** Throws if the store cannot take a document of this name. Only the names of members are checked after input is read. */
  checkName(name: string): void;
}

export interface LoadOutcome {
  readonly groups: readonly GroupInfo[];
  readonly documents: readonly LoadedDocument[];
  readonly nextPre: number;
  readonly report: LoadReport;
}

export interface ChangeLoadOptions extends LoadOptions {
  /** Takes the place of `loadGroups`, to have others do the work. */
  readonly loader?: typeof loadGroups;
}

/** Writes the sources as new groups. When it settles, no write is pending and no worker is left. */
export async function loadGroups(
  sources: Source | readonly Source[],
  options: LoadOptions,
  target: LoadTarget,
): Promise<LoadOutcome> {
  const list = await documentsToLoad(sources, options, target);
  const { sink } = target;
  const linker = new Linker(target.summary, grouperFor(options, sink.compresses, target.newId), target.nextPre);
  const ledger = new Ledger(linker, list, options);
  const groups: GroupSink = { compresses: sink.compresses, take: (group) => writeGroup(sink, group) };
  const threads = await new Pipeline(ledger, groups, options).run(list.documents);
  return {
    groups: linker.grouper.groups,
    documents: ledger.documents,
    nextPre: linker.nextPre,
    report: ledger.report(threads),
  };
}

export async function documentsToLoad(
  sources: Source | readonly Source[],
  options: LoadOptions,
  target: LoadTarget,
): Promise<SourceList> {
  checkCount('threads', options.threads, MAX_THREADS);
  checkCount('chunkSize', options.chunkSize, 2 ** 28);
  return listSources(sources, options, (name) => target.checkName(name));
}

export function grouperFor(
  { chunkSize = DEFAULT_CHUNK_SIZE }: LoadOptions,
  compress: boolean,
  newId: IdSource,
): Grouper {
  // Smaller segments make smaller groups.
  const groupBytes = (BLOCK_SIZES.groupBytes * chunkSize) / DEFAULT_CHUNK_SIZE;
  return new Grouper({ ...BLOCK_SIZES, groupBytes }, compress, newId);
}

function checkCount(option: string, value: number | undefined, max: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= 1 && value <= max)) return;
  throw new TwigError('INVALID_ARGUMENT', `The ${option} option must be a whole number from 1 to ${max}.`);
}
