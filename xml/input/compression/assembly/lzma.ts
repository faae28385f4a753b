/** LZMA: literals, and copies from a new distance or from one of the last four. The names are those of its specification. */
import { endsAt, EVEN, input, readBit, readDirect, readReversed, readTree, startRange } from './range-decoder';

/** The state tells what the last few symbols were. Below this one, the last was a literal. */
const AFTER_MATCH: u32 = 7;

/** The model, as offsets of 16-bit probabilities. There are 12 states, and at most 16 position states. */
const IS_MATCH: usize = 0;
const IS_REP: usize = IS_MATCH + 2 * 12 * 16;
const IS_REP_G0: usize = IS_REP + 2 * 12;
const IS_REP_G1: usize = IS_REP_G0 + 2 * 12;
const IS_REP_G2: usize = IS_REP_G1 + 2 * 12;
const IS_REP0_LONG: usize = IS_REP_G2 + 2 * 12;
const SLOTS: usize = IS_REP0_LONG + 2 * 12 * 16;
const NEAR_DISTANCES: usize = SLOTS + 2 * 4 * 64;
const ALIGN: usize = NEAR_DISTANCES + 2 * 128;
/** Two choices, a tree of short and of medium lengths for each position state, and a tree of long ones. */
const LENGTH_BYTES: usize = 2 * (2 + 2 * 16 * 8 + 256);
const MATCH_LENGTHS: usize = ALIGN + 2 * 16;
const REP_LENGTHS: usize = MATCH_LENGTHS + LENGTH_BYTES;
const LITERALS: usize = REP_LENGTHS + LENGTH_BYTES;
const LITERAL_BYTES: usize = 2 * 0x300;
const model = memory.data(<i32>(LITERALS + 16 * LITERAL_BYTES), 8);

let contextBits: u32 = 0;
let literalPositionMask: u32 = 0;
let positionMask: u32 = 0;
let state: u32 = 0;
/** The last four distances, each less one. */
let rep0: u32 = 0;
let rep1: u32 = 0;
let rep2: u32 = 0;
let rep3: u32 = 0;

export function resetModel(lc: u32, lp: u32, pb: u32): void {
  contextBits = lc;
  literalPositionMask = (1 << lp) - 1;
  positionMask = (1 << pb) - 1;
  state = rep0 = rep1 = rep2 = rep3 = 0;
  const end = model + LITERALS + (LITERAL_BYTES << (lc + lp));
  for (let at = model; at < end; at += 2) store<u16>(at, EVEN);
}

/**
 * The window begins at `start`. Returns how many bytes it gave, or -1 if the chunk is invalid. It may write 15 bytes
 * more. A chunk that `isCut` ends before the first symbol that needs a byte it lacks.
 */
export function decodeChunk(
  from: usize,
  packed: usize,
  to: usize,
  unpacked: usize,
  start: usize,
  dictionary: u32,
  isCut: bool,
): i32 {
  const inputEnd = from + packed;
  const end = to + unpacked;
  const first = to;
  if (!startRange(from) && packed > 0) return -1;
  while (to < end) {
    const position = <u32>(to - start);
    const positionState = position & positionMask;
    if (!readBit(model + IS_MATCH + 2 * (16 * state + positionState))) {
      store<u8>(to, readLiteral(to, position));
      if (input > inputEnd) break;
      to++;
      continue;
    }
    const length = readBit(model + IS_REP + 2 * state) ? readRep(positionState) : readMatch(positionState);
    if (input > inputEnd) break;
    if (rep0 >= min(position, dictionary) || <usize>length > end - to) return -1;
    copy(to, rep0 + 1, length);
    to += length;
  }
  const isValid = isCut ? input >= inputEnd : to == end && endsAt(inputEnd);
  return isValid ? <i32>(to - first) : -1;
}

function readLiteral(to: usize, position: u32): u32 {
  const previous: u32 = position > 0 ? load<u8>(to - 1) : 0;
  const context = ((position & literalPositionMask) << contextBits) + (previous >> (8 - contextBits));
  const tree = model + LITERALS + LITERAL_BYTES * context;
  let node: u32 = 1;
  let left: u32 = 8;
  if (state >= AFTER_MATCH) {
    // The byte that would have continued the match guides the bits, until one differs from it.
    const guide = <u32>load<u8>(to - rep0 - 1);
    while (left > 0) {
      const expected = (guide >> --left) & 1;
      const bit = readBit(tree + 2 * (((1 + expected) << 8) + node));
      node = 2 * node + bit;
      if (bit != expected) break;
    }
  }
  state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
  return readTree(tree, node, left);
}

function readLength(coder: usize, positionState: u32): u32 {
  if (!readBit(coder)) return readTree(coder + 4 + 16 * positionState, 1, 3) - 8 + 2;
  if (!readBit(coder + 2)) return readTree(coder + 4 + 16 * (16 + positionState), 1, 3) - 8 + 10;
  return readTree(coder + 4 + 16 * 32, 1, 8) - 256 + 18;
}

/** Returns the length, and leaves the distance in `rep0`. So does `readRep`. */
function readMatch(positionState: u32): u32 {
  state = state < AFTER_MATCH ? 7 : 10;
  rep3 = rep2;
  rep2 = rep1;
  rep1 = rep0;
  const length = readLength(model + MATCH_LENGTHS, positionState);
  const slot = readTree(model + SLOTS + 2 * 64 * min(length - 2, 3), 1, 6) - 64;
  const lowBits = (slot >> 1) - 1;
  const base = (2 | (slot & 1)) << lowBits;
  if (slot < 4) rep0 = slot;
  else if (slot < 14) rep0 = base + readReversed(model + NEAR_DISTANCES + 2 * (base - slot), lowBits);
  else rep0 = base + (readDirect(lowBits - 4) << 4) + readReversed(model + ALIGN, 4);
  return length;
}

function readRep(positionState: u32): u32 {
  if (readBit(model + IS_REP_G0 + 2 * state)) {
    let distance = rep1;
    if (readBit(model + IS_REP_G1 + 2 * state)) {
      distance = rep2;
      if (readBit(model + IS_REP_G2 + 2 * state)) {
        distance = rep3;
        rep3 = rep2;
      }
      rep2 = rep1;
    }
    rep1 = rep0;
    rep0 = distance;
  } else if (!readBit(model + IS_REP0_LONG + 2 * (16 * state + positionState))) {
    state = state < AFTER_MATCH ? 9 : 11;
    return 1;
  }
  state = state < AFTER_MATCH ? 8 : 11;
  return readLength(model + REP_LENGTHS, positionState);
}

function copy(to: usize, distance: usize, length: usize): void {
  const end = to + length;
  if (ASC_FEATURE_SIMD) {
    if (distance >= 16) {
      for (; to < end; to += 16) v128.store(to, v128.load(to - distance));
      return;
    }
  }
  for (; to < end; to++) store<u8>(to, load<u8>(to - distance));
}
