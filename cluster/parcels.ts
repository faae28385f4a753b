/** Plain data on its way between machines: inside a job if it is small, and otherwise as a file of the store. */
import { deserialize, serialize } from 'node:v8';
import { TwigError } from '../errors.js';
import { randomTag } from '../store/backends/format.js';
import { WORK } from '../store/backends/objects/object-index.js';
import { network } from '../store/backends/network/bridge.js';
import { joined } from '../store/backends/network/clients/client.js';

export type Parcel = { readonly inline: string } | { readonly file: string };

const MOST_INLINE_BYTES = 8 << 10;

/** The parcels of one run. */
export class Parcels {
  readonly #prefix: string;

  constructor(
    private readonly store: string,
    run: string,
  ) {
    this.#prefix = `${WORK}${run}-`;
  }

  /** What `mayHoldXml` never goes into the queue. */
  async wrap(value: unknown, mayHoldXml: boolean): Promise<Parcel> {
    const bytes = serialize(value);
    if (!mayHoldXml && bytes.length <= MOST_INLINE_BYTES) return { inline: bytes.toString('base64') };
    const file = randomTag();
    await network().call('put', this.store, this.#prefix + file, joined([bytes]));
    return { file };
  }

  async unwrap<Value>(parcel: Parcel): Promise<Value> {
    if ('inline' in parcel) return deserialize(Buffer.from(parcel.inline, 'base64')) as Value;
    const found = /^\w+$/.test(parcel.file)
      ? await network().call('get', this.store, this.#prefix + parcel.file)
      : null;
    if (found !== null) return deserialize(found.bytes) as Value;
    const message = 'A file that another machine has written is not in the store. All must use the same S3 server.';
    throw new TwigError('STORE_IO', message, { file: this.store });
  }

  /** It never fails: a compaction frees what is left. */
  async discard(parcel: Parcel): Promise<void> {
    if ('file' in parcel)
      await network()
        .call('delete', this.store, [this.#prefix + parcel.file])
        .catch(() => {});
  }

  async discardAll(): Promise<void> {
    const left = await network()
      .call('list', this.store, this.#prefix)
      .catch(() => []);
    await Promise.all(left.map(({ name }) => this.discard({ file: name.slice(this.#prefix.length) })));
  }
}
