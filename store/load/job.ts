/** The unit of work of a load: some input in, one encoded segment out. Both survive a structured clone. */
import { TwigError, type TwigErrorDetails } from '../../errors.js';
import { DEFAULT_CHUNK_SIZE, type InputOptions, type WholeInput } from '../../xml/options.js';
import { parseDocumentSync, parsePartialTree } from '../../xml/parse.js';
import { NameTable } from '../../xml/parser/name-table.js';
import type { PartialTree } from '../../xml/partial-tree.js';
import type { InputWarning, ParseReport, Repair } from '../../xml/report.js';
import { BLOCK_SIZES } from '../segments/block-table.js';
import type { Chooser, EncodedSegment } from '../segments/encoding/encoded-segment.js';
import { SegmentEncoder } from '../segments/encoding/segment-encoder.js';
import type { ParsedBytes, Parser } from './options.js';
import { addParsed, NOTHING_PARSED, ParserChoice } from './parser-choice.js';
import { type Projection, Projector } from './projection.js';

/** Past these, the buffers and names that jobs share are started afresh. */
const MAX_KEPT_BYTES = 64 * 2 ** 20;
const MAX_KEPT_NAMES = 100_000;

export type Job =
  | { readonly kind: 'batch'; readonly names: readonly string[]; readonly inputs: readonly WholeInput[] }
  | { readonly kind: 'tree'; readonly name: string; readonly tree: PartialTree };

export interface JobSettings {
  readonly input: InputOptions;
  readonly skipBad: boolean;
  readonly parser: Parser;
  readonly compress: boolean;
  readonly projection?: Projection;
}

/** A `TwigError` as plain data, for the job's document number `document`. */
export interface Failure extends TwigErrorDetails {
  readonly document: number;
  readonly code: string;
  readonly message: string;
}

export interface JobResult {
  /** Null if no document is left. */
  readonly segment: EncodedSegment | null;
  readonly failures: readonly Failure[];
  readonly warnings: readonly InputWarning[];
  readonly repairs: readonly Repair[];
  readonly parsed: ParsedBytes;
  /** For a batch: the bytes that decompression added to its good documents. */
  readonly growth?: number;
}

/** Anything but a `TwigError` is a bug, and is thrown on. */
export function failureOf(error: unknown, document: number): Failure {
  if (!(error instanceof TwigError)) throw error;
  const { code, message, file, line, column, excerpt } = error;
  return { document, code, message, file, line, column, excerpt };
}

export function failedResult(failure: Failure): JobResult {
  return { segment: null, failures: [failure], warnings: [], repairs: [], parsed: NOTHING_PARSED };
}

/** Runs the jobs of one thread. */
export class JobRunner {
  readonly #settings: JobSettings;
  #encoder: SegmentEncoder;
  #names = new NameTable();
  #namesMet = 0;
  readonly #choose: Chooser | undefined;

  constructor(settings: JobSettings) {
    this.#settings = settings;
    this.#encoder = new SegmentEncoder(BLOCK_SIZES, settings.compress);
    const projector = settings.projection && new Projector(settings.projection);
    this.#choose = projector && ((paths) => projector.choose(paths));
  }

  run(job: Job): JobResult {
    const result = job.kind === 'tree' ? this.#tree(job.name, job.tree) : this.#batch(job.names, job.inputs);
    if (this.#encoder.memoryBytes > MAX_KEPT_BYTES)
      this.#encoder = new SegmentEncoder(BLOCK_SIZES, this.#settings.compress);
    if ((this.#namesMet += result.segment?.paths.strings.length ?? 0) > MAX_KEPT_NAMES) {
      this.#names = new NameTable();
      this.#namesMet = 0;
    }
    return result;
  }

  #tree(name: string, tree: PartialTree): JobResult {
    const encoder = this.#encoder;
    encoder.expect(Math.min(tree.bytes.length, 2 * DEFAULT_CHUNK_SIZE));
    if (tree.first) encoder.startDocument(name);
    else encoder.continueDocument();
    const choice = this.#choice();
    let report: ParseReport;
    try {
      report = parsePartialTree(tree, encoder, this.#settings.input, this.#names, choice);
      choice.assertObeyed();
    } catch (error) {
      encoder.reset();
      return failedResult(failureOf(error, 0));
    }
    if (tree.first) encoder.labelDocument(report);
    if (tree.last) encoder.endDocument();
    // One buffer makes the round from cutter to encoder to store and back, since fresh memory is slow to fill.
    return {
      segment: encoder.finish(tree.bytes.buffer, this.#choose),
      failures: [],
      warnings: report.warnings,
      repairs: report.repairs,
      parsed: choice.parsed,
    };
  }

  #batch(names: readonly string[], inputs: readonly WholeInput[]): JobResult {
    const encoder = this.#encoder;
    const failures: Failure[] = [];
    const warnings: InputWarning[] = [];
    const repairs: Repair[] = [];
    let parsed = NOTHING_PARSED;
    let growth = 0;
    for (let document = 0; document < inputs.length; document++) {
      encoder.startDocument(names[document]);
      try {
        const choice = this.#choice();
        const input = { ...inputs[document], growth: { bytes: 0 } };
        const report = parseDocumentSync(input, encoder, this.#settings.input, this.#names, choice);
        choice.assertObeyed();
        parsed = addParsed(parsed, choice.parsed);
        growth += input.growth.bytes;
        encoder.labelDocument(report);
        encoder.endDocument();
        for (const warning of report.warnings) warnings.push(warning);
        for (const repair of report.repairs) repairs.push(repair);
      } catch (error) {
        encoder.discardDocument();
        failures.push(failureOf(error, document));
        if (!this.#settings.skipBad) break;
      }
    }
    const segment = encoder.finish(undefined, this.#choose);
    return { segment: segment.nodes > 0 ? segment : null, failures, warnings, repairs, parsed, growth };
  }

  #choice(): ParserChoice {
    const { parser, input } = this.#settings;
    return new ParserChoice(parser, this.#encoder.byteParser, input.stripWhitespace ?? false);
  }
}
