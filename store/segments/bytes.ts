/** Reading and writing the format's primitives: varints (7 bits a byte, low bits first), doubles and counted UTF-8. */
import { corrupt } from './segment.js';

/** Below this length a loop copies faster than a call into the runtime. */
const SHORT_COPY = 96;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A growing buffer. `byte`, `varint` and `copy` write into room that the caller has reserved. */
export class ByteWriter {
  bytes: Buffer;
  view: DataView;
  length = 0;

  constructor(capacity = 1024) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = viewOf(this.bytes);
  }

  reserve(room: number): void {
    if (this.length + room > this.bytes.length) this.#grow(room);
  }

  #grow(room: number): void {
    const grown = Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 2, this.length + room + 65_536));
    this.bytes.copy(grown, 0, 0, this.length);
    this.bytes = grown;
    this.view = viewOf(grown);
  }

  byte(value: number): void {
    this.bytes[this.length++] = value;
  }

  /** Takes up to 5 bytes. */
  varint(value: number): void {
    const bytes = this.bytes;
    let at = this.length;
    for (; value > 127; value >>>= 7) bytes[at++] = value | 128;
    bytes[at] = value;
    this.length = at + 1;
  }

  double(value: number): void {
    this.reserve(8);
    this.view.setFloat64(this.length, value, true);
    this.length += 8;
  }

  copy(source: { readonly view: DataView }, start: number, end: number): void {
    let at = this.length;
    this.length += end - start;
    if (end - start >= SHORT_COPY) {
      this.bytes.set(new Uint8Array(source.view.buffer, source.view.byteOffset + start, end - start), at);
      return;
    }
    const from = source.view;
    const to = this.view;
    for (; start + 4 <= end; start += 4, at += 4) to.setInt32(at, from.getInt32(start, true), true);
    for (; start < end; start++, at++) to.setUint8(at, from.getUint8(start));
  }

  /** The text's UTF-8, with no length before it. */
  utf8(text: string): void {
    const units = text.length;
    if (units > 24) {
      this.reserve(units > 65_536 ? Buffer.byteLength(text) : units * 3);
      this.length += this.bytes.write(text, this.length);
      return;
    }
    this.reserve(units * 3);
    const bytes = this.bytes;
    let at = this.length;
    for (let i = 0; i < units; i++) {
      const unit = text.charCodeAt(i);
      if (unit < 0x80) {
        bytes[at++] = unit;
      } else if (unit < 0x800) {
        bytes[at++] = 0xc0 | (unit >> 6);
        bytes[at++] = 0x80 | (unit & 63);
      } else if (unit < 0xd800 || unit > 0xdfff) {
        bytes[at++] = 0xe0 | (unit >> 12);
        bytes[at++] = 0x80 | ((unit >> 6) & 63);
        bytes[at++] = 0x80 | (unit & 63);
      } else {
        at = this.length + bytes.write(text, this.length);
        break;
      }
    }
    this.length = at;
  }

  string(text: string): void {
    this.reserve(5);
    this.varint(Buffer.byteLength(text));
    this.utf8(text);
  }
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
