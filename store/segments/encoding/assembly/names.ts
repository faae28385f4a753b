/**
 * Interned strings: names, prefixes, namespace URIs, and the texts that a DTD supplies. Equal strings are one object,
 * which never moves, so its address serves as its number, also in JavaScript.
 */
import { equalBytes } from '../../../../xml/assembly/bytes';
import { allocate } from '../../../../xml/assembly/memory';

/** The string's UTF-8 follows the fields. */
@unmanaged
export class Name {
  length: usize = 0;
  hash: u32 = 0;

  // The other fields are the fast path's notes, kept here so that one look-up finds all about a name.
  /** Null until it has been checked as a qualified name. */
  prefix: Name | null = null;
  local: Name | null = null;
  /** As a prefix: the namespace that it is bound to. */
  uri: Name | null = null;
  /** As an attribute: its place in the latest tag that had it, and the number of that tag. */
  attributeIndex: usize = 0;
  seenInTag: u64 = 0;
  /** As an element: its attribute rules, and the number of the DTD that they are from. */
  rulesFrom: usize = 0;
  rulesTo: usize = 0;
  rulesDtd: u32 = 0;
  /** As an entity: its text, what a reference costs, and the number of the DTD that they are from. */
  entityText: Name | null = null;
  entityCost: u32 = 0;
  entityDtd: u32 = 0;

  @inline get bytes(): usize {
    return changetype<usize>(this) + offsetof<Name>();
  }
}

export const EMPTY = changetype<Name>(memory.data(offsetof<Name>(), 8));

/** Names by hash, with linear probing. At least half of the slots are free. */
let slots: usize = 0;
let mask: u32 = 0;
let count: u32 = 0;
let seed: u32 = 0;

/** With a random seed, no document can be written so that its names collide. */
export function setUpNames(randomSeed: u32): void {
  seed = randomSeed;
  mask = 1023;
  slots = allocate((mask + 1) * 4);
}

export function intern(start: usize, length: usize): Name {
  if (length == 0) return EMPTY;
  const hash = hashName(start, length);
  let slot = hash & mask;
  while (true) {
    const name = load<Name | null>(slots + slot * 4);
    if (name == null) return addName(start, length, hash);
    if (name.hash == hash && name.length == length && equalBytes(name.bytes, start, length)) return name;
    slot = (slot + 1) & mask;
  }
}

export function internAscii(text: string): Name {
  const bytes = allocate(text.length);
  for (let i = 0; i < text.length; i++) store<u8>(bytes + i, text.charCodeAt(i));
  return intern(bytes, text.length);
}

function hashName(at: usize, length: usize): u32 {
  let hash = <u64>seed + length;
  for (; length > 8; at += 8, length -= 8) hash = mix(hash ^ load<u64>(at, 0, 1));
  // The shift drops what follows the name.
  return <u32>mix(mix(hash ^ (load<u64>(at, 0, 1) << (64 - 8 * length))));
}

function mix(word: u64): u64 {
  const product = word * (((<u64>0x9e3779b9) << 32) | 0x7f4a7c15);
  return product ^ (product >>> 32);
}

function addName(start: usize, length: usize, hash: u32): Name {
  if (count * 2 > mask) growSlots();
  const name = changetype<Name>(allocate(offsetof<Name>() + length));
  name.length = length;
  name.hash = hash;
  memory.copy(name.bytes, start, length);
  place(name);
  count++;
  return name;
}

function place(name: Name): void {
  let slot = name.hash & mask;
  while (load<usize>(slots + slot * 4) != 0) slot = (slot + 1) & mask;
  store<Name>(slots + slot * 4, name);
}

function growSlots(): void {
  const old = slots;
  const oldSize = mask + 1;
  slots = allocate(oldSize * 2 * 4);
  mask = oldSize * 2 - 1;
  for (let slot: u32 = 0; slot < oldSize; slot++) {
    const name = load<Name | null>(old + slot * 4);
    if (name != null) place(name);
  }
}
