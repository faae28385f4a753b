/** Searching, comparing and copying bytes: 16 at a time with SIMD, else one by one. All may touch `SLACK` past an end. */

export const TAB: u8 = 0x09;
export const LINE_FEED: u8 = 0x0a;
export const CARRIAGE_RETURN: u8 = 0x0d;
export const SPACE: u8 = 0x20;
export const BANG: u8 = 0x21;
export const QUOTE: u8 = 0x22;
export const HASH: u8 = 0x23;
export const AMPERSAND: u8 = 0x26;
export const APOSTROPHE: u8 = 0x27;
export const HYPHEN: u8 = 0x2d;
export const FULL_STOP: u8 = 0x2e;
export const SLASH: u8 = 0x2f;
export const DIGIT_ZERO: u8 = 0x30;
export const COLON: u8 = 0x3a;
export const SEMICOLON: u8 = 0x3b;
export const LESS_THAN: u8 = 0x3c;
export const EQUALS: u8 = 0x3d;
export const GREATER_THAN: u8 = 0x3e;
export const QUESTION_MARK: u8 = 0x3f;
export const LEFT_BRACKET: u8 = 0x5b;
export const RIGHT_BRACKET: u8 = 0x5d;

export function byteAt(address: usize): u8 {
  return load<u8>(address);
}

export function isSpace(byte: u8): bool {
  return byte <= SPACE && (byte == SPACE || byte == LINE_FEED || byte == TAB || byte == CARRIAGE_RETURN);
}

/** All ones in each lane that holds the byte. */
export function lanesOf(vector: v128, byte: u8): v128 {
  return i8x16.eq(vector, i8x16.splat(byte));
}

/** The first place of the byte from `at` on, or `end` or later if there is none before `end`. */
export function find(byte: u8, at: usize, end: usize): usize {
  if (ASC_FEATURE_SIMD) {
    for (; at < end; at += 16) {
      const found = i8x16.bitmask(lanesOf(v128.load(at), byte));
      if (found != 0) return at + ctz(found);
    }
  } else {
    while (at < end && byteAt(at) != byte) at++;
  }
  return at;
}

/** The first place of the two bytes side by side, or `end` or later if they do not lie before `end`. */
export function findPair(first: u8, second: u8, at: usize, end: usize): usize {
  for (at = find(first, at, end); at + 1 < end; at = find(first, at + 1, end)) {
    if (byteAt(at + 1) == second) return at;
  }
  return end;
}

/** The place after the first `-->` or `]]>`, whose repeated byte is given, or 0 if none lies before `end`. */
export function afterCloser(repeated: u8, at: usize, end: usize): usize {
  for (at = findPair(repeated, repeated, at, end); at + 2 < end; at = findPair(repeated, repeated, at + 1, end)) {
    if (byteAt(at + 2) == GREATER_THAN) return at + 3;
  }
  return 0;
}

export function equalBytes(a: usize, b: usize, length: usize): bool {
  if (ASC_FEATURE_SIMD) {
    for (let at: usize = 0; at < length; at += 16) {
      const different = i8x16.bitmask(i8x16.eq(v128.load(a + at), v128.load(b + at))) ^ 0xffff;
      if (different != 0) return at + ctz(different) >= length;
    }
  } else {
    for (let at: usize = 0; at < length; at++) if (byteAt(a + at) != byteAt(b + at)) return false;
  }
  return true;
}

/** The two ranges must be apart. Returns the end of the copy. Most are short, and `memory.copy` is a dear call. */
export function copyBytes(to: usize, from: usize, length: usize): usize {
  if (ASC_FEATURE_SIMD) {
    for (let at: usize = 0; at < length; at += 16) v128.store(to + at, v128.load(from + at));
  } else if (length < 32) {
    for (let at: usize = 0; at < length; at++) store<u8>(to + at, byteAt(from + at));
  } else {
    memory.copy(to, from, length);
  }
  return to + length;
}
