/** Reads the records of one commit through the network thread. */
import { corrupt } from '../../damage.js';
import { storeClosed } from '../../failures.js';
import { type Bridge, network } from '../network/bridge.js';
import { RemotePack, type PackPlace } from '../network/remote-pack.js';
import type { RecordAddress, RecordSource, Traffic } from '../../records.js';
import type { ObjectsHead } from './head.js';
import { readIndex } from './object-index.js';

/** What another thread or machine needs to read a commit. */
export interface SharedObjects {
  readonly kind: 'objects';
  readonly place: string;
  readonly head: ObjectsHead;
}

export async function readSharedObjects({ place, head }: SharedObjects): Promise<RemoteRecords> {
  const bridge = network();
  return new RemoteRecords(bridge, place, (await readIndex(bridge, place, head)).packs);
}

export class RemoteRecords implements RecordSource {
  isOpen = true;
  readonly #remote = new Map<number, RemotePack>();

  constructor(
    private readonly bridge: Bridge,
    private readonly place: string,
    private readonly packs: ReadonlyMap<number, PackPlace>,
  ) {}

  read(object: number, record: number): Buffer {
    return this.packOf(object).reader.read(record);
  }

  verify(object: number): void {
    this.packOf(object).reader.verifyTables();
  }

  prefetch(records: readonly RecordAddress[]): void {
    const byObject = new Map<number, number[]>();
    for (const [object, record] of records) {
      if (!byObject.has(object)) byObject.set(object, []);
      byObject.get(object)!.push(record);
    }
    for (const [object, numbers] of byObject) {
      if (this.isOpen && this.packs.has(object)) this.packOf(object).prefetch(numbers);
    }
  }

  traffic(): Traffic {
    return this.bridge.start('traffic', this.place)();
  }

  packOf(object: number): RemotePack {
    if (!this.isOpen) throw storeClosed();
    const pack = this.packs.get(object);
    if (pack === undefined) throw corrupt(`object ${object} is missing`);
    if (!this.#remote.has(object)) this.#remote.set(object, new RemotePack(this.bridge, this.place, pack, object));
    return this.#remote.get(object)!;
  }
}
