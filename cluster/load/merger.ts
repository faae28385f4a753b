/** Takes the shares of a load in document order. It gives their paths keys and their groups places, and reads no block. */
import type { SharedWriter } from '../../store/backends/backend.js';
import { encodeDirectory, type GroupIndex } from '../../store/groups/writing/encode-group.js';
import { type OpenGroup, withOpenEnds } from '../../store/groups/writing/grouper.js';
import type { SourceDocument } from '../../store/load/inputs/sources.js';
import { distinctWarnings, type LoadedDocument } from '../../store/load/ledger.js';
import { Linker } from '../../store/load/linker.js';
import { grouperFor, type LoadOutcome, type LoadTarget } from '../../store/load/load.js';
import type { SkippedDocument } from '../../store/load/options.js';
import { addParsed, NOTHING_PARSED } from '../../store/load/parser-choice.js';
import { mirror } from '../../store/mirrored.js';
import { revivedError } from '../../store/plain-error.js';
import { type InputWarning, mergeRepairs } from '../../xml/report.js';
import type { Share } from '../share.js';

export class Merger {
  readonly documents: LoadedDocument[] = [];
  readonly skipped: SkippedDocument[] = [];
  readonly #linker: Linker;
  readonly #reports: Share['report'][] = [];
  readonly #sizes = { bytes: 0, unpackedBytes: 0 };
  #groups: OpenGroup[] = [];
  /** The document whose ranges are coming. Its reports count only once it has ended well. */
  #unfinished: { readonly pre: number; readonly reports: Share['report'][] } | null = null;

  constructor(
    private readonly target: LoadTarget,
    private readonly writer: SharedWriter,
    warnings: readonly InputWarning[],
  ) {
    this.#linker = new Linker(target.summary, grouperFor({}, true, target.newId), target.nextPre);
    this.#reports.push({ warnings, repairs: [], parsed: NOTHING_PARSED });
  }

  async addDocuments(share: Share): Promise<void> {
    const base = await this.#place(share);
    for (const { pre, end, ...rest } of share.documents)
      this.documents.push({ ...rest, pre: base + pre, end: base + end });
    for (const { name, error } of share.skipped) this.skipped.push({ name, error: revivedError(error) });
    this.#reports.push(share.report);
    this.#sizes.bytes += share.sizes.bytes;
    this.#sizes.unpackedBytes += share.sizes.unpackedBytes;
  }

  async addRange(share: Share, { name, bytes, range }: SourceDocument): Promise<void> {
    const base = await this.#place(share);
    const { pre, reports } = (this.#unfinished ??= { pre: base, reports: [] });
    reports.push(share.report);
    if (range!.end < bytes!) return;
    this.documents.push({ name, pre, end: this.#linker.nextPre, bytes: bytes! });
    this.#sizes.bytes += bytes!;
    this.#sizes.unpackedBytes += bytes!;
    for (const report of reports) this.#reports.push(report);
    this.#unfinished = null;
  }

  /** Takes back the ranges of the document that is under way. */
  skip(skipped: SkippedDocument): void {
    this.skipped.push(skipped);
    this.#linker.abandonDocument();
    this.#groups = this.#groups.filter(({ base }) => base < this.#linker.nextPre);
    this.#unfinished = null;
  }

  outcome(threads: number): LoadOutcome {
    const { documents, skipped } = this;
    const report = {
      documents: documents.length,
      ...this.#sizes,
      nodes: documents.reduce((sum, { pre, end }) => sum + end - pre, 0),
      warnings: distinctWarnings(this.#reports.flatMap(({ warnings }) => warnings)),
      repairs: mergeRepairs(this.#reports.flatMap(({ repairs }) => repairs)),
      skipped,
      threads,
      parsed: this.#reports.map(({ parsed }) => parsed).reduce(addParsed),
    };
    return { groups: this.#groups.map(withOpenEnds), documents, nextPre: this.#linker.nextPre, report };
  }

  /** Returns the position of the share's first node. */
  async #place({ run, groups }: Share): Promise<number> {
    const { sink, newId } = this.target;
    const counted = run.counts.holders.slice();
    const { base, keys, openNodes } = this.#linker.place(run);
    // A parent from an earlier share may have had a child on the path already.
    const surplus = counted.map((holders, path) => holders - run.counts.holders[path]);
    let open = 0;
    for (const { info, index, pack } of groups) {
      const [blocks, id] = [newId(), newId()];
      const { openEnds, ...own } = info;
      this.writer.adopt(blocks, pack);
      await sink.write(id, mirror([encodeDirectory(withKeys(index, keys, surplus))], true));
      const nodes = openEnds.map((end) => (end === Infinity ? openNodes[open++] : { end: base + end }));
      this.#groups.push({ ...own, id, blocks, base: base + info.base, end: base + info.end, openNodes: nodes });
    }
    return base;
  }
}

/** The rows under the store's keys. The first group that has a path gives up its surplus of holders. */
function withKeys({ rows, ...index }: GroupIndex, keys: Int32Array, surplus: Int32Array): GroupIndex {
  const starts = Array.from({ length: rows.length / 3 }, (_, row) => 3 * row);
  const keyed = new Uint32Array(rows.length);
  starts
    .sort((a, b) => keys[rows[a]] - keys[rows[b]])
    .forEach((start, row) => {
      const path = rows[start];
      keyed.set([keys[path], rows[start + 1] - surplus[path], rows[start + 2]], 3 * row);
      surplus[path] = 0;
    });
  return { ...index, rows: keyed };
}
