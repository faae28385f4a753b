/**
 * A decoder is a generator that takes packed bytes from a `Feed`. It yields unpacked bytes, or `MORE` to have the feed
 * filled. So it reads like blocking code, and serves both a whole buffer and a stream.
 */
import { cutOff } from './packing-fault.js';

export const MORE = null;
/** Each buffer is valid until the next is asked for. */
export type Decoding<Result = void> = Generator<Buffer | typeof MORE, Result, void>;

/** Zeros, white space, and the end-of-file mark of DOS, which tapes, mail programs and scripts add. */
const PADDING = [0x00, 0x09, 0x0a, 0x0d, 0x1a, 0x20];

export class Feed {
  /** How many bytes have been taken. */
  position = 0;
  ended = false;
  #buffer = Buffer.alloc(0);
  #start = 0;
  #end = 0;

  /** `format` names the data in messages. */
  constructor(readonly format: string) {}

  /** What has come and is not taken. Like all views of the feed, it is valid until the next `MORE`. */
  get pending(): Buffer {
    return this.#buffer.subarray(this.#start, this.#end);
  }

  append(bytes: Uint8Array): void {
    if (this.#end + bytes.length > this.#buffer.length) {
      const { pending } = this;
      const needed = pending.length + bytes.length;
      if (2 * needed > this.#buffer.length) this.#buffer = Buffer.allocUnsafe(2 * needed);
      this.#end = pending.copy(this.#buffer);
      this.#start = 0;
    }
    this.#buffer.set(bytes, this.#end);
    this.#end += bytes.length;
  }

  /** Waits until so many bytes are pending or the input ends, and tells which. */
  *fill(length: number): Decoding<boolean> {
    while (this.#end - this.#start < length) {
      if (this.ended) return false;
      yield MORE;
    }
    return true;
  }

  *take(length: number): Decoding<Buffer> {
    if (!(yield* this.fill(length))) throw cutOff(this.format);
    const bytes = this.pending.subarray(0, length);
    this.advance(length);
    return bytes;
  }

  /** Whether `mark` comes next, or as much of it as there is before the end. It is not taken. */
  *mayStartWith(mark: string): Decoding<boolean> {
    yield* this.fill(mark.length);
    return mark.startsWith(this.pending.toString('latin1', 0, mark.length));
  }

  advance(length: number): void {
    this.#start += length;
    this.position += length;
  }

  /** Between streams: passes over padding, and tells whether anything follows it. */
  *hasMore(): Decoding<boolean> {
    while (yield* this.fill(1)) {
      const next = this.pending.findIndex((byte) => !PADDING.includes(byte));
      this.advance(next < 0 ? this.#end - this.#start : next);
      if (next >= 0) return true;
    }
    return false;
  }
}
