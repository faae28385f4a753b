/**
 * Packs blocks into records. IDs, values and synopses go to separate streams, so that reading one kind never drags in
 * another. A stream is written end to end, and its records are ranges of it.
 */
import { Region, REGION_BYTES } from '../../../../../xml/assembly/memory';

export const MAX_VARINT_BYTES: usize = 5;

/** Writes into room that the caller has reserved, and returns the address after the number. */
export function writeVarint(at: usize, value: u32): usize {
  for (; value > 127; value >>>= 7) store<u8>(at++, value | 128);
  store<u8>(at, value);
  return at + 1;
}

export function appendVarint(out: Region, value: u32): void {
  out.endAt(writeVarint(out.reserve(MAX_VARINT_BYTES), value));
}

export function appendString(out: Region, start: usize, length: usize): void {
  appendVarint(out, <u32>length);
  memory.copy(out.push(length), start, length);
}

@unmanaged
export class Stream extends Region {
  /** Where the block being written starts. */
  blockStart: usize = 0;
  /** The number of the record that still takes blocks, or 0. */
  openRecord: u32 = 0;
}

/** ../../encoded-segment.ts reads these as 32-bit numbers, in this order. */
@unmanaged
class PackedRecord {
  stream: Stream = ids;
  start: usize = 0;
  end: usize = 0;
}

export const ids = changetype<Stream>(memory.data(offsetof<Stream>()));
export const valueBlocks = changetype<Stream>(memory.data(offsetof<Stream>()));
export const synopses = changetype<Stream>(memory.data(offsetof<Stream>()));
/** From number 1 on, since record 0 is the directory. */
export const records = changetype<Region>(memory.data(REGION_BYTES));
/** The entries of the directory. */
export const entries = changetype<Region>(memory.data(REGION_BYTES));

export function resetRecords(): void {
  resetStream(ids);
  resetStream(valueBlocks);
  resetStream(synopses);
  records.length = entries.length = 0;
}

function resetStream(stream: Stream): void {
  stream.length = stream.blockStart = 0;
  stream.openRecord = 0;
}

/** Takes what the stream has gained as one block, and writes its place into the directory's entries. */
export function placeBlock(stream: Stream, recordBytes: usize): void {
  const start = stream.blockStart;
  const end = stream.length;
  stream.blockStart = end;
  appendVarint(entries, <u32>(end - start));
  if (end == start) return;
  const alone = (end - start) * 2 >= recordBytes;
  const number = stream.openRecord == 0 || alone ? addRecord(stream, start) : stream.openRecord;
  const record = changetype<PackedRecord>(records.start + (number - 1) * offsetof<PackedRecord>());
  record.end = end;
  stream.openRecord = alone || end - record.start >= recordBytes ? 0 : number;
  appendVarint(entries, number);
  appendVarint(entries, <u32>(start - record.start));
}

function addRecord(stream: Stream, start: usize): u32 {
  const record = changetype<PackedRecord>(records.push(offsetof<PackedRecord>()));
  record.stream = stream;
  record.start = start;
  return <u32>(records.length / offsetof<PackedRecord>());
}
