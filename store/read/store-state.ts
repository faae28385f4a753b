/**
 * One committed state of a store, shared by its snapshots. It assembles each path's store-wide list of blocks from the
 * groups' directories when the path is first used, and decodes blocks into the cache.
 */
import type { Summary } from '../../summary/summary.js';
import type { SharedCheckpoint } from '../backends/backend.js';
import { decodeRecord } from '../codec/codec.js';
import { corrupt, isDamage, unlessDamaged } from '../damage.js';
import { BlockDecoder } from '../groups/block-decoder.js';
import { BlockRef } from '../groups/block-ref.js';
import { Directory } from '../groups/directory.js';
import { type GroupInfo, groupIndexAt } from '../groups/group.js';
import { type RecordSource, type RecordAddress, type Traffic } from '../records.js';
import type { IdBlock } from '../segments/id-block.js';
import type { Synopsis } from '../segments/synopsis.js';
import type { ValueBlock } from '../segments/value-block.js';
import { CacheSlot, type BlockCache } from './cache.js';
import { PathFamilies } from './path-families.js';
import type { PlaneText } from './plane-text.js';
import { PLANE_BYTES_PER_NODE, type Plane } from './plane.js';

/** In a store that is far away, a path that goes on past the first groups has its entries fetched in growing batches. */
const UNANNOUNCED_GROUPS = 2;
const MOST_ANNOUNCED_GROUPS = 256;

/** Plain data that names a committed state. It is good for as long as a snapshot of that state is held. */
export interface SharedState {
  readonly checkpoint: SharedCheckpoint;
  readonly commit: number;
}

export interface StateParts {
  readonly shared?: SharedState;
  readonly source: RecordSource;
  /** In document order. */
  readonly groups: readonly GroupInfo[];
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
  readonly shared: SharedState | undefined;
  readonly span: number;
  readonly outgrowsCache: boolean;
  /** The positions that the plane covers. Infinity if it is too large for the cache, or if some IDs are damaged. */
  planeSpan: number;
  seeksWithoutPlane = 0;
  /** Made by the first snapshot that needs it. */
  plane: Plane | null = null;
  /** Undefined until a snapshot has tried to read it. */
  planeText: PlaneText | null | undefined;
  readonly #source: RecordSource;
  readonly groups: readonly GroupInfo[];
  readonly #decoder = new BlockDecoder((group, record, length) => this.#record(group, record, length));
  readonly #directories: (CacheSlot<Directory> | undefined)[];
  /** The records with blocks that have been read. */
  readonly #read: Traffic = { requests: 0, bytes: 0 };
  readonly #lostDirectories = new Set<number>();
  /** Records that pack several blocks. */
  readonly #packs = new Map<GroupInfo, Map<number, CacheSlot<Buffer>>>();
  #blocksOfPath: (readonly BlockRef[] | undefined)[] | null = null;

  constructor(parts: StateParts) {
    this.summary = parts.summary;
    this.tree = parts.tree;
    this.cache = parts.cache;
    const bytes = parts.groups.reduce((sum, group) => sum + group.bytes, 0);
    this.cache.fit(bytes);
    this.outgrowsCache = bytes > this.cache.blocks.capacity;
    this.shared = parts.shared;
    this.findDocument = parts.findDocument;
    this.families = new PathFamilies(parts.summary);
    this.#source = parts.source;
    this.groups = parts.groups;
    this.#directories = new Array<undefined>(parts.groups.length);
    const span = (this.span = parts.groups.at(-1)?.end ?? 0);
    this.planeSpan = span * PLANE_BYTES_PER_NODE <= this.cache.blocks.capacity ? span : Infinity;
  }

  blocks(path: number): readonly BlockRef[] {
    this.#blocksOfPath ??= new Array<undefined>(this.summary.size);
    return (this.#blocksOfPath[path] ??= this.#assemble(path));
  }

  get isRemote(): boolean {
    return this.#source.prefetch !== undefined;
  }

  get groupStarts(): number[] {
    return this.groups.map(({ base }) => base);
  }

  get traffic(): Traffic {
    return this.#source.traffic?.() ?? { ...this.#read };
  }

  prefetch(records: readonly RecordAddress[]): void {
    this.#source.prefetch?.(records);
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
    const groups = this.groups;
    let blocks: BlockRef[] = [];
    let found = 0;
    let lost: { from: number; to: number } | null = null;
    const first = groupIndexAt(groups, this.summary.first[path]);
    for (let i = first, announced = first + UNANNOUNCED_GROUPS; i < groups.length && found < total; i++) {
      if (this.isRemote && i === announced) {
        announced += Math.min(i - first, MOST_ANNOUNCED_GROUPS);
        this.#announceEntries(i, Math.min(announced, groups.length), this.summary.key[path]);
      }
      const more = this.#blocksIn(i, this.summary.key[path], found);
      if (more === undefined) (lost ??= { from: groups[i].base, to: 0 }).to = groups[i].end;
      if (!more?.length) continue;
      if (blocks.length === 0) blocks = more;
      else for (const block of more) blocks.push(block);
      found = more[more.length - 1].start + more[more.length - 1].count;
    }
    if (found === total) return blocks;
    if (found < total && lost !== null) return withHole(blocks, total, lost.from, lost.to);
    throw corrupt(`the summary and the segments disagree about ${this.summary.label(path)}`);
  }

  /** Asks for the pages with a path's entries in several groups at once. */
  #announceEntries(from: number, to: number, key: number): void {
    const pages: RecordAddress[] = [];
    for (let index = from; index < to; index++) {
      const directory = this.#directory(index);
      const row = directory?.find(key) ?? -1;
      if (row >= 0) pages.push(directory!.pageOf(row));
    }
    this.prefetch(pages);
  }

  /** Undefined if it is lost. */
  #directory(index: number): Directory | undefined {
    if (this.#lostDirectories.has(index)) return undefined;
    const slot = (this.#directories[index] ??= new CacheSlot());
    slot.recentlyUsed = true;
    const directory = slot.value ?? unlessDamaged(() => new Directory(this.#source, this.groups[index]));
    if (directory === undefined) this.#lostDirectories.add(index);
    else if (slot.value === null) this.cache.directories.charge(slot, (slot.value = directory).memory);
    return directory;
  }

  /** Undefined if the path's entry in the group is lost. */
  #blocksIn(index: number, key: number, start: number): BlockRef[] | undefined {
    const directory = this.#directory(index);
    if (directory === undefined) return undefined;
    const row = directory.find(key);
    return row < 0 ? [] : unlessDamaged(() => directory.blocks(row, start));
  }

  #record(group: GroupInfo, record: number, length: number): Buffer {
    let slots = this.#packs.get(group);
    if (slots === undefined) this.#packs.set(group, (slots = new Map()));
    const known = slots.get(record);
    if (known?.value) {
      known.recentlyUsed = true;
      return known.value;
    }
    const coded = this.#source.read(group.blocks, record);
    this.#read.requests++;
    this.#read.bytes += coded.length;
    const bytes = decodeRecord(coded);
    if (length < bytes.length) {
      const slot = known ?? new CacheSlot<Buffer>();
      slots.set(record, slot);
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
