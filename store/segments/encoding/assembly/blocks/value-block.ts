/** Collects the values of one block at a time, finds the distinct ones, and writes the block as docs/format.md has it. */
import { copyBytes, equalBytes } from '../../../../../xml/assembly/bytes';
import { allocate, Region } from '../../../../../xml/assembly/memory';
import { Node, NODE_BYTES, values } from '../tree';
import { MAX_VARINT_BYTES, writeVarint } from './parts';

/** A value that collides this often is taken as new. It bounds the time, and only costs a repeated entry. */
const MAX_PROBES = 256;

/** A distinct value. Its bytes stay in `values`. */
@unmanaged
export class Entry {
  start: usize = 0;
  length: usize = 0;
  hash: u32 = 0;
}

export let valueCount = 0;
/** The size of all values. */
export let valueBytes: usize = 0;
export let entryCount = 0;
let entryBytes: usize = 0;
let entryTable: usize = 0;
/** The entry of each value, as u16. */
let codes: usize = 0;
/** Entries plus 1 by hash, with linear probing. */
let slots: usize = 0;
let mask: u32 = 0;

export function setUpValues(blockNodes: i32): void {
  entryTable = allocate(<usize>blockNodes * offsetof<Entry>());
  codes = allocate(blockNodes * 2);
  slots = allocate(slotsFor(blockNodes) * 4);
}

export function entryAt(entry: i32): Entry {
  return changetype<Entry>(entryTable + <usize>entry * offsetof<Entry>());
}

/** A power of two, at least twice the number of values. */
function slotsFor(count: i32): u32 {
  return 2 << (32 - clz(count - 1));
}

/** Takes the values of the nodes that lie from `from` to `to`, as far as they fit. Returns where it stopped. */
export function collectValues(from: usize, to: usize, blockBytes: usize): usize {
  mask = slotsFor(<i32>((to - from) / NODE_BYTES)) - 1;
  memory.fill(slots, 0, (mask + 1) * 4);
  entryCount = 0;
  entryBytes = 0;
  let bytes: usize = 0;
  let code = 0;
  let count = 0;
  let at = from;
  for (; at < to; at += NODE_BYTES) {
    const node = changetype<Node>(at);
    const start = values.start + node.valueStart;
    const length = node.valueLength;
    if (at > from && bytes + length > blockBytes) break;
    bytes += length;
    if (at == from || !holds(entryAt(code), start, length)) code = lookUp(start, length);
    store<u16>(codes + count++ * 2, code);
  }
  valueCount = count;
  valueBytes = bytes;
  return at;
}

function holds(entry: Entry, start: usize, length: usize): bool {
  return entry.length == length && equalBytes(entry.start, start, length);
}

function lookUp(start: usize, length: usize): i32 {
  const hash = hashBytes(start, length);
  let slot = hash & mask;
  for (let probes = 0; probes < MAX_PROBES; probes++, slot = (slot + 1) & mask) {
    const known = load<i32>(slots + slot * 4) - 1;
    if (known < 0) break;
    if (entryAt(known).hash == hash && holds(entryAt(known), start, length)) return known;
  }
  const entry = entryAt(entryCount);
  entry.start = start;
  entry.length = length;
  entry.hash = hash;
  entryBytes += length;
  store<i32>(slots + slot * 4, entryCount + 1);
  return entryCount++;
}

/** Part of the format: it is the hash with which ../../../synopsis.ts probes a filter. */
function hashBytes(at: usize, length: usize): u32 {
  const end = at + length;
  let hash = <u32>length;
  for (; at + 4 <= end; at += 4) {
    hash = (hash ^ load<u32>(at, 0, 1)) * 0x9e3779b1;
    hash ^= hash >>> 15;
  }
  // The up to three bytes that are left, as a big-endian number. A loop would be a branch that is hard to predict.
  const tail = (bswap(load<u32>(at, 0, 1)) >>> 8) >>> (24 - 8 * <u32>(end - at));
  hash = (hash ^ (tail << 8)) * 0x85ebca6b;
  hash = (hash ^ (hash >>> 13)) * 0xc2b2ae35;
  return hash ^ (hash >>> 16);
}

export function writeValues(out: Region): void {
  const count = valueCount;
  let width = entryCount <= 256 ? 1 : 2;
  if (entryCount == 1) width = 0;
  // Each value left out also saves a byte of length.
  const dictionary = valueBytes - entryBytes + <usize>(count - entryCount) > <usize>(count * width);
  const written = dictionary ? entryCount : count;
  let at = out.reserve(<usize>(count + 1) * (2 + MAX_VARINT_BYTES) + (dictionary ? entryBytes : valueBytes));
  at = writeVarint(at, written);
  if (dictionary && width == 1) for (let i = 0; i < count; i++) store<u8>(at++, codeAt(i));
  if (dictionary && width == 2) at = copyBytes(at, codes, count * 2);
  for (let i = 0; i < written; i++) at = writeVarint(at, <u32>entryAt(dictionary ? i : codeAt(i)).length);
  for (let i = 0; i < written; i++) {
    const entry = entryAt(dictionary ? i : codeAt(i));
    at = copyBytes(at, entry.start, entry.length);
  }
  out.endAt(at);
}

function codeAt(value: i32): i32 {
  return load<u16>(codes + value * 2);
}
