/** Reading the format's primitives: varints (7 bits a byte, low bits first), doubles and counted UTF-8. */
import { corrupt } from '../damage.js';

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Reads a range of bytes, and throws `STORE_CORRUPT` rather than leave it. */
export class ByteReader {
  constructor(
    readonly bytes: Buffer,
    public at: number,
    readonly end: number,
  ) {
    if (at > end || end > bytes.length) throw corrupt('a block lies outside its record');
  }

  get left(): number {
    return this.end - this.at;
  }

  /** Passes over `length` bytes, and returns where they start. */
  skip(length: number): number {
    if (length > this.left) throw corrupt('a block is cut short');
    this.at += length;
    return this.at - length;
  }

  byte(): number {
    return this.bytes[this.skip(1)];
  }

  /** From 0 to 2^31 - 1. */
  varint(): number {
    const first = this.bytes[this.at];
    if (first < 128 && this.at < this.end) {
      this.at++;
      return first;
    }
    return this.#longVarint();
  }

  #longVarint(): number {
    let value = 0;
    for (let shift = 0; this.at < this.end; shift += 7) {
      const byte = this.bytes[this.at++];
      if (shift === 28 && byte > 7) break;
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
    throw corrupt('a number in a block is malformed');
  }

  double(): number {
    return this.bytes.readDoubleLE(this.skip(8));
  }

  string(): string {
    const start = this.skip(this.varint());
    return this.bytes.toString('utf8', start, this.at);
  }
}
