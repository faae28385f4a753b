/** Takes the results of a load's jobs in document order, and keeps the account: segments, documents and the report. */
import { TwigError } from '../../errors.js';
import { mergeRepairs, type InputWarning, type Repair } from '../../xml/report.js';
import type { NewGroup } from '../groups/writing/grouper.js';
import type { Failure, JobResult } from './job.js';
import type { Linker } from './linker.js';
import type { LoadOptions, LoadReport, SkippedDocument } from './options.js';
import { addParsed, NOTHING_PARSED } from './parser-choice.js';
import type { SourceDocument, SourceList } from './inputs/sources.js';
import type { LoadTask } from './tasks.js';

export interface LoadedDocument {
  readonly name: string;
  readonly pre: number;
  readonly end: number;
  /** Its input, before decompression. */
  readonly bytes: number;
}

/** What a job adds to the report. */
type Notes = Pick<JobResult, 'warnings' | 'repairs' | 'parsed'>;

/** A wrong option is not, and neither is a server or a worker that fails. */
export function isFaultOfDocument({ code }: { code: string }): boolean {
  return !['INVALID_ARGUMENT', 'STORE_IO', 'WORKER_FAILED'].includes(code);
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
  /** What counts only once the large document in progress has ended well. */
  #unfinished: { pre: number; results: Notes[] } | null = null;

  constructor(linker: Linker, { documents, warnings }: SourceList, options: LoadOptions) {
    this.#linker = linker;
    this.#options = options;
    this.#totalDocuments = documents.length;
    const total = documents.reduce((sum, { bytes }) => sum + (bytes ?? NaN), 0);
    this.#totalBytes = Number.isNaN(total) ? undefined : total;
    this.#note({ warnings, repairs: [], parsed: NOTHING_PARSED });
  }

  /** Returns the group to write, if there is one. Throws the failure of a document, unless bad ones are skipped. */
  record(task: LoadTask, result: JobResult): NewGroup | null {
    if (this.givenUp.has(task.documents[0])) return null;
    for (const failure of result.failures) this.#skip(task.documents[failure.document], failure);
    const base = this.#linker.nextPre;
    const group = result.segment && this.#linker.link(result.segment);
    if (task.consumed === null) this.#recordBatch(task, result, base);
    else this.#recordTree(task, result, base);
    this.#options.onProgress?.({
      bytes: this.#settledBytes + (this.#unfinished ? task.consumed! : 0),
      totalBytes: this.#totalBytes,
      documents: this.documents.length + this.#skipped.length,
      totalDocuments: this.#totalDocuments,
    });
    return group;
  }

  /** Returns the last group to write, if there is one. */
  finish(): NewGroup | null {
    return this.#linker.grouper.finish();
  }

  #skip({ name, bytes }: SourceDocument, failure: Failure): void {
    const error = new TwigError(failure.code, failure.message, { ...failure, file: failure.file ?? name });
    if (!this.#options.skipBad || !isFaultOfDocument(error)) throw error;
    this.#skipped.push({ name, error });
    this.#settledBytes += bytes ?? 0;
  }

  #recordBatch(task: LoadTask, result: JobResult, base: number): void {
    if (result.segment === null) return;
    const { documents: pres, nodes } = result.segment;
    const failed = new Set(result.failures.map(({ document }) => document));
    task.documents
      .filter((_, index) => !failed.has(index))
      .forEach(({ name, bytes }, i) => {
        this.#add({ name, pre: base + pres[i], end: base + (pres[i + 1] ?? nodes), bytes: bytes! });
      });
    this.#note(result);
  }

  #recordTree({ documents: [document], consumed, last }: LoadTask, result: JobResult, base: number): void {
    if (result.failures.length > 0) {
      this.#linker.abandonDocument();
      this.givenUp.add(document);
      this.#unfinished = null;
      return;
    }
    const { pre, results } = (this.#unfinished ??= { pre: base, results: [] });
    results.push({ warnings: result.warnings, repairs: result.repairs, parsed: result.parsed });
    if (!last) return;
    this.#add({ name: document.name, pre, end: this.#linker.nextPre, bytes: document.bytes ?? consumed! });
    for (const part of results) this.#note(part);
    this.#unfinished = null;
  }

  #add(document: LoadedDocument): void {
    this.documents.push(document);
    this.#settledBytes += document.bytes;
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
      bytes: this.documents.reduce((sum, { bytes }) => sum + bytes, 0),
      nodes: this.documents.reduce((sum, { pre, end }) => sum + end - pre, 0),
      warnings: [...this.#warnings.values()],
      repairs: this.#repairs,
      skipped: this.#skipped,
      threads,
      parsed: this.#parsed,
    };
  }
}
