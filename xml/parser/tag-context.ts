/** Tells whether an offset is in text, in a tag or in an attribute value. It only moves forward, so it is linear. */

const LESS_THAN = 60;
const GREATER_THAN = 62;
const QUOTE = 34;
const APOSTROPHE = 39;

export class TagContext {
  #offset = 0;
  #inTag = false;
  #quote = 0;

  /** `offset` is known to be in text. Call this after each comment, CDATA section and processing instruction. */
  resumeAt(offset: number): void {
    this.#offset = offset;
    this.#inTag = false;
    this.#quote = 0;
  }

  at(text: string, offset: number): 'text' | 'tag' | 'value' {
    for (; this.#offset < offset; this.#offset++) {
      const code = text.charCodeAt(this.#offset);
      if (this.#quote !== 0) {
        if (code === this.#quote) this.#quote = 0;
      } else if (!this.#inTag) this.#inTag = code === LESS_THAN;
      else if (code === GREATER_THAN) this.#inTag = false;
      else if (code === QUOTE || code === APOSTROPHE) this.#quote = code;
    }
    return this.#quote !== 0 ? 'value' : this.#inTag ? 'tag' : 'text';
  }
}
