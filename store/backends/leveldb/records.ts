/**
 * Keys and values. All that a store holds is an *object* (a segment, a summary, a run of names, a catalog),
 * made of numbered records:
 *
 *     key   = object id: u32 BE, record number: u32 BE
 *     value = payload, CRC-32 of key and payload: u32 LE
 *
 * Ids rise, and a key is written once. So table files do not overlap, and damage cannot bring back an older value.
 * Only keys that a catalog implies are read, so a key that is not found is always damage.
 */

import { crc32 } from 'node:zlib';
import { corrupt } from '../../damage.js';
import type { Prefetch, RecordAddress, RecordSource } from '../../segments/segment.js';
import { storeClosed } from '../../failures.js';
import { storageFailure } from './failures.js';
import { patiently } from './patience.js';

export const KEY_BYTES = 8;
const CHECKSUM_BYTES = 4;

/** No record has this number, so its key sorts after all of its object's. */
export const PAST_LAST_RECORD = 0xffffffff;

export function recordKey(object: number, record: number): Buffer {
  const key = Buffer.allocUnsafe(KEY_BYTES);
  key.writeUInt32BE(object, 0);
  key.writeUInt32BE(record, 4);
  return key;
}

/** The value lies in `spare` if it fits. */
export function sealRecord(key: Buffer, payload: Uint8Array, spare?: Buffer): Buffer {
  const length = payload.length + CHECKSUM_BYTES;
  const value = spare && length <= spare.length ? spare.subarray(0, length) : Buffer.allocUnsafe(length);
  value.set(payload);
  value.writeUInt32LE(checksum(key, payload), payload.length);
  return value;
}

function checksum(key: Buffer, payload: Uint8Array): number {
  return payload.length === 0 ? crc32(key) : crc32(payload, crc32(key));
}

/** Each such group goes to one of Node's threads. */
const RECORDS_PER_FETCH = 64;

function slotOf(key: Buffer): string {
  return key.toString('latin1');
}

/** A way to look up keys. Each value starts an `ArrayBuffer` of its own. */
export interface ValueSource {
  readonly isOpen: boolean;
  get(key: Buffer): Buffer | undefined;
  /** On other threads. */
  getMany?(keys: Buffer[]): Promise<(Buffer | undefined)[]>;
}

export class RecordReader implements RecordSource {
  readonly folder: string;
  readonly #values: ValueSource;
  /** For each prefetch that is not dropped, the values that have arrived and not been read, by `slotOf`. */
  readonly #fetched = new Set<Map<string, Buffer | undefined>>();

  constructor(folder: string, values: ValueSource) {
    this.folder = folder;
    this.#values = values;
  }

  /** The checked payload, which starts an `ArrayBuffer` of its own and belongs to the caller. */
  read(object: number, record: number): Buffer {
    if (!this.#values.isOpen) throw storeClosed(this.folder);
    const key = recordKey(object, record);
    let value = this.#takeFetched(key);
    try {
      value ??= patiently(() => this.#values.get(key));
    } catch (error) {
      throw storageFailure(this.folder, error);
    }
    if (value === undefined) throw corrupt(`record ${record} of object ${object} is missing`, { file: this.folder });
    const length = value.length - CHECKSUM_BYTES;
    const payload = value.subarray(0, length);
    if (length < 0 || checksum(key, payload) !== value.readUInt32LE(length)) {
      throw corrupt(`record ${record} of object ${object} fails its checksum`, { file: this.folder });
    }
    return payload;
  }

  prefetch(records: readonly RecordAddress[]): Prefetch {
    const values = new Map<string, Buffer | undefined>();
    this.#fetched.add(values);
    for (let from = 0; from < records.length; from += RECORDS_PER_FETCH) {
      const keys = records.slice(from, from + RECORDS_PER_FETCH).map(([segment, record]) => recordKey(segment, record));
      this.#fetch(keys, values).catch(() => {});
    }
    return { drop: () => void this.#fetched.delete(values) };
  }

  async #fetch(keys: Buffer[], values: Map<string, Buffer | undefined>): Promise<void> {
    const found = await this.#values.getMany?.(keys);
    found?.forEach((value, index) => values.set(slotOf(keys[index]), value));
  }

  #takeFetched(key: Buffer): Buffer | undefined {
    for (const values of this.#fetched) {
      const value = values.get(slotOf(key));
      if (values.delete(slotOf(key))) return value;
    }
    return undefined;
  }
}
