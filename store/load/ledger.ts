/** Takes the results of a load's jobs in document order, and keeps the account: segments, documents and the report. */
import { TwigError } from '../../errors.js';
import { mergeRepairs, type InputWarning, type Repair } from '../../xml/report.js';
import type { NewGroup } from '../groups/writing/grouper.js';
import type { ArchiveProgress } from './inputs/source-document.js';
import type { SourceDocument, SourceList } from './inputs/sources.js';
import type { Failure, JobResult } from './job.js';
import type { Linker } from './linker.js';
import type { LoadOptions, LoadReport, SkippedDocument } from './options.js';
import { addParsed, NOTHING_PARSED } from './parser-choice.js';
import type { LoadTask } from './tasks.js';

export interface LoadedDocument {
  readonly name: string;
  readonly pre: number;
  readonly end: number;
  /** Its input, before decompression. For a member of an archive, after it. */
  readonly bytes: number;
}

/** What a job adds to the report. */
type Notes = Pick<JobResult, 'warnings' | 'repairs' | 'parsed'>;

/** A wrong option is not, and neither is a server or a worker that fails. */
export function isFaultOfDocument({ code }: { code: string }): boolean {
  return !['INVALID_ARGUMENT', 'STORE_IO', 'WORKER_FAILED'].includes(code);
}

/** The first with each message. */
export function distinctWarnings(warnings: readonly InputWarning[]): InputWarning[] {
  const seen = new Set<string>();
  return warnings.filter(({ message }) => !seen.has(message) && seen.add(message));
}

export class Ledger {
  readonly documents: LoadedDocument[] = [];
  /** Large documents that have failed. Their further trees mean nothing. */
  readonly givenUp = new Set<SourceDocument>();
  readonly #linker: Linker;
  readonly #options: LoadOptions;
  readonly #totalDocuments: number;
  readonly #totalBytes: number | undefined;
  readonly #skipped: SkippedDocument[] = [];
  readonly #warnings = new Map<string, InputWarning>();
  #repairs: Repair[] = [];
  #parsed = NOTHING_PARSED;
  /** The input of all documents that are loaded or skipped. */
  #settledBytes = 0;
  /** That of the loaded ones, and their XML. Neither this input nor the settled one has archives. */
  #loadedBytes = 0;
  #unpackedBytes = 0;
  /** Those that have been met, and the bytes of all but the last. */
  readonly #archives: ArchiveProgress[] = [];
  #earlierArchiveBytes = 0;
  #members = 0;
  /** Archives add to them as they are read. */
  readonly #sourceWarnings: readonly InputWarning[];
  /** What counts only once the large document in progress has ended well. */
  #unfinished: { pre: number; results: Notes[] } | null = null;

  constructor(linker: Linker, { documents, warnings }: SourceList, options: LoadOptions) {
    this.#linker = linker;
    this.#options = options;
    this.#totalDocuments = documents.length;
    const total = documents.reduce((sum, { bytes }) => sum + (bytes ?? NaN), 0);
    this.#totalBytes = Number.isNaN(total) ? undefined : total;
    this.#sourceWarnings = warnings;
  }

  /** Returns the group to write, if there is one. Throws the failure of a document, unless bad ones are skipped. */
  record(task: LoadTask, result: JobResult): NewGroup | null {
    if (this.givenUp.has(task.documents[0])) return null;
    for (const { archive } of task.documents) if (archive) this.#meet(archive);
    for (const failure of result.failures) this.#skip(task.documents[failure.document], failure);
    const base = this.#linker.nextPre;
    const group = result.segment && this.#linker.link(result.segment);
    if (task.consumed === null) this.#recordBatch(task, result, base);
    else this.#recordTree(task, result, base);
    const consumed = this.#unfinished && !task.documents[0].archive ? task.consumed! : 0;
    this.#options.onProgress?.({
      bytes: this.#settledBytes + consumed + this.#earlierArchiveBytes + (this.#archives.at(-1)?.consumed ?? 0),
      totalBytes: this.#totalBytes,
      documents: this.documents.length + this.#skipped.length,
      totalDocuments: this.#totalDocuments + Math.max(0, this.#members - this.#archives.length),
    });
    return group;
  }

  #meet(archive: ArchiveProgress): void {
    if (archive === this.#archives.at(-1)) return;
    this.#earlierArchiveBytes += this.#archives.at(-1)?.consumed ?? 0;
    this.#archives.push(archive);
  }

  #settle({ archive }: SourceDocument, bytes: number): void {
    if (archive) this.#members++;
    else this.#settledBytes += bytes;
  }

  /** Returns the last group to write, if there is one. */
  finish(): NewGroup | null {
    return this.#linker.grouper.finish();
  }

  #skip(document: SourceDocument, failure: Failure): void {
    const { name, bytes } = document;
    const error = new TwigError(failure.code, failure.message, { ...failure, file: failure.file ?? name });
    if (!this.#options.skipBad || !isFaultOfDocument(error)) throw error;
    this.#skipped.push({ name, error });
    this.#settle(document, bytes ?? 0);
  }

  #recordBatch(task: LoadTask, result: JobResult, base: number): void {
    if (result.segment === null) return;
    const { documents: pres, nodes } = result.segment;
    const failed = new Set(result.failures.map(({ document }) => document));
    task.documents
      .filter((_, index) => !failed.has(index))
      .forEach((document, i) => this.#add(document, base + pres[i], base + (pres[i + 1] ?? nodes), document.bytes!));
    this.#unpackedBytes += result.growth ?? 0;
    this.#note(result);
  }

  #recordTree({ documents: [document], consumed, last, growth }: LoadTask, result: JobResult, base: number): void {
    if (result.failures.length > 0) {
      this.#linker.abandonDocument();
      this.givenUp.add(document);
      this.#unfinished = null;
      return;
    }
    const { pre, results } = (this.#unfinished ??= { pre: base, results: [] });
    results.push({ warnings: result.warnings, repairs: result.repairs, parsed: result.parsed });
    if (!last) return;
    this.#add(document, pre, this.#linker.nextPre, document.bytes ?? consumed!);
    this.#unpackedBytes += growth!.bytes;
    for (const part of results) this.#note(part);
    this.#unfinished = null;
  }

  #add(document: SourceDocument, pre: number, end: number, bytes: number): void {
    this.documents.push({ name: document.name, pre, end, bytes });
    this.#settle(document, bytes);
    this.#unpackedBytes += bytes;
    if (!document.archive) this.#loadedBytes += bytes;
  }

  #note({ warnings, repairs, parsed }: Notes): void {
    this.#parsed = addParsed(this.#parsed, parsed);
    for (const warning of warnings) {
      if (!this.#warnings.has(warning.message)) this.#warnings.set(warning.message, warning);
    }
    if (repairs.length > 0) this.#repairs = mergeRepairs([...this.#repairs, ...repairs]);
  }

  report(threads: number): LoadReport {
    return {
      documents: this.documents.length,
      bytes: this.#archives.reduce((sum, { consumed }) => sum + consumed, this.#loadedBytes),
      unpackedBytes: this.#unpackedBytes,
      nodes: this.documents.reduce((sum, { pre, end }) => sum + end - pre, 0),
      warnings: distinctWarnings([...this.#sourceWarnings, ...this.#warnings.values()]),
      repairs: this.#repairs,
      skipped: this.#skipped,
      threads,
      parsed: this.#parsed,
    };
  }
}
