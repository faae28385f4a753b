/** What the network thread does for the others. All arguments and results are plain data. */
import { TwigError } from '../../../errors.js';

import { corrupt } from '../../damage.js';
import type { Traffic } from '../../records.js';

import type { ByteRange, Condition, Fetched, Listed } from './clients/client.js';
import { connect } from './clients/s3.js';
import { Files } from './files.js';

export class Service {
  readonly #places = new Map<string, Files>();

  /** Loads the AWS client, so that its absence shows at once. */
  async prepare(forS3: boolean): Promise<void> {
    if (forS3) await connect();
  }

  async traffic(place: string): Promise<Traffic> {
    return this.#files(place).traffic;
  }

  /** Null if there is no such file. */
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

  /** A part of a file that a commit needs. */
  async getRange(place: string, name: string, range: ByteRange): Promise<Fetched> {
    const files = this.#files(place);
    const fetched = await files.get(name, range);
    if (fetched !== null) return fetched;
    const advice = 'If the store has changed since the query began, run it again. Otherwise restore the file.';
    throw corrupt(`the file ${name} is missing`, { file: files.place }, advice);
  }

  #files(place: string): Files {
    if (!this.#places.has(place)) this.#places.set(place, new Files(place));
    return this.#places.get(place)!;
  }
}
