/**
 * Checks segments from their bytes up: that every record can be read, that blocks agree with the directory and
 * synopses with their blocks, and that the nodes form trees that follow the summary's paths, across cuts too.
 */
import { isUtf8 } from 'node:buffer';
import type { Summary } from '../../summary/summary.js';
import { DOCUMENT } from '../../xml/node-kind.js';
import { corrupt, faultOf, isDamage } from '../damage.js';
import { DecodedSegment, segmentDecoder, type DecodedBlock } from './decoded-segment.js';
import { Directory } from './directory.js';
import { hasSubtree } from './id-block.js';
import type { RecordSource, SegmentInfo } from './segment.js';
import { hashBytes, type Synopsis } from './synopsis.js';
import type { ValueBlock } from './value-block.js';

export interface DocumentEntry {
  readonly name: string;
  readonly pre: number;
  readonly end: number;
}

export interface SegmentVerdict {
  readonly segment: SegmentInfo;
  /** Empty if the segment is sound. */
  readonly faults: string[];
  /** False if all its nodes can still be read: only a synopsis, or one copy of the directory, is at fault. */
  readonly unreadable: boolean;
  /** Those that start in it, if they can be read. */
  readonly documents: DocumentEntry[];
}

/** One verdict for each of the ordered segments. */
export function* verifySegments(
  source: RecordSource,
  summary: Summary,
  segments: readonly SegmentInfo[],
): Generator<SegmentVerdict> {
  const trees = new TreeChecker(summary);
  for (const segment of segments) {
    const faults = new Set<string>();
    const attempt = (check: () => void): boolean => {
      try {
        check();
        return true;
      } catch (error) {
        if (!isDamage(error)) throw error;
        faults.add(faultOf(error));
        return false;
      }
    };
    const documents: DocumentEntry[] = [];
    attempt(() => compareDirectories(source, segment));
    attempt(() => readDocuments(source, segment, documents));
    const readable = attempt(() => {
      const decoded = new DecodedSegment(source, summary, segment);
      for (const { ref, values } of decoded.blocks) {
        if (values === null) continue;
        checkText(values);
        if (ref.synopsisLength > 0) attempt(() => checkSynopsis(decoded.decoder.synopsis(ref), values));
      }
      trees.check(decoded);
    });
    if (!readable) trees.loseTrack();
    if (readable && documents.length !== segment.documents) faults.add('the catalog miscounts its documents');
    yield { segment, faults: [...faults], unreadable: !readable, documents };
  }
}

function compareDirectories(source: RecordSource, { id, records }: SegmentInfo): void {
  if (!source.read(id, 0).equals(source.read(id, records - 1))) throw corrupt('the copies of a directory differ');
}

function readDocuments(source: RecordSource, segment: SegmentInfo, documents: DocumentEntry[]): void {
  const directory = Directory.read(source, segment);
  const decoder = segmentDecoder(source);
  const row = directory.find(0);
  for (const block of row < 0 ? [] : directory.blocks(row)) {
    const ids = decoder.ids(block, DOCUMENT);
    const names = decoder.values(block, DOCUMENT);
    for (let i = 0; i < block.count; i++) documents.push({ name: names.value(i), pre: ids.pre(i), end: ids.end(i) });
  }
}

function checkText({ bytes, offsets }: ValueBlock): void {
  const splitsCharacter = offsets.some((offset) => offset < bytes.length && bytes[offset] >> 6 === 2);
  if (splitsCharacter || !isUtf8(bytes)) throw corrupt('a value is not UTF-8');
}

function checkSynopsis(synopsis: Synopsis, values: ValueBlock): void {
  const { numericRange, textRange } = synopsis;
  const { bytes, view, offsets } = values;
  const bounds = textRange && { min: Buffer.from(textRange.min), max: Buffer.from(textRange.max) };
  for (let entry = 0; entry < values.entries; entry++) {
    const start = offsets[entry];
    const end = offsets[entry + 1];
    const number = numericRange && values.numbers()[entry];
    const covered =
      synopsis.mayHold(hashBytes(view, start, end)) &&
      (!numericRange || (number! >= numericRange.min && number! <= numericRange.max)) &&
      (!bounds || (bounds.min.compare(bytes, start, end) <= 0 && bounds.max.compare(bytes, start, end) >= 0));
    if (!covered) throw corrupt('a synopsis disagrees with its block');
  }
}

/** Follows the nesting of nodes from segment to segment. */
class TreeChecker {
  readonly #summary: Summary;
  /** By path: the `pre` of its latest node. */
  readonly #latest: Float64Array;
  readonly #openPaths: number[] = [];
  readonly #openEnds: number[] = [];
  #next = 0;
  /** After a segment that could not be read, the open nodes are unknown until the next document starts. */
  #lost = false;

  constructor(summary: Summary) {
    this.#summary = summary;
    this.#latest = new Float64Array(summary.size).fill(-1);
  }

  loseTrack(): void {
    this.#lost = true;
    this.#openPaths.length = this.#openEnds.length = 0;
  }

  check(decoded: DecodedSegment): void {
    const { directory } = decoded;
    if (this.#lost && directory.segment.documents === 0) return;
    this.#lost = false;
    const holders = new Int32Array(directory.rows);
    decoded.forEachNode((block, index) => {
      if (this.#enter(block, index)) holders[block.row]++;
    });
    if (holders.some((count, row) => count !== directory.holders(row))) throw corrupt('a directory miscounts parents');
    if (this.#next !== directory.segment.end) throw corrupt('a segment ends before the catalog says');
  }

  /** Tells whether the node is its parent's first on its path. */
  #enter({ path, ids }: DecodedBlock, index: number): boolean {
    const paths = this.#openPaths;
    const ends = this.#openEnds;
    const pre = ids.pre(index);
    const end = ids.end(index);
    const parent = this.#summary.parent[path];
    while (ends.length > 0 && ends[ends.length - 1] === this.#next) {
      ends.pop();
      paths.pop();
    }
    const fits =
      path === 0
        ? ends.length === 0 && pre >= this.#next
        : pre === this.#next && paths[paths.length - 1] === parent && end <= ends[ends.length - 1];
    if (!fits) throw corrupt('the nodes of a segment do not form a tree');
    const first = path === 0 || this.#latest[parent] > this.#latest[path];
    this.#latest[path] = pre;
    this.#next = pre + 1;
    if (hasSubtree(this.#summary.kind[path])) {
      paths.push(path);
      ends.push(end);
    }
    return first;
  }
}
