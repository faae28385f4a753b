/** Unpacks Snappy's raw format: the length, then literals and copies of earlier output. */

import { VarintReader } from './varint-reader.js';

/** Short runs are moved as whole words, which may pass their end by this much. */
const SLACK_BYTES = 16;
const LITERAL = 0;

/** Holds the output and, after it, the input, so that one view serves both kinds of run. */
let scratch: Buffer | undefined;

/** `input` has passed its checksum. The result is valid until the next call. */
export function unsnappy(input: Buffer): Buffer {
  const header = new VarintReader(input);
  const length = header.varint();
  const start = length + SLACK_BYTES;
  const end = start + input.length;
  scratch ??= Buffer.allocUnsafeSlow(256 << 10);
  const bytes = end + SLACK_BYTES <= scratch.length ? scratch : Buffer.allocUnsafeSlow(end + SLACK_BYTES);
  bytes.set(input, start);
  unpack(bytes, new DataView(bytes.buffer), start + header.at, end);
  return bytes.subarray(0, length);
}

function unpack(bytes: Uint8Array, words: DataView, at: number, end: number): void {
  for (let to = 0; at < end;) {
    const kind = bytes[at] & 3;
    const upper = bytes[at++] >>> 2;
    let length = upper + 1;
    let from: number;
    if (kind === LITERAL) {
      if (upper >= 60) {
        length = (words.getInt32(at, true) & (-1 >>> (8 * (63 - upper)))) + 1;
        at += upper - 59;
      }
      from = at;
      at += length;
    } else if (kind === 1) {
      length = (upper & 7) + 4;
      from = to - (((upper >>> 3) << 8) | bytes[at++]);
    } else {
      from = to - (kind === 2 ? words.getUint16(at, true) : words.getInt32(at, true));
      at += 2 * (kind - 1);
    }

    if (length > 64) {
      bytes.copyWithin(to, from, from + length);
    } else if (kind === LITERAL || to - from >= 4) {
      for (let done = 0; done < length; done += 8) {
        words.setInt32(to + done, words.getInt32(from + done, true), true);
        words.setInt32(to + done + 4, words.getInt32(from + done + 4, true), true);
      }
    } else {
      // A copy that overlaps itself repeats its first bytes.
      for (let done = 0; done < length; done++) bytes[to + done] = bytes[from + done];
    }
    to += length;
  }
}
