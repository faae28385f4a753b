/**
 * A set of strings that keeps them as UTF-8, outside the heap. For long strings it takes less than half the room of a
 * JavaScript set, hashes four bytes at a time, and keeps alive no block that a string was cut from.
 */

const FIRST_BYTES = 1 << 12;
/** The strings lie in pages, so that growing copies none of them. */
const PAGE_BYTES = 1 << 22;
/** A slot has the hash, the page and the offset of a string's first word. */
const SLOT = 3;

interface Page {
  readonly bytes: Buffer;
  /** Each string is its length in bytes, and then those bytes, filled up with zeros to a whole word. */
  readonly words: Int32Array;
}

export class TextSet {
  /** The memory that it takes. */
  bytes = 0;
  #size = 0;
  /** Pages count from 1 here, and 0 marks a free slot. */
  #slots = new Int32Array(SLOT * 64);
  readonly #pages: Page[] = [];
  /** The first free word of the last page. */
  #tail = 0;

  /** Whether the set lacks the string. If so, and `keep` is set, it has it from now on. */
  isNew(text: string, keep: boolean): boolean {
    const { bytes, words } = this.#pageFor(3 * text.length + 8);
    const start = this.#tail;
    const length = bytes.write(text, 4 * start + 4);
    for (let at = 4 * start + 4 + length; at % 4 !== 0; at++) bytes[at] = 0;
    words[start] = length;
    const end = start + 1 + ((length + 3) >>> 2);
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ words[at], 0x9e3779b1) ^ (hash >>> 15);

    const slots = this.#slots;
    let slot = this.#home(hash);
    for (; slots[slot + 1] !== 0; slot = (slot + SLOT) % slots.length) {
      if (slots[slot] !== hash) continue;
      const other = this.#pages[slots[slot + 1] - 1].words;
      let at = start;
      for (let from = slots[slot + 2]; at < end && words[at] === other[from++];) at++;
      if (at === end) return false;
    }
    if (!keep) return true;
    slots[slot] = hash;
    slots[slot + 1] = this.#pages.length;
    slots[slot + 2] = start;
    this.#tail = end;
    this.bytes += 4 * (end - start) + 12 * SLOT;
    if (++this.#size * 2 * SLOT > slots.length) this.#grow();
    return true;
  }

  #home(hash: number): number {
    const mixed = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    return SLOT * ((mixed ^ (mixed >>> 13)) & (this.#slots.length / SLOT - 1));
  }

  #pageFor(room: number): Page {
    const last = this.#pages.at(-1);
    if (last && 4 * this.#tail + room <= last.bytes.length) return last;
    const size = Math.max(room, Math.min(PAGE_BYTES, FIRST_BYTES + this.bytes));
    const words = new Int32Array(Math.ceil(size / 4));
    if (this.#tail === 0) this.#pages.pop();
    this.#pages.push({ words, bytes: Buffer.from(words.buffer) });
    this.#tail = 0;
    return this.#pages[this.#pages.length - 1];
  }

  #grow(): void {
    const old = this.#slots;
    const slots = (this.#slots = new Int32Array(2 * old.length));
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 1] === 0) continue;
      let slot = this.#home(old[from]);
      while (slots[slot + 1] !== 0) slot = (slot + SLOT) % slots.length;
      for (let field = 0; field < SLOT; field++) slots[slot + field] = old[from + field];
    }
  }
}
