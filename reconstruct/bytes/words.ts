/**
 * Unchecked writes that move eight bytes at a time (see `Literal`). Each returns the position after what it wrote,
 * and may overwrite up to `SLACK` bytes beyond that.
 */
import type { Literal } from './literal.js';

export const SLACK = 8;

/** UTF-8 text, and a view of exactly the same bytes. */
export interface ByteSource {
  readonly bytes: Buffer;
  readonly view: DataView;
}

export function putLiteral(target: DataView, at: number, { length, words }: Literal): number {
  target.setFloat64(at, words[0], true);
  for (let done = 8; done < length; done += 8) target.setFloat64(at + done, words[done >> 3], true);
  return at + length;
}

export function putBytes(target: DataView, at: number, { bytes, view }: ByteSource, from: number, to: number): number {
  const length = to - from;
  // The source has no slack, so its last bytes go one by one.
  const inWords = Math.min(length, bytes.length - 7 - from);
  let done = 0;
  for (; done < inWords; done += 8) target.setFloat64(at + done, view.getFloat64(from + done, true), true);
  for (; done < length; done++) target.setUint8(at + done, bytes[from + done]);
  return at + length;
}
