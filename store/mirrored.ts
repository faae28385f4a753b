/**
 * Every document depends on the catalog, the summary, the names and a directory, so these objects hold their n records twice:
 * 0 to n - 1, a spacer, then the spare copies. The spacer ends LevelDB's block, which the copies must not share.
 */

import { encodeRecord } from './codec/codec.js';
import { isDamage, meetsDamage } from './damage.js';
import { type RecordSource, readRecord } from './records.js';

export interface MirroredObject {
  readonly id: number;
  /** Not counting the spacer and the spare copies. */
  readonly records: number;
}

const SPACER_BYTES = 1024;

/** Gives coded records. */
export function mirror(contents: readonly Uint8Array[], compress: boolean): Uint8Array[] {
  const records = contents.map((content) => encodeRecord(content, compress));
  return [...records, encodeRecord(new Uint8Array(SPACER_BYTES), false), ...records];
}

export function readMirrored(source: RecordSource, { id, records }: MirroredObject, record = 0): Buffer {
  try {
    return readRecord(source, id, record);
  } catch (error) {
    if (!isDamage(error)) throw error;
    return readRecord(source, id, records + 1 + record);
  }
}

/** The numbers of the records, of either copy, that are damaged. */
export function damagedRecords(source: RecordSource, { id, records }: MirroredObject): number[] {
  const all = Array.from({ length: 2 * records + 1 }, (_, record) => record);
  return all.filter((record) => record !== records && meetsDamage(() => source.read(id, record)));
}
