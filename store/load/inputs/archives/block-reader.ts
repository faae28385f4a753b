/** Reads a stream in pieces of any length. */
export class BlockReader {
  /** How many bytes have been taken. */
  position = 0;
  readonly #blocks: AsyncIterator<Buffer>;
  #block: Buffer = Buffer.alloc(0);
  #at = 0;
  /** The read that is under way. One that has failed stays, so that every later read fails too. */
  #fetching: Promise<boolean> | undefined;

  constructor(blocks: AsyncIterable<Buffer>) {
    this.#blocks = blocks[Symbol.asyncIterator]();
  }

  /** Tells whether there are further bytes, and makes some ready for `take`. */
  async hasMore(): Promise<boolean> {
    while (this.#at === this.#block.length) if (!(await (this.#fetching ??= this.#fetch()))) return false;
    return true;
  }

  async #fetch(): Promise<boolean> {
    const { done, value } = await this.#blocks.next();
    if (done) return false;
    [this.#block, this.#at, this.#fetching] = [value, 0, undefined];
    return true;
  }

  /** Up to `length` of the bytes that are ready. They are valid until the next read. */
  take(length: number): Buffer {
    const bytes = this.#block.subarray(this.#at, this.#at + length);
    this.#at += bytes.length;
    this.position += bytes.length;
    return bytes;
  }

  /** A copy, which is shorter only at the end. */
  async read(length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(length);
    let filled = this.take(length).copy(bytes);
    while (filled < length && (await this.hasMore())) filled += this.take(length - filled).copy(bytes, filled);
    return bytes.subarray(0, filled);
  }

  /** Tells whether the stream reaches so far. */
  async skipTo(position: number): Promise<boolean> {
    while (this.position < position && (await this.hasMore())) this.take(position - this.position);
    return this.position >= position;
  }

  close(): void {
    // Not awaited: a pipe may be blocked in a read that never returns.
    this.#blocks.return?.().catch(() => {});
  }
}
