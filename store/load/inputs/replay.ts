/** A stream whose start can be looked at before it is read. */
export class Replay implements AsyncIterable<string | Uint8Array> {
  readonly #source: AsyncIterable<string | Uint8Array>;
  #rest: AsyncIterator<string | Uint8Array> | undefined;
  #bytes: Buffer[] = [];
  #length = 0;
  /** What ended the looking: the end, a failure, or a part that is no bytes. */
  #stop: Promise<IteratorResult<string | Uint8Array>> | undefined;

  constructor(source: AsyncIterable<string | Uint8Array>) {
    this.#source = source;
  }

  /** It has fewer bytes if the stream has no more, or gives strings. A failure is left for the reader. */
  async head(length: number): Promise<Buffer> {
    while (this.#length < length && !this.#stop) {
      const next = this.#next();
      const { value } = await next.catch(() => ({ value: undefined }));
      if (!(value instanceof Uint8Array)) this.#stop = next;
      else this.#length += this.#bytes[this.#bytes.push(Buffer.from(value)) - 1].length;
    }
    return Buffer.concat(this.#bytes, Math.min(length, this.#length));
  }

  async #next(): Promise<IteratorResult<string | Uint8Array>> {
    return (this.#rest ??= this.#source[Symbol.asyncIterator]()).next();
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string | Uint8Array> {
    try {
      yield* this.#bytes.splice(0);
      for (let part = await (this.#stop ?? this.#next()); !part.done; part = await this.#next()) yield part.value;
    } finally {
      await this.#rest?.return?.();
    }
  }
}
