/**
 * Text that is written many times, such as a tag, encoded once.
 *
 * Bytes are moved eight at a time as little-endian doubles. That is exact for UTF-8: the only doubles whose bits an
 * engine may change are NaNs, and those need a byte of 0xF0 or more followed by 0x7F or 0xFF, which UTF-8 never has.
 */
export class Literal {
  /** In bytes. */
  readonly length: number;
  /** The bytes, padded with zeros to whole words. */
  readonly words: number[] = [];

  /** `text` is not empty. */
  constructor(text: string) {
    this.length = Buffer.byteLength(text);
    const padded = Buffer.allocUnsafe((this.length + 7) & ~7);
    padded.fill(0, padded.write(text));
    for (let at = 0; at < padded.length; at += 8) this.words.push(padded.readDoubleLE(at));
  }
}
