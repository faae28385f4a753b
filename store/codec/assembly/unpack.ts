/** Unpacks Snappy's literals and copies. */
import { byteAt } from '../../../xml/assembly/bytes';

// The low two bits of a tag.
export const LITERAL = 0;
export const NEAR_COPY = 1;
export const COPY = 2;

/** The little-endian number in the `count` bytes at `at`. */
function numberAt(at: usize, count: usize): usize {
  return load<u32>(at, 0, 1) & (u32.MAX_VALUE >>> (32 - 8 * <u32>count));
}

/**
 * Tells whether the input is sound, and fills the output exactly. Runs move 16 bytes at a time, so input and output each
 * need that much room past their end.
 */
export function unpack(at: usize, end: usize, start: usize, limit: usize): bool {
  let to = start;
  while (at < end) {
    const kind = byteAt(at) & 3;
    const upper = (<usize>byteAt(at++)) >>> 2;
    let length = upper + 1;
    let from: usize;
    if (kind == LITERAL) {
      if (upper >= 60) {
        length = numberAt(at, upper - 59) + 1;
        at += upper - 59;
      }
      if (at > end || length > end - at) return false;
      from = at;
      at += length;
    } else {
      let distance: usize;
      if (kind == NEAR_COPY) {
        length = (upper & 7) + 4;
        distance = ((upper >>> 3) << 8) | (<usize>byteAt(at++));
      } else {
        const count: usize = kind == COPY ? 2 : 4;
        distance = numberAt(at, count);
        at += count;
      }
      if (distance - 1 >= to - start) return false;
      from = to - distance;
    }
    if (length > limit - to) return false;

    let done: usize = 0;
    if (ASC_FEATURE_SIMD) {
      if (kind == LITERAL || to - from >= 16) {
        for (; done < length; done += 16) v128.store(to + done, v128.load(from + done));
      }
    }
    // A copy that overlaps itself repeats its first bytes.
    for (; done < length; done++) store<u8>(to + done, byteAt(from + done));
    to += length;
  }
  return at == end && to == limit;
}
