/** Reads the records of one commit through the network thread. */
import { corrupt } from '../../damage.js';
import { storeClosed } from '../../failures.js';
import { type Bridge, network } from '../network/bridge.js';
import type { PackPlace } from '../network/service.js';
import type { RecordAddress, RecordSource, Traffic } from '../../records.js';
import { asBuffer } from '../../segments/bytes.js';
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

  constructor(
    private readonly bridge: Bridge,
    private readonly place: string,
    private readonly packs: ReadonlyMap<number, PackPlace>,
  ) {}

  read(object: number, record: number): Buffer {
    return asBuffer(this.bridge.callAndBlock('readRecord', this.place, this.#packOf(object), object, record));
  }

  verify(object: number): void {
    this.bridge.callAndBlock('verify', this.place, this.#packOf(object), object);
  }

  prefetch(records: readonly RecordAddress[]): void {
    const byObject = new Map<number, number[]>();
    for (const [object, record] of records) {
      if (!byObject.has(object)) byObject.set(object, []);
      byObject.get(object)!.push(record);
    }
    for (const [object, numbers] of byObject) {
      const pack = this.packs.get(object);
      if (pack && this.isOpen) this.bridge.tell('prefetch', this.place, pack, object, numbers);
    }
  }

  traffic(): Traffic {
    return this.bridge.callAndBlock('traffic', this.place);
  }

  #packOf(object: number): PackPlace {
    if (!this.isOpen) throw storeClosed();
    const pack = this.packs.get(object);
    if (pack === undefined) throw corrupt(`object ${object} is missing`);
    return pack;
  }
}
