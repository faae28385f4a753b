/** A document that spans segments and has not ended: what it has added to the summary so far. */
import type { SummaryBuilder } from '../../summary/builder.js';
import type { EncodedSegment } from '../segments/encoding/encoded-segment.js';

/** The fields kept for each key. */
const COUNT = 0;
const HOLDERS = 1;
/** The position of the path's latest node in the document. */
const LATEST = 2;
const FIELDS = 3;

export class OpenDocument {
  readonly #summary: SummaryBuilder;
  readonly #forgetNames: () => void;
  #totals = new Float64Array(0);

  constructor(
    summary: SummaryBuilder,
    readonly pre: number,
  ) {
    this.#summary = summary;
    this.#forgetNames = summary.markNames();
  }

  /**
   * Notes the document's next segment, and corrects its holders. The encoder counts an inherited parent as a holder,
   * but it is no new one if an earlier segment has a child of it on the same path. That is so if the latest node of the
   * path comes after the latest node of the parent path.
   */
  countAcrossCuts({ paths, counts }: Pick<EncodedSegment, 'paths' | 'counts'>, keys: Int32Array, base: number): void {
    const { count, holders, first, last } = counts;
    const totals = this.#reserve(this.#summary.keyLimit);
    // Children go first, since they need to see their parent as it was before this segment.
    for (let path = paths.size - 1; path >= 0; path--) {
      if (count[path] === 0) continue;
      const at = keys[path] * FIELDS;
      const parent = paths.parent[path];
      const inherited = count[parent] === 0 || first[parent] > first[path];
      if (inherited && totals[at + LATEST] > totals[keys[parent] * FIELDS + LATEST]) holders[path]--;
      totals[at + COUNT] += count[path];
      totals[at + HOLDERS] += holders[path];
      totals[at + LATEST] = base - this.pre + last[path];
    }
  }

  #reserve(keys: number): Float64Array {
    const totals = this.#totals;
    if (keys * FIELDS > totals.length) (this.#totals = new Float64Array(keys * 2 * FIELDS)).set(totals);
    return this.#totals;
  }

  subtractFromSummary(): void {
    const totals = this.#totals;
    for (let at = 0; at < totals.length; at += FIELDS) {
      if (totals[at + COUNT] > 0) this.#summary.add(at / FIELDS, -totals[at + COUNT], -totals[at + HOLDERS], 0);
    }
    this.#forgetNames();
  }
}
