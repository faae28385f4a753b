/** Unpacks Snappy's literals and copies. ../snappy.ts is its other half. */
import { byteAt } from '../../../../../xml/assembly/bytes';
import { allocate } from '../../../../../xml/assembly/memory';

const LITERAL = 0;
const NEAR_COPY = 1;
const COPY = 2;

export function allocateBuffer(size: usize): usize {
  return allocate(size);
}

/** The little-endian number in the `count` bytes at `at`. */
function numberAt(at: usize, count: usize): usize {
  return load<u32>(at, 0, 1) & (u32.MAX_VALUE >>> (32 - 8 * <u32>count));
}

/** The input is sound. Runs move 16 bytes at a time, so input and output each need that much room past their end. */
export function unpack(at: usize, end: usize, to: usize): void {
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
      from = at;
      at += length;
    } else if (kind == NEAR_COPY) {
      length = (upper & 7) + 4;
      from = to - (((upper >>> 3) << 8) | (<usize>byteAt(at++)));
    } else {
      const count: usize = kind == COPY ? 2 : 4;
      from = to - numberAt(at, count);
      at += count;
    }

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
}
