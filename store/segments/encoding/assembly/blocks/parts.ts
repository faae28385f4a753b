/** Collects the parts of a segment's blocks end to end, and the table that describes them (../../../block-table.ts). */
import { Region, REGION_BYTES } from '../../../../../xml/assembly/memory';
import { packRecord, PLAIN, roomToPack } from '../../../../codec/assembly/pack';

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

export const rows = changetype<Region>(memory.data(REGION_BYTES));
export const parts = changetype<Region>(memory.data(REGION_BYTES));
/** The part that is being written. */
export const draft = changetype<Region>(memory.data(REGION_BYTES));

let ownRecordBytes: usize = 0;
let compresses: bool = false;

export function setUpParts(ownRecord: usize, compress: bool): void {
  ownRecordBytes = ownRecord;
  compresses = compress;
}

export function resetParts(): void {
  rows.length = parts.length = draft.length = 0;
}

export function addField(value: i32): void {
  store<i32>(rows.push(4), value);
}

/** Moves the draft to the parts, and adds its three fields to the row. */
export function addPart(): void {
  const length = draft.length;
  const isOwnRecord = length >= ownRecordBytes;
  const to = parts.reserve(roomToPack(length));
  let stored = length;
  if (isOwnRecord && compresses) {
    stored = packRecord(draft.start, length, to);
  } else {
    memory.copy(to, draft.start, length);
    if (isOwnRecord) store<u8>(to + stored++, PLAIN);
  }
  addField(<i32>parts.length);
  addField(<i32>length);
  addField(isOwnRecord ? <i32>stored : 0);
  parts.length += stored;
  draft.length = 0;
}
