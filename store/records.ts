/**
 * All that a store holds is an *object*: a list of records that is written once, under an id. Sources and sinks pass
 * records in their coded form (codec/codec.ts), so copying one needs no unpacking.
 */
import { decodeRecord } from './codec/codec.js';

export type RecordAddress = readonly [object: number, record: number];

export interface Traffic {
  requests: number;
  bytes: number;
}

export interface RecordSource {
  /** Starts to fetch records, for `read` to find. It never fails: `read` meets any fault again. */
  prefetch?(records: readonly RecordAddress[]): void;
  /** All that has been asked of its server, if it has one. */
  traffic?(): Traffic;
  /** The checked record, which the caller may keep but not change. Throws `STORE_CORRUPT` if it is damaged or missing. */
  read(object: number, record: number): Buffer;
  /** Throws `STORE_CORRUPT` for damage that reading gets around. */
  verify?(object: number): void;
}

export interface RecordSink {
  /** Whether its records are worth compressing. */
  readonly compresses: boolean;
  /**
   * Takes all records of a new object. Objects come in ascending order, each after the last write has settled.
   * The records' memory is used again once the write has settled.
   */
  write(object: number, records: readonly Uint8Array[]): Promise<void>;
}

/** The content of a record. It starts an `ArrayBuffer` of its own. */
export function readRecord(source: RecordSource, object: number, record: number): Buffer {
  return decodeRecord(source.read(object, record));
}
