/** Reads a pack that is far away, through this thread's cache of ranges. */
import { withoutSecrets } from '../../../basics/addresses.js';
import { asBuffer } from '../../segments/bytes.js';
import { PackReader } from '../pack.js';
import type { Bridge } from './bridge.js';
import type { ByteRange } from './clients/client.js';
import { type Fetcher, LEAST_REQUEST_BYTES, RangeCache } from './range-cache.js';

/** Where a pack lies. A file may hold several. */
export interface PackPlace extends ByteRange {
  readonly file: string;
}

/** A pack may be written before its id is known, so all are sealed as this object. Their names tell them apart. */
export const ANY_OBJECT = 0;

let cache: RangeCache | undefined;

export function forgetRangesOf(place: string): void {
  cache?.forget(`${place} `);
}

export class RemotePack {
  readonly #cache = (cache ??= new RangeCache());
  readonly #key: string;
  readonly #fetcher: Fetcher = (range) => this.bridge.start('getRange', this.place, this.pack.file, range);
  #reader: PackReader | undefined;

  /** `object` is for messages. */
  constructor(
    private readonly bridge: Bridge,
    private readonly place: string,
    private readonly pack: PackPlace,
    private readonly object: number,
  ) {
    this.#key = `${place} ${pack.file}`;
  }

  /** Its calls block until their bytes have come. */
  get reader(): PackReader {
    const { length: size } = this.pack;
    const read = (offset: number, length: number): Buffer => this.bytes(offset, Math.min(length, size - offset));
    const place = withoutSecrets(this.place);
    return (this.#reader ??= new PackReader(this.object, { place, read, size: () => size }, ANY_OBJECT));
  }

  /** A copy, which starts an `ArrayBuffer` of its own. */
  bytes(offset: number, length: number): Buffer {
    const range = { offset: this.pack.offset + offset, length };
    return asBuffer(new Uint8Array(this.#cache.read(this.#key, range, this.#fetcher)));
  }

  /** Fetches all of it, and some of what follows, without blocking. */
  async load(): Promise<void> {
    const range = { offset: this.pack.offset, length: this.pack.length + LEAST_REQUEST_BYTES };
    const fetched = await this.bridge.call('getRange', this.place, this.pack.file, range);
    this.#cache.announce(this.#key, [range], () => () => fetched);
  }

  /** Until its table has been read, it can only fetch its start, which has that table and the pages of entries. */
  prefetch(records: readonly number[]): void {
    const { offset: base, length: size } = this.pack;
    const reader = this.#reader;
    const ranges = reader
      ? records.filter((record) => record < reader.records).map((record) => reader.rangeOf(record))
      : [[0, Math.min(size, LEAST_REQUEST_BYTES)]];
    this.#cache.announce(
      this.#key,
      ranges.map(([offset, length]) => ({ offset: base + offset, length })),
      this.#fetcher,
    );
  }
}
