/** Makes coded records in Snappy's format. A hash table remembers where each few bytes were seen last. */
import { COPY, LITERAL, NEAR_COPY } from './unpack';

// The numbers of ../codec.ts.
export const PLAIN = 0;
const SNAPPY = 1;

/** Copies never leave such a stretch, so a position fits 16 bits. */
const WINDOW: usize = 1 << 16;
const HASH_BITS = 14;
/** So many bytes may be read from a position at which a match is looked for. */
const MARGIN: usize = 16;

const seen = memory.data(2 << HASH_BITS, 16);

export function roomToPack(length: usize): usize {
  return length + length / 6 + 64;
}

/** Writes the coded record, and returns its length. It is plain unless packing saves a sixteenth. */
export function packRecord(from: usize, length: usize, to: usize): usize {
  let out = to;
  let rest = length;
  for (; rest > 127; rest >>>= 7) store<u8>(out++, rest | 128);
  store<u8>(out++, rest);
  for (let done: usize = 0; done < length; done += WINDOW) {
    out = packWindow(from + done, from + min(length, done + WINDOW), out);
  }
  if (out - to < length - length / 16) {
    store<u8>(out, SNAPPY);
    return out - to + 1;
  }
  memory.copy(to, from, length);
  store<u8>(to + length, PLAIN);
  return length + 1;
}

/** Where the table keeps the four bytes at `at`. */
function slotOf(at: usize): usize {
  const hash = load<u32>(at, 0, 1) * 0x9e3779b1;
  return seen + ((hash >>> (32 - HASH_BITS)) << 1);
}

function packWindow(start: usize, end: usize, out: usize): usize {
  memory.fill(seen, 0, 2 << HASH_BITS);
  let written = start;
  // The longer nothing matches, the larger the steps.
  let misses: usize = 64;
  for (let at = start + 1; at + MARGIN <= end;) {
    const slot = slotOf(at);
    let earlier = start + <usize>load<u16>(slot);
    store<u16>(slot, at - start);
    if (load<u32>(earlier, 0, 1) != load<u32>(at, 0, 1)) {
      at += misses++ >>> 6;
      continue;
    }
    // The match may have begun at bytes that were stepped over, or whose slots were taken.
    while (at > written && earlier > start && load<u8>(earlier - 1) == load<u8>(at - 1)) {
      earlier--;
      at--;
    }
    const length = matchLength(earlier, at, end);
    if (at > written) out = writeLiteral(written, at - written, out);
    out = writeCopies(at - earlier, length, out);
    store<u16>(slotOf(at + 1), at + 1 - start);
    written = at += length;
    store<u16>(slotOf(at - 2), at - 2 - start);
    store<u16>(slotOf(at - 1), at - 1 - start);
    misses = 64;
  }
  return written < end ? writeLiteral(written, end - written, out) : out;
}

/** The first four bytes are known to match. */
function matchLength(earlier: usize, at: usize, end: usize): usize {
  let length: usize = 4;
  if (ASC_FEATURE_SIMD) {
    for (; at + length + 16 <= end; length += 16) {
      const unequal = i8x16.bitmask(i8x16.ne(v128.load(earlier + length), v128.load(at + length)));
      if (unequal != 0) return length + ctz(unequal);
    }
  }
  while (at + length < end && load<u8>(earlier + length) == load<u8>(at + length)) length++;
  return length;
}

function writeLiteral(from: usize, length: usize, out: usize): usize {
  if (length <= 60) {
    store<u8>(out++, ((length - 1) << 2) | LITERAL);
  } else {
    // The tag 61 says that two bytes of length follow.
    store<u8>(out, (61 << 2) | LITERAL);
    store<u16>(out, length - 1, 1, 1);
    out += 3;
  }
  if (ASC_FEATURE_SIMD) {
    for (let done: usize = 0; done < length; done += 16) v128.store(out + done, v128.load(from + done));
  } else {
    memory.copy(out, from, length);
  }
  return out + length;
}

function writeCopies(distance: usize, length: usize, out: usize): usize {
  while (length > 64) {
    const piece = min<usize>(64, length - 4);
    out = writeCopy(distance, piece, out);
    length -= piece;
  }
  return writeCopy(distance, length, out);
}

/** Of 4 to 64 bytes. Text takes both forms at random, so the choice is made without a branch. */
function writeCopy(distance: usize, length: usize, out: usize): usize {
  const isNear = i32(length < 12) & i32(distance < 2048);
  const near = (<usize>NEAR_COPY) | ((length - 4) << 2) | ((distance >>> 8) << 5);
  const tag = select<usize>(near, (<usize>COPY) | ((length - 1) << 2), isNear);
  store<u32>(out, tag | (distance << 8), 0, 1);
  return out + 3 - isNear;
}
