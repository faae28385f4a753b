/**
 * A store as files that never change, under a head that a conditional PUT replaces: in S3, on a web server, or in a folder
 * that is meant for one. Readers write nothing, so garbage is kept for a while after the commit that made it.
 */
import { isAddress, isS3, withoutSecrets } from '../../../basics/addresses.js';
import { TwigError } from '../../../errors.js';
import { type Bridge, network } from '../network/bridge.js';
import type { Backend, Checkpoint, Head, Writer, WriteRequest } from '../backend.js';
import { randomTag } from '../format.js';
import { formatHead, HEAD_FILE, type ObjectsHead, parseHead } from './head.js';
import { type ObjectIndex, readIndex } from './object-index.js';
import { RemoteRecords, type SharedObjects } from './records.js';
import { ObjectsWriter, type TaggedHead } from './writer.js';
import { forgetRangesOf } from '../network/remote-pack.js';
import { joined } from '../network/clients/client.js';

export class ObjectsBackend implements Backend {
  readonly place: string;
  readonly #address: string;
  readonly #bridge: Bridge = network();
  #mayCreate: boolean;
  #latest: TaggedHead | undefined;

  constructor(address: string, create: boolean) {
    this.#address = isS3(address) ? address.replace(/\/+$/, '') : address;
    this.place = withoutSecrets(address);
    this.#mayCreate = create && this.#isWritable;
  }

  get #isWritable(): boolean {
    return isS3(this.#address) || !isAddress(this.#address);
  }

  async head(): Promise<Head> {
    return (this.#latest = await this.#fetchHead());
  }

  async read(): Promise<Checkpoint> {
    const { etag: _, ...head } = this.#latest!;
    const records = new RemoteRecords(this.#bridge, this.#address, (await this.#indexOf(head)).packs);
    const shared: SharedObjects = { kind: 'objects', place: this.#address, head };
    return { head, records, shared, close: async () => void (records.isOpen = false) };
  }

  async write(request: WriteRequest): Promise<Writer> {
    if (!this.#isWritable) {
      const message = 'A store on a web server can only be read. Change a copy of it, and publish that.';
      throw new TwigError('STORE_READ_ONLY', message, { file: this.place });
    }
    const head = await this.#fetchHead();
    const writer = new ObjectsWriter(this.#bridge, this.#address, head, await this.#indexOf(head), request);
    await writer.assertConditionsHold();
    return writer;
  }

  async size(): Promise<number> {
    if (!this.#isWritable) return 0;
    return (await this.#bridge.call('list', this.#address, '')).reduce((sum, { bytes }) => sum + bytes, 0);
  }

  async close(): Promise<void> {
    forgetRangesOf(this.#address);
  }

  #indexOf(head: ObjectsHead): Promise<ObjectIndex> {
    return readIndex(this.#bridge, this.#address, head);
  }

  async #fetchHead(): Promise<TaggedHead> {
    const mayCreate = this.#mayCreate;
    this.#mayCreate = false;
    const found = await this.#bridge.call('get', this.#address, HEAD_FILE);
    if (found !== null) return { ...parseHead(Buffer.from(found.bytes).toString(), this.place), etag: found.etag };

    const details = { file: this.place };
    if (!mayCreate) {
      const advice = this.#isWritable
        ? '"twigdb load" makes one.'
        : `The server has no file ${HEAD_FILE} at this address.`;
      throw new TwigError('STORE_NOT_FOUND', `There is no store here. ${advice}`, details);
    }
    // The head sorts before the other files of a store that another has made just now.
    const others = (await this.#bridge.call('list', this.#address, '', 4)).filter(({ name }) => /[^/]$/.test(name));
    if (others.length > 0 && !others.some(({ name }) => name === HEAD_FILE)) {
      throw new TwigError(
        'NOT_A_STORE',
        'This is not a twigdb store, and holds other files. A store needs a place of its own.',
        details,
      );
    }
    if (others.length === 0) {
      const empty = formatHead({ store: randomTag(), commit: 0, root: '-', indexBytes: 0 });
      await this.#bridge.call('put', this.#address, HEAD_FILE, joined([Buffer.from(empty)]), null);
    }
    return this.#fetchHead();
  }
}
