/** One change to a store in objects. There is no lock: writers race, and the one who replaces the head first wins. */
import { TwigError } from '../../../errors.js';
import { type Bridge } from '../network/bridge.js';
import { joined, type Listed } from '../network/clients/client.js';
import { ANY_OBJECT, RemotePack, type PackPlace } from '../network/remote-pack.js';
import type { RecordSource } from '../../records.js';
import { asBuffer } from '../../segments/bytes.js';
import type { Garbage, SharedWriter, Writer, WriteRequest } from '../backend.js';
import { randomTag } from '../format.js';
import { encodePack, PackReader } from '../pack.js';
import { formatHead, HEAD_FILE, type ObjectsHead, parseHead } from './head.js';
import { encodeRoot, type ObjectIndex, OBJECTS, readIndex, WORK } from './object-index.js';
import { RemoteRecords } from './records.js';

export interface TaggedHead extends ObjectsHead {
  readonly etag: string | undefined;
}

/** A smaller object goes into the root file. */
const OWN_FILE_BYTES = 256 << 10;
const UPLOADS_AT_ONCE = 3;
const DAY_MS = 24 * 3600_000;

/** Gives the pack a file under `prefix`, which is that of a change. Any machine may call it. */
export async function uploadPack(
  bridge: Bridge,
  address: string,
  prefix: string,
  pack: Uint8Array,
): Promise<PackPlace> {
  const place = { file: prefix + randomTag(), offset: 0, length: pack.length };
  await bridge.call('put', address, place.file, pack);
  return place;
}

export function packOf(records: readonly Uint8Array[]): Uint8Array {
  return joined(encodePack(ANY_OBJECT, records));
}

export class ObjectsWriter implements Writer {
  readonly compresses = true;
  readonly firstFreeId: number;
  readonly records: RecordSource;
  readonly shared: SharedWriter;
  /** Those of the base commit, and the files written since. */
  readonly #packs: Map<number, PackPlace>;
  readonly #small = new Map<number, Uint8Array>();
  readonly #uploads: Promise<void>[] = [];
  /** Undefined until it is known whether the head has been replaced. */
  #hasCommitted: boolean | undefined = false;
  /** After the commit: the files that it needs or has retired, and those whose time is up. */
  #kept = new Set<string>();
  #expired: string[] = [];

  constructor(
    private readonly bridge: Bridge,
    private readonly address: string,
    readonly head: TaggedHead,
    private readonly base: ObjectIndex,
    private readonly request: WriteRequest,
  ) {
    this.firstFreeId = head.commit + 1;
    this.#packs = new Map(base.packs);
    const remote = new RemoteRecords(bridge, address, this.#packs);
    this.records = {
      read: (object, record) => this.#smallReader(object)?.read(record) ?? remote.read(object, record),
      prefetch: (records) => remote.prefetch(records),
    };
    const prefix = `${OBJECTS}${head.commit}-${randomTag()}-`;
    this.shared = { address, prefix, adopt: (object, pack) => void this.#packs.set(object, pack) };
  }

  /** A server that ignores conditions would let one commit undo another without a word. */
  async assertConditionsHold(): Promise<void> {
    const put = (condition?: string | null): Promise<boolean> =>
      this.bridge.call('put', this.address, `${this.shared.prefix}probe`, new Uint8Array(1), condition);
    await put();
    const refusedBoth = !(await put(null)) && !(await put('"00000000000000000000000000000000"'));
    if (refusedBoth && this.head.etag !== undefined) return;
    await this.close();
    const message =
      'This server ignores If-Match or If-None-Match on a PUT, so two writers could lose a commit. Nothing was changed.';
    throw new TwigError('STORE_IO', `${message} Use a server with conditional writes.`, { file: this.address });
  }

  /** A read of it waits for `settle`. */
  async write(object: number, records: readonly Uint8Array[]): Promise<void> {
    const pack = packOf(records);
    if (pack.length < OWN_FILE_BYTES) return void this.#small.set(object, pack);
    const upload = uploadPack(this.bridge, this.address, this.shared.prefix, pack);
    this.#uploads.push(upload.then((place) => void this.#packs.set(object, place)));
    // A failure is thrown where the upload is awaited.
    this.#uploads.at(-1)!.catch(() => {});
    await this.#uploads.at(-UPLOADS_AT_ONCE);
  }

  async settle(): Promise<void> {
    await Promise.all(this.#uploads);
  }

  async commit(object: number, { live, thorough }: Garbage): Promise<void> {
    await this.settle();
    const packs = new Map<number, PackPlace>();
    const small = new Map<number, Uint8Array>();
    // The newest come first, so the catalog and the summary follow the index.
    for (const id of live.toReversed()) {
      const pack = this.#packs.get(id);
      if (pack === undefined) small.set(id, this.#small.get(id)!);
      // Earlier root files are mostly garbage, so a compaction takes what lives out of them.
      else if (thorough && pack.offset > 0)
        small.set(id, new RemotePack(this.bridge, this.address, pack, id).bytes(0, pack.length));
      else packs.set(id, pack);
    }
    const retired = this.#retire(new Set(Array.from(packs.values(), ({ file }) => file)));
    const root = `${this.shared.prefix}root`;
    this.#kept.add(root);
    const { bytes, indexBytes } = encodeRoot({ packs, retired }, small);
    await this.bridge.call('put', this.address, root, bytes);

    this.request.signal?.throwIfAborted();
    const head = formatHead({ store: randomTag(), commit: object, root: root.slice(OBJECTS.length), indexBytes });
    this.#hasCommitted = undefined;
    const isReplaced = await this.bridge.call(
      'put',
      this.address,
      HEAD_FILE,
      joined([Buffer.from(head)]),
      this.head.etag,
    );
    this.#hasCommitted = isReplaced || (await this.#isInHistory(root));
    if (this.#hasCommitted) return;
    const message = 'Another writer changed the store first. This change was dropped; try it again.';
    throw new TwigError('STORE_LOCKED', message, { file: this.address });
  }

  /** Sorts the files of earlier commits into those that are kept and those that can go. Gives the retired ones. */
  #retire(needed: ReadonlySet<string>): Map<string, number> {
    const retired = new Map(this.base.retired);
    const before = Array.from(this.base.packs.values(), ({ file }) => file);
    for (const file of before) if (!needed.has(file)) retired.set(file, Date.now());
    const grace = this.request.grace ?? DAY_MS;
    this.#expired = [...retired.keys()].filter((file) => Date.now() - retired.get(file)! >= grace);
    for (const file of this.#expired) retired.delete(file);
    this.#kept = new Set([...needed, ...retired.keys()]);
    return retired;
  }

  /** A PUT whose answer was lost is repeated, and then fails its condition although it has done its work. */
  async #isInHistory(root: string): Promise<boolean> {
    const found = await this.bridge.call('get', this.address, HEAD_FILE);
    if (found === null) return false;
    const latest = parseHead(Buffer.from(found.bytes).toString(), this.address);
    const { packs, retired } = await readIndex(this.bridge, this.address, latest);
    const files = [...Array.from(packs.values(), ({ file }) => file), ...retired.keys()];
    return OBJECTS + latest.root === root || files.some((file) => file.startsWith(this.shared.prefix));
  }

  async collect({ thorough, live }: Garbage): Promise<void> {
    try {
      await this.bridge.call('delete', this.address, this.#expired);
      if (!thorough) return;
      // A change that started from an earlier commit than this one can no longer be committed.
      const commit = live[live.length - 1];
      const isOrphan = (file: string): boolean =>
        parseInt(file.slice(OBJECTS.length), 10) < commit && !this.#kept.has(file);
      await this.#deleteAll(OBJECTS, ({ name }) => isOrphan(name));
      await this.#deleteAll(WORK, ({ modified }) => Date.now() - modified > DAY_MS);
    } catch {
      // A later compaction finds what is left.
    }
  }

  /** Frees the files of this change that no commit names: all after a failure, and else those of jobs that ran twice. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#uploads);
    if (this.#hasCommitted === undefined) return;
    const isGarbage = ({ name }: Listed): boolean => !this.#hasCommitted || !this.#kept.has(name);
    await this.#deleteAll(this.shared.prefix, isGarbage).catch(() => {});
  }

  async #deleteAll(prefix: string, isGarbage: (file: Listed) => boolean): Promise<void> {
    const garbage = (await this.bridge.call('list', this.address, prefix)).filter(isGarbage);
    await this.bridge.call(
      'delete',
      this.address,
      garbage.map(({ name }) => name),
    );
  }

  #smallReader(object: number): PackReader | undefined {
    const pack = this.#small.get(object);
    if (pack === undefined) return undefined;
    const read = (offset: number, length: number): Buffer =>
      asBuffer(new Uint8Array(pack.subarray(offset, offset + length)));
    return new PackReader(object, { place: this.address, read, size: () => pack.length }, ANY_OBJECT);
  }
}
