/** Turns an encoding with one byte for each character into UTF-8, by a table. ../single-byte.ts is its other half. */
import { byteAt } from '../../assembly/bytes';
import { allocate } from '../../assembly/memory';

/** For each byte, a 32-bit number: up to three bytes of UTF-8 from the lowest byte up, and their count in the highest. */
const table = memory.data(256 * 4, 4);

export function tableAddress(): usize {
  return table;
}

export function allocateBuffer(size: usize): usize {
  return allocate(size);
}

/** `to` has room for three times the length. `keepsAscii` says that the table does. Returns the new length. */
export function toUtf8(from: usize, length: usize, to: usize, keepsAscii: bool): usize {
  const end = from + length;
  let out = to;
  while (from < end) {
    const stop = min(from + 16, end);
    if (ASC_FEATURE_SIMD) {
      if (keepsAscii && i8x16.bitmask(v128.load(from)) == 0) {
        v128.store(out, v128.load(from));
        out += stop - from;
        from = stop;
      }
    }
    for (; from < stop; from++) {
      const entry = load<u32>(table + <usize>byteAt(from) * 4);
      store<u32>(out, entry, 0, 1);
      out += entry >>> 24;
    }
  }
  return out - to;
}
