/** What the network thread does for the others. All arguments and results are plain data. */
import { TwigError } from '../../../errors.js';
import { PackReader } from '../pack.js';
import { corrupt } from '../../damage.js';
import type { Traffic } from '../../records.js';
import { asBuffer } from '../../segments/bytes.js';
import type { ByteRange, Condition, Listed } from './clients/client.js';
import { connect } from './clients/s3.js';
import { Files } from './files.js';
import { type Fetcher, RangeCache } from './range-cache.js';

/** Where a pack lies. A file may hold several. */
export interface PackPlace extends ByteRange {
  readonly file: string;
}

/** A pack may be written before its id is known, so all are sealed as this object. Their names tell them apart. */
export const ANY_OBJECT = 0;
const MOST_READERS = 4096;

/** Not a failure: a `PackReader` cannot wait, so it is asked again once these bytes have come. */
class Miss {
  constructor(readonly range: ByteRange) {}
}

export class Service {
  readonly #places = new Map<string, Files>();
  readonly #cache = new RangeCache();
  readonly #readers = new Map<string, PackReader>();

  /** Loads the AWS client, so that its absence shows at once. */
  async prepare(forS3: boolean): Promise<void> {
    if (forS3) await connect();
  }

  async traffic(place: string): Promise<Traffic> {
    return this.#files(place).traffic;
  }

  /** Null if there is no such file. It bypasses the cache. */
  async get(place: string, name: string): Promise<{ bytes: Uint8Array; etag?: string } | null> {
    const fetched = await this.#files(place).get(name, null);
    return fetched && { bytes: new Uint8Array(fetched.bytes), etag: fetched.etag };
  }

  /** A part of an input, which must still have the tag that it was listed with. */
  async getInput(place: string, name: string, etag: string, range: ByteRange): Promise<Uint8Array> {
    const fetched = await this.#files(place).get(name, range);
    const unquoted = (tag: string): string => tag.replaceAll('"', '');
    if (fetched === null || unquoted(fetched.etag ?? etag) !== unquoted(etag)) {
      const message = 'The input was changed or removed during the load. Load it again.';
      throw new TwigError('INPUT_UNREADABLE', message, { file: `${place}/${name}` });
    }
    const start = range.offset - fetched.offset;
    return new Uint8Array(fetched.bytes.subarray(start, start + range.length));
  }

  put(place: string, name: string, bytes: Uint8Array, condition?: Condition): Promise<boolean> {
    return this.#files(place).put(name, bytes, condition);
  }

  list(place: string, prefix: string, enough?: number): Promise<Listed[]> {
    return this.#files(place).list(prefix, enough);
  }

  delete(place: string, names: readonly string[]): Promise<void> {
    return this.#files(place).delete(names);
  }

  async forget(place: string): Promise<void> {
    this.#cache.forget(keyOf(place, ''));
  }

  /** All the bytes of a pack. */
  readPack(place: string, pack: PackPlace): Promise<Uint8Array> {
    return this.#patiently(place, pack, () => this.#peek(place, pack, pack));
  }

  /** `object` is for messages. */
  readRecord(place: string, pack: PackPlace, object: number, record: number): Promise<Uint8Array> {
    return this.#patiently(place, pack, () => this.#readerOf(place, pack, object).read(record));
  }

  verify(place: string, pack: PackPlace, object: number): Promise<void> {
    return this.#patiently(place, pack, () => this.#readerOf(place, pack, object).verifyTables());
  }

  /** With no records, only the start of the pack, which has its table. */
  async prefetch(place: string, pack: PackPlace, object: number, records: readonly number[]): Promise<void> {
    const reader = await this.#patiently(place, pack, () => this.#readerOf(place, pack, object));
    const ranges = records.map((record) => {
      const [offset, length] = reader.rangeOf(record);
      return { offset: pack.offset + offset, length };
    });
    this.#cache.announce(keyOf(place, pack.file), ranges, this.#fetcher(place, pack));
  }

  #files(place: string): Files {
    if (!this.#places.has(place)) this.#places.set(place, new Files(place));
    return this.#places.get(place)!;
  }

  #fetcher(place: string, { file }: PackPlace): Fetcher {
    const files = this.#files(place);
    return async (range) => {
      const fetched = await files.get(file, range);
      if (fetched !== null) return fetched;
      const advice = 'If the store has changed since the query began, run it again. Otherwise restore the file.';
      throw corrupt(`the file ${file} is missing`, { file: files.place }, advice);
    };
  }

  async #patiently<Result>(place: string, pack: PackPlace, read: () => Result): Promise<Result> {
    for (;;) {
      try {
        return read();
      } catch (error) {
        if (!(error instanceof Miss)) throw error;
        await this.#cache.fetch(keyOf(place, pack.file), error.range, this.#fetcher(place, pack));
      }
    }
  }

  /** A copy, which starts an `ArrayBuffer` of its own. */
  #peek(place: string, { file }: PackPlace, range: ByteRange): Buffer {
    const bytes = this.#cache.peek(keyOf(place, file), range);
    if (bytes === undefined) throw new Miss(range);
    return asBuffer(new Uint8Array(bytes));
  }

  #readerOf(place: string, pack: PackPlace, object: number): PackReader {
    const key = `${keyOf(place, pack.file)} ${pack.offset}`;
    let reader = this.#readers.get(key);
    if (reader !== undefined) return reader;
    const read = (offset: number, length: number): Buffer =>
      this.#peek(place, pack, { offset: pack.offset + offset, length: Math.min(length, pack.length - offset) });
    reader = new PackReader(object, { place: this.#files(place).place, read, size: () => pack.length }, ANY_OBJECT);
    if (this.#readers.size >= MOST_READERS) this.#readers.clear();
    this.#readers.set(key, reader);
    return reader;
  }
}

function keyOf(place: string, file: string): string {
  return `${place} ${file}`;
}
