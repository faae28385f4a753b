/** One query's view of one committed state. It is cheap to make, since directories and blocks belong to the state. */
import type { Summary } from '../../summary/summary.js';
import type { IdAttribute } from '../../xml/report.js';
import { corrupt, isDamage } from '../damage.js';
import type { Traffic } from '../records.js';
import { decodeIdAttributes, mayNeedXml11 } from '../segments/id-attributes.js';
import { BlockAccess, type Reads } from './block-access.js';
import { Navigator } from './navigator.js';
import { PathCursor } from './path-cursor.js';
import { PlaneText } from './plane-text.js';
import { Plane, type IdCursor } from './plane.js';
import type { SharedState, StoreState } from './store-state.js';
import { StoredNode } from './stored-node.js';
import { StringValues } from './string-values.js';
import { readThresholds } from './thresholds.js';

/** Cursors are kept in pages, so that a snapshot of a huge summary pays only for the paths that it uses. */
const PAGE_BITS = 10;
const PAGE_MASK = (1 << PAGE_BITS) - 1;

/** Well below the longest string that V8 allows. */
const LONGEST_TEXT = 2 ** 27;

export class Snapshot {
  readonly summary: Summary;
  /** The `tree` of the store's nodes. */
  readonly tree: number;
  readonly navigator: Navigator;
  /** Null until `usePlane` or `missPlane` has found it worth using. */
  plane: Plane | null = null;
  #allowsPlane = false;
  #values: StringValues | null = null;
  readonly #state: StoreState;
  readonly #access: BlockAccess;
  readonly #pages: ((PathCursor | undefined)[] | undefined)[];
  #declarations: Map<string, readonly IdAttribute[]> | null = null;
  #onRelease: (() => void) | undefined;

  constructor(state: StoreState, onRelease?: () => void) {
    this.summary = state.summary;
    this.tree = state.tree;
    this.navigator = new Navigator(this, state.families);
    this.#state = state;
    this.#access = new BlockAccess(state);
    this.#pages = new Array<undefined>((state.summary.size >> PAGE_BITS) + 1);
    this.#onRelease = onRelease;
  }

  /** What this snapshot has read so far. */
  get reads(): Reads {
    return this.#access;
  }

  /** Switched off, seeks read the blocks that they pass, and synopses rule nothing out. */
  get blockSkipping(): boolean {
    return this.#access.blockSkipping;
  }

  set blockSkipping(on: boolean) {
    this.#access.blockSkipping = on;
  }

  /** The records or, for a store that is far away, the requests and their bytes, since the store was opened. */
  get traffic(): Traffic {
    return this.#state.traffic;
  }

  /** Whether a read may wait for a server. */
  get isRemote(): boolean {
    return this.#state.isRemote;
  }

  /** Where each group starts. */
  get groupStarts(): number[] {
    return this.#state.groupStarts;
  }

  /** Tells that the scan under way ends at this position, so that nothing after it is fetched ahead. */
  set scanEnd(position: number) {
    if (this.#access.readAhead) this.#access.readAhead.limit = position;
  }

  /** Whether a scan of a store that is far away asks for records before it needs them. */
  set readsAhead(on: boolean) {
    this.#access.readsAhead = on;
  }

  /** Whether `missPlane` may turn to the plane. Setting it stops the use of the plane until that is asked for again. */
  set allowsPlane(on: boolean) {
    this.#allowsPlane = on;
    this.plane = null;
  }

  /** The path's shared cursor. Sharing is always right, and is fast while its users stay near each other. */
  cursor(path: number): PathCursor {
    return this.#pages[path >> PAGE_BITS]?.[path & PAGE_MASK] ?? this.#firstCursor(path);
  }

  #firstCursor(path: number): PathCursor {
    const page = (this.#pages[path >> PAGE_BITS] ??= new Array<undefined>(Math.min(this.summary.size, PAGE_MASK + 1)));
    return (page[path & PAGE_MASK] = this.newCursor(path));
  }

  /** The IDs of a path, from the plane if that is in use. */
  ids(path: number): IdCursor {
    return this.plane === null ? this.cursor(path) : this.plane.cursor(path);
  }

  get values(): StringValues {
    return (this.#values ??= new StringValues(this, this.#state.families.valueSources));
  }

  /** The position after its last node. */
  get span(): number {
    return this.#state.span;
  }

  /** Whether the store is larger than the block cache. */
  get outgrowsCache(): boolean {
    return this.#state.outgrowsCache;
  }

  /** With this, another thread can read the same state. Undefined for a store in memory. */
  get shared(): SharedState | undefined {
    return this.#state.shared;
  }

  /** The positions that the plane would cover, or infinity if it cannot be had. */
  get planeSpan(): number {
    return this.#state.planeSpan;
  }

  /** Takes IDs from the plane from now on, and makes it if need be. Null if it cannot be had. */
  usePlane(): Plane | null {
    const state = this.#state;
    if (state.plane || state.planeSpan === Infinity) return (this.plane = state.plane);
    try {
      return (this.plane = state.plane = new Plane(this.summary, state.planeSpan, (path) => this.newCursor(path)));
    } catch (error) {
      if (!isDamage(error)) throw error;
      state.planeSpan = Infinity;
      return null;
    }
  }

  /** Whether the store has so few nodes on each path that the plane is to hold its text. */
  get wantsPlaneText(): boolean {
    return this.planeSpan <= this.summary.size * readThresholds.textNodesPerPath;
  }

  /** Read when first asked for. Null unless the plane is in use, and its text is wanted and can be had. */
  get planeText(): PlaneText | null {
    if (this.plane === null || !this.wantsPlaneText) return null;
    const state = this.#state;
    if (state.planeText === undefined) state.planeText = this.#readText(this.plane);
    return state.planeText;
  }

  #readText(plane: Plane): PlaneText | null {
    // A character takes up to two bytes, and the plane itself takes room too.
    const most = Math.min(
      this.planeSpan * readThresholds.textPerNode,
      this.#state.cache.blocks.capacity / 4,
      LONGEST_TEXT,
    );
    try {
      return PlaneText.read(this.summary, plane, most, (path) => this.newCursor(path));
    } catch (error) {
      if (!isDamage(error)) throw error;
      return null;
    }
  }

  /** Accounts for seeks that the plane would have spared. Once they have cost as much as making it, it is used. */
  missPlane(seeks: number): void {
    if (this.#allowsPlane && (this.#state.seeksWithoutPlane += seeks) > this.#state.planeSpan) this.usePlane();
  }

  newCursor(path: number): PathCursor {
    return new PathCursor(this.#access, path, this.summary.count[path]);
  }

  node(path: number, ordinal: number): StoredNode {
    return new StoredNode(this, path, ordinal);
  }

  /** The document's ordinal on path 0, or -1. */
  findDocument(name: string): number {
    const pre = this.#state.findDocument(name);
    if (pre === undefined) return -1;
    const documents = this.cursor(0);
    const ordinal = documents.seek(pre);
    if (ordinal < documents.count && documents.pre(ordinal) === pre) return ordinal;
    throw corrupt(`the document "${name}" is not where the catalog says`);
  }

  documentName(ordinal: number): string {
    return this.cursor(0).string(ordinal);
  }

  /** The attributes that the document's DTD declared as ID, IDREF or IDREFS. */
  idAttributes(documentOrdinal: number): readonly IdAttribute[] {
    const label = this.cursor(0).prefix(documentOrdinal);
    let declared = (this.#declarations ??= new Map()).get(label);
    if (declared === undefined) this.#declarations.set(label, (declared = decodeIdAttributes(label)));
    return declared;
  }

  /** False if the document is known to have no character that XML 1.0 cannot write. */
  mayNeedXml11(documentOrdinal: number): boolean {
    return mayNeedXml11(this.cursor(0).prefix(documentOrdinal));
  }

  /** Ends the use of the state. Further calls do nothing. */
  release(): void {
    const onRelease = this.#onRelease;
    this.#onRelease = undefined;
    this.#access.dropBlocks();
    onRelease?.();
  }
}
