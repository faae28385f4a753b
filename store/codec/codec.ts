/** A coded record is its content, as it is or compressed, and then one byte that names the codec. */
import { corrupt } from '../damage.js';
import { snappy, snappyLength, unsnappy } from './snappy.js';

// assembly/pack.ts has the same numbers.
export const PLAIN = 0;
const SNAPPY = 1;

/** Shorter content is not worth starting the compressor for. */
const SHORTEST_COMPRESSED = 256;

export function encodeRecord(content: Uint8Array, compress: boolean): Uint8Array {
  if (compress && content.length >= SHORTEST_COMPRESSED) return snappy(content);
  const record = Buffer.allocUnsafe(content.length + 1);
  record.set(content);
  record[content.length] = PLAIN;
  return record;
}

export function decodeRecord(record: Buffer): Buffer {
  const body = record.subarray(0, -1);
  const codec = record[body.length];
  if (codec === PLAIN) return body;
  if (codec !== SNAPPY) throw corrupt(`a record has the unknown codec ${codec}`);
  const content = unsnappy(body);
  const copy = Buffer.allocUnsafeSlow(content.length);
  copy.set(content);
  return copy;
}

/** The length of the content, found without unpacking it. */
export function contentLength(record: Buffer): number {
  return record.at(-1) === SNAPPY ? snappyLength(record) : record.length - 1;
}
