/**
 * Reads the records of a store in a folder. A large object is a pack, and a small one is in LevelDB, with a key and a value
 * for each record (../checksum.ts).
 *
 * Ids rise, and a key is written once. So table files do not overlap, and damage cannot bring back an older value.
 * Only keys that a catalog implies are read, so a key that is not found is always damage.
 */
import { PLAIN } from '../../codec/codec.js';
import { corrupt } from '../../damage.js';
import { storeClosed } from '../../failures.js';
import type { RecordSource } from '../../records.js';
import { CHECKSUM_BYTES, checksumOf, recordKey, unseal } from '../checksum.js';
import type { PackReader } from '../pack.js';
import { storageFailure } from './failures.js';
import { PackFiles, type PackHold, packName } from './packs/pack-files.js';
import { patiently } from './patience.js';

/** No record has this number, so its key sorts after all of its object's. */
export const PAST_LAST_RECORD = 0xffffffff;

/** The value lies in `spare` if it fits. */
export function sealRecord(key: Buffer, record: Uint8Array, spare?: Buffer): Buffer {
  const length = record.length + CHECKSUM_BYTES;
  const value = spare && length <= spare.length ? spare.subarray(0, length) : Buffer.allocUnsafe(length);
  value.set(record);
  value.writeUInt32LE(checksumOf(key, record), record.length);
  return value;
}

/** A way to look up keys. Each value starts an `ArrayBuffer` of its own. */
export interface ValueSource {
  readonly isOpen: boolean;
  get(key: Buffer): Buffer | undefined;
}

export class RecordReader implements RecordSource {
  readonly #folder: string;
  readonly #values: ValueSource;
  readonly #packs: PackFiles;
  readonly #lastOfFormat1: number;

  constructor(folder: string, values: ValueSource, hold: PackHold, lastOfFormat1: number) {
    this.#folder = folder;
    this.#values = values;
    this.#packs = new PackFiles(folder, hold);
    this.#lastOfFormat1 = lastOfFormat1;
  }

  /** The record starts an `ArrayBuffer` of its own, and belongs to the caller. */
  read(object: number, record: number): Buffer {
    if (!this.#values.isOpen) throw storeClosed(this.#folder);
    try {
      return this.#packOf(object)?.read(record) ?? this.#readValue(object, record);
    } catch (error) {
      throw storageFailure(this.#folder, error);
    }
  }

  verify(object: number): void {
    this.#packOf(object)?.verifyTables();
  }

  close(): void {
    this.#packs.close();
  }

  #packOf(object: number): PackReader | undefined {
    return object > this.#lastOfFormat1 ? this.#packs.find(object) : undefined;
  }

  #readValue(object: number, record: number): Buffer {
    const value = patiently(() => this.#values.get(recordKey(object, record)));
    const hasFormat1 = object <= this.#lastOfFormat1;
    if (value === undefined) {
      const orFile = hasFormat1 ? '' : `, or the file packs/${packName(object)} is`;
      throw corrupt(`record ${record} of object ${object} is missing${orFile}`, { file: this.#folder });
    }
    const content = unseal(value, object, record, this.#folder);
    if (!hasFormat1) return content;
    // Format 1 has no codec byte, so one takes the place of the checksum.
    value[content.length] = PLAIN;
    return value.subarray(0, content.length + 1);
  }
}
