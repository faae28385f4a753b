/**
 * One committed state of a store, shared by its snapshots. It assembles each path's store-wide list of blocks from the
 * segments' directories when the path is first used, and decodes blocks into the cache.
 */
import type { Summary } from '../../summary/summary.js';
import { corrupt, isDamage } from '../damage.js';
import { BlockDecoder } from '../segments/block-decoder.js';
import { BlockRef, Directory } from '../segments/directory.js';
import type { IdBlock } from '../segments/id-block.js';
import {
  segmentIndexAt,
  type Prefetch,
  type RecordAddress,
  type RecordSource,
  type SegmentInfo,
} from '../segments/segment.js';
import type { Synopsis } from '../segments/synopsis.js';
import type { ValueBlock } from '../segments/value-block.js';
import { CacheSlot, type BlockCache } from './cache.js';
import { PathFamilies } from './path-families.js';
import type { PlaneText } from './plane-text.js';
import { PLANE_BYTES_PER_NODE, type Plane } from './plane.js';

export interface StateParts {
  readonly source: RecordSource;
  /** In document order. */
  readonly segments: readonly SegmentInfo[];
  readonly summary: Summary;
  /** The `tree` of the store's nodes. */
  readonly tree: number;
  readonly cache: BlockCache;
  /** The `pre` of the document node with this name. */
  readonly findDocument: (name: string) => number | undefined;
}

export class StoreState {
  readonly summary: Summary;
  readonly tree: number;
  readonly cache: BlockCache;
  readonly findDocument: (name: string) => number | undefined;
  readonly families: PathFamilies;
  /** The positions that the plane covers. Infinity if it is too large for the cache, or if some IDs are damaged. */
  planeSpan: number;
  seeksWithoutPlane = 0;
  /** Made by the first snapshot that needs it. */
  plane: Plane | null = null;
  /** Undefined until a snapshot has tried to read it. */
  planeText: PlaneText | null | undefined;
  readonly #source: RecordSource;
  readonly #segments: readonly SegmentInfo[];
  readonly #decoder = new BlockDecoder((segment, record, length) => this.#record(segment, record, length));
  readonly #directories: (CacheSlot<Directory> | undefined)[];
  readonly #lostDirectories = new Set<number>();
  /** Records that pack several blocks. */
  readonly #packs = new Map<SegmentInfo, (CacheSlot<Buffer> | undefined)[]>();
  #blocksOfPath: (readonly BlockRef[] | undefined)[] | null = null;

  constructor(parts: StateParts) {
    this.summary = parts.summary;
    this.tree = parts.tree;
    this.cache = parts.cache;
    this.cache.fit(parts.segments.reduce((sum, segment) => sum + segment.bytes, 0));
    this.findDocument = parts.findDocument;
    this.families = new PathFamilies(parts.summary);
    this.#source = parts.source;
    this.#segments = parts.segments;
    this.#directories = new Array<undefined>(parts.segments.length);
    const span = parts.segments.at(-1)?.end ?? 0;
    this.planeSpan = span * PLANE_BYTES_PER_NODE <= this.cache.blocks.capacity ? span : Infinity;
  }

  blocks(path: number): readonly BlockRef[] {
    this.#blocksOfPath ??= new Array<undefined>(this.summary.size);
    return (this.#blocksOfPath[path] ??= this.#assemble(path));
  }

  prefetch(records: readonly RecordAddress[]): Prefetch | undefined {
    return this.#source.prefetch?.(records);
  }

  ids(block: BlockRef, path: number): IdBlock {
    const ids = (block.ids = this.#decoder.ids(block, this.summary.kind[path]));
    this.cache.blocks.charge(block, ids.memory);
    return ids;
  }

  values(block: BlockRef, path: number): ValueBlock {
    const budget = this.cache.blocks;
    const values = (block.values = this.#decoder.values(block, this.summary.kind[path], (grown, bytes) => {
      if (block.values === grown) budget.charge(block, bytes);
    }));
    budget.charge(block, values.memory);
    return values;
  }

  /** Null if it is damaged: the block itself can still answer. */
  synopsis(block: BlockRef): Synopsis | null {
    if (block.synopsisLength === 0) return null;
    try {
      const synopsis = (block.synopsis = this.#decoder.synopsis(block));
      this.cache.blocks.charge(block, 400 + block.synopsisLength);
      return synopsis;
    } catch (error) {
      if (isDamage(error)) return null;
      throw error;
    }
  }

  /** The summary knows where the path starts and how many nodes it has, so a rare path consults few directories. */
  #assemble(path: number): readonly BlockRef[] {
    const total = this.summary.count[path];
    const segments = this.#segments;
    let blocks: BlockRef[] = [];
    let found = 0;
    let lost: { from: number; to: number } | null = null;
    for (let i = segmentIndexAt(segments, this.summary.first[path]); i < segments.length && found < total; i++) {
      const directory = this.#directory(i);
      if (directory === null) {
        (lost ??= { from: segments[i].base, to: 0 }).to = segments[i].end;
        continue;
      }
      const row = directory.find(this.summary.key[path]);
      if (row < 0) continue;
      const more = directory.blocks(row, found);
      if (blocks.length === 0) blocks = more;
      else for (const block of more) blocks.push(block);
      found = more[more.length - 1].start + more[more.length - 1].count;
    }
    if (found === total) return blocks;
    if (found < total && lost !== null) return withHole(blocks, total, lost.from, lost.to);
    throw corrupt(`the summary and the segments disagree about ${this.summary.label(path)}`);
  }

  #directory(index: number): Directory | null {
    const slot = (this.#directories[index] ??= new CacheSlot());
    slot.recentlyUsed = true;
    if (slot.value !== null || this.#lostDirectories.has(index)) return slot.value;
    try {
      const directory = (slot.value = Directory.read(this.#source, this.#segments[index]));
      this.cache.directories.charge(slot, 400 + directory.bytes.length);
      return directory;
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.#lostDirectories.add(index);
      return null;
    }
  }

  #record(segment: SegmentInfo, record: number, length: number): Buffer {
    let slots = this.#packs.get(segment);
    if (slots === undefined) this.#packs.set(segment, (slots = new Array<undefined>(segment.records)));
    const known = slots[record];
    if (known?.value) {
      known.recentlyUsed = true;
      return known.value;
    }
    const bytes = this.#source.read(segment.id, record);
    if (length < bytes.length) {
      const slot = (slots[record] ??= new CacheSlot());
      slot.value = bytes;
      this.cache.packs.charge(slot, 200 + bytes.length);
    }
    return bytes;
  }
}

/**
 * Puts one unreadable block in the place of all nodes between two positions. The summary's count gives its size, so the
 * nodes before and after it keep their true ordinals.
 */
function withHole(blocks: readonly BlockRef[], total: number, from: number, to: number): BlockRef[] {
  const hole = new BlockRef(null);
  const result = [...blocks.filter((b) => b.firstPre < from), hole, ...blocks.filter((b) => b.firstPre >= to)];
  hole.count = result.reduce((missing, block) => missing - block.count, total);
  hole.firstPre = from;
  hole.lastPre = to - 1;
  hole.lastEnd = Number.MAX_SAFE_INTEGER;
  for (let i = 1; i < result.length; i++) result[i].start = result[i - 1].start + result[i - 1].count;
  return result;
}
