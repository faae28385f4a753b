/** A position in bytes that LevelDB wrote, whose numbers take seven bits a byte, lowest first. */
export class VarintReader {
  constructor(
    readonly bytes: Buffer,
    public at = 0,
  ) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  varint(): number {
    for (let value = 0, scale = 1; !this.done; scale *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new RangeError('unfinished number');
  }

  /** Passes a length and that many bytes, and returns the length. */
  skipBytes(): number {
    const length = this.varint();
    this.at += length;
    return length;
  }
}
