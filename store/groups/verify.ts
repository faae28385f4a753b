/**
 * Checks groups from their bytes up: that every record can be read, that blocks agree with the directory and
 * synopses with their blocks, and that the nodes form trees that follow the summary's paths, across cuts too.
 */
import { isUtf8 } from 'node:buffer';
import type { Summary } from '../../summary/summary.js';
import { DOCUMENT } from '../../xml/node-kind.js';
import { corrupt, faultOf, isDamage } from '../damage.js';
import { DecodedSegment, type DecodedBlock } from './decoded-segment.js';
import { Directory, type Span } from './directory.js';
import { hasSubtree } from '../segments/id-block.js';
import { hashBytes, type Synopsis } from '../segments/synopsis.js';
import type { ValueBlock } from '../segments/value-block.js';
import type { RecordSource } from '../records.js';
import { BlockDecoder, groupReader } from './block-decoder.js';
import type { GroupInfo } from './group.js';
import { segmentsOf, type StoredSegment, documentsIn } from './stored-segment.js';

export interface DocumentEntry {
  readonly name: string;
  readonly pre: number;
  readonly end: number;
}

/** On one segment, or on a whole group. */
export interface Verdict extends Span {
  readonly group: GroupInfo;
  /** Empty if it is sound. */
  readonly faults: string[];
  /** False if all its nodes can still be read: only a synopsis, or one copy of the directory, is at fault. */
  readonly unreadable: boolean;
  /** Those that start in it, if they can be read. */
  readonly documents: DocumentEntry[];
}

class Faults {
  readonly found = new Set<string>();

  /** Undefined if the check meets damage. */
  attempt<Result>(check: () => Result): Result | undefined {
    try {
      return check();
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.found.add(faultOf(error));
      return undefined;
    }
  }
}

/** For each of the ordered groups: a verdict on its directory, and then one on each segment. */
export function* verifyGroups(
  source: RecordSource,
  summary: Summary,
  groups: readonly GroupInfo[],
): Generator<Verdict> {
  const trees = new TreeChecker(summary);
  for (const group of groups) {
    const faults = new Faults();
    const directory = faults.attempt(() => new Directory(source, group));
    faults.attempt(() => directory?.compareCopies());
    const segments = directory && faults.attempt(() => segmentsOf(directory));
    if (segments === undefined) trees.loseTrack();
    else faults.attempt(() => compareWithCatalog(segments, group));
    const { base, end } = group;
    yield { group, base, end, faults: [...faults.found], unreadable: segments === undefined, documents: [] };

    const decoder = new BlockDecoder(groupReader(source, group));
    for (const segment of segments ?? []) yield { group, ...verifySegment(segment, decoder, summary, trees) };
  }
}

function compareWithCatalog(segments: readonly StoredSegment[], group: GroupInfo): void {
  const documents = segments.reduce((sum, segment) => sum + documentsIn(segment), 0);
  if (documents !== group.documents) throw corrupt('the catalog miscounts its documents');
  if (segments.at(-1)?.end !== group.end) throw corrupt('it ends before the catalog says');
}

function verifySegment(
  segment: StoredSegment,
  decoder: BlockDecoder,
  summary: Summary,
  trees: TreeChecker,
): Omit<Verdict, 'group'> {
  const faults = new Faults();
  const documents = faults.attempt(() => readDocuments(segment, decoder)) ?? [];
  const readable = faults.attempt(() => {
    const decoded = new DecodedSegment(decoder, summary, segment);
    for (const { ref, values } of decoded.blocks) {
      if (values === null) continue;
      checkText(values);
      if (ref.synopsisLength > 0) faults.attempt(() => checkSynopsis(decoder.synopsis(ref), values));
    }
    trees.check(decoded);
    return true;
  });
  if (!readable) trees.loseTrack();
  return { base: segment.base, end: segment.end, faults: [...faults.found], unreadable: !readable, documents };
}

function readDocuments(segment: StoredSegment, decoder: BlockDecoder): DocumentEntry[] {
  return (documentsIn(segment) > 0 ? segment.paths[0].blocks : []).flatMap((block) => {
    const ids = decoder.ids(block, DOCUMENT);
    const names = decoder.values(block, DOCUMENT);
    return Array.from({ length: block.count }, (_, i) => ({ name: names.value(i), pre: ids.pre(i), end: ids.end(i) }));
  });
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
    const { segment } = decoded;
    if (this.#lost && documentsIn(segment) === 0) return;
    this.#lost = false;
    const holders = new Int32Array(segment.paths.length);
    decoded.forEachNode((block, index) => {
      if (this.#enter(block, index)) holders[block.row]++;
    });
    if (holders.some((count, row) => count !== segment.paths[row].holders))
      throw corrupt('a directory miscounts parents');
    if (this.#next !== segment.end) throw corrupt('a segment ends before its directory says');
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
