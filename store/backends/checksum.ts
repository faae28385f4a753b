/** A stored record ends with the CRC-32 of its key and itself, so a sound record in the wrong place is noticed too. */
import { crc32 } from 'node:zlib';
import { corrupt } from '../damage.js';

export const KEY_BYTES = 8;
export const CHECKSUM_BYTES = 4;

/** The object's id and the record's number, each as u32 BE. */
export function recordKey(object: number, record: number): Buffer {
  const key = Buffer.allocUnsafe(KEY_BYTES);
  key.writeUInt32BE(object, 0);
  key.writeUInt32BE(record, 4);
  return key;
}

export function checksumOf(key: Buffer, record: Uint8Array): number {
  return record.length === 0 ? crc32(key) : crc32(record, crc32(key));
}

/** The record in `sealed`, without its checksum. `place` is for the error. */
export function unseal(sealed: Buffer, object: number, record: number, place: string, sealedAs = object): Buffer {
  const length = sealed.length - CHECKSUM_BYTES;
  const content = sealed.subarray(0, length);
  if (length < 0 || checksumOf(recordKey(sealedAs, record), content) !== sealed.readUInt32LE(length)) {
    throw corrupt(`record ${record} of object ${object} fails its checksum`, { file: place });
  }
  return content;
}
