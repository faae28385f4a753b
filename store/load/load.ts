/** Loads documents as new segments. Committing them is the caller's work. */
import { TwigError } from '../../errors.js';
import type { SummaryBuilder } from '../../summary/builder.js';
import type { SegmentInfo, SegmentSink } from '../segments/segment.js';
import { Ledger, type LoadedDocument } from './ledger.js';
import { Linker } from './linker.js';
import type { LoadOptions, LoadReport, Source } from './options.js';
import { Pipeline } from './pipeline.js';
import { listSources } from './sources.js';

const MAX_THREADS = 256;

export interface LoadTarget {
  readonly sink: SegmentSink;
  /** Gains the new nodes. It is of no use after a load that fails. */
  readonly summary: SummaryBuilder;
  readonly nextSegment: number;
  readonly nextPre: number;
  /** Throws if the store cannot take a document of this name. All names are checked before any input is read. */
  checkName(name: string): void;
}

export interface LoadOutcome {
  readonly segments: readonly SegmentInfo[];
  readonly documents: readonly LoadedDocument[];
  readonly nextSegment: number;
  readonly nextPre: number;
  /** Segments that were written for a document that was then skipped. */
  readonly abandoned: readonly number[];
  readonly report: LoadReport;
}

/** Writes the sources as new segments. When it settles, no write is pending and no worker is left. */
export async function loadSegments(
  sources: Source | readonly Source[],
  options: LoadOptions,
  target: LoadTarget,
): Promise<LoadOutcome> {
  checkCount('threads', options.threads, MAX_THREADS);
  checkCount('chunkSize', options.chunkSize, 2 ** 28);
  const list = listSources(sources, options);
  for (const { name } of list.documents) target.checkName(name);
  const linker = new Linker(target.summary, target.nextSegment, target.nextPre);
  const ledger = new Ledger(linker, list, options);
  const threads = await new Pipeline(ledger, target.sink, options).run(list.documents);
  const { segments, nextSegment, nextPre, abandoned } = linker;
  return { segments, documents: ledger.documents, nextSegment, nextPre, abandoned, report: ledger.report(threads) };
}

function checkCount(option: string, value: number | undefined, max: number): void {
  if (value === undefined || (Number.isInteger(value) && value >= 1 && value <= max)) return;
  throw new TwigError('INVALID_ARGUMENT', `The ${option} option must be a whole number from 1 to ${max}.`);
}
