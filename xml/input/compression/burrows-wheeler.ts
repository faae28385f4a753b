/**
 * Undoes the Burrows-Wheeler transform. Each sorted byte is linked to the one that follows it in the text, and following
 * those links misses the processor's cache at every step. So the chain is cut at every 1,024th place, and several
 * stretches are followed side by side, whose misses overlap. The stretches are then put in order.
 */
const LANES = 8;
const STRETCH_BITS = 10;
const PLACE_MASK = (1 << STRETCH_BITS) - 1;

export class BurrowsWheeler {
  /** The caller puts the sorted bytes here. Above its 8 bits, each then gets the index of its follower. */
  readonly links: Int32Array;
  /** How often each byte occurs, which the caller fills in too. */
  readonly counts = new Int32Array(256);
  /** The text, and after it the bytes of each lane. */
  readonly #bytes: Uint8Array;
  /** By stretch: where its bytes are, and the stretch that follows. */
  readonly #starts: Int32Array;
  readonly #ends: Int32Array;
  readonly #followers: Int32Array;

  constructor(maxLength: number) {
    this.links = new Int32Array(maxLength);
    this.#bytes = new Uint8Array((1 + LANES) * maxLength);
    [this.#starts, this.#ends, this.#followers] = [0, 1, 2].map(() => new Int32Array((maxLength >> STRETCH_BITS) + 1));
  }

  /** The text is valid until the next call. */
  invert(length: number, origin: number): Uint8Array {
    this.#link(length);
    const first = this.links[origin] >>> 8;
    this.#follow(length, first & PLACE_MASK);
    const bytes = this.#bytes;
    // The chain of a periodic text is one period long, and is gone round.
    for (let at = 0, stretch = first >> STRETCH_BITS; at < length; stretch = this.#followers[stretch]) {
      const start = this.#starts[stretch];
      const size = Math.min(this.#ends[stretch] - start, length - at);
      bytes.copyWithin(at, start, start + size);
      at += size;
    }
    return bytes.subarray(0, length);
  }

  #link(length: number): void {
    const { links, counts: starts } = this;
    for (let byte = 0, sum = 0; byte < 256; byte++) {
      sum += starts[byte];
      starts[byte] = sum - starts[byte];
    }
    for (let i = 0; i < length; i++) links[starts[links[i] & 255]++] |= i << 8;
  }

  /** A stretch starts at each index whose low bits are `place`. */
  #follow(length: number, place: number): void {
    const { links } = this;
    const bytes = this.#bytes;
    const stretches = ((length - 1 - place) >> STRETCH_BITS) + 1;
    let lanes = Math.min(LANES, stretches);
    const stretchOf = new Int32Array(lanes).map((_, lane) => lane);
    const indexOf = stretchOf.map((stretch) => (stretch << STRETCH_BITS) | place);
    const endOf = stretchOf.map((lane) => (1 + lane) * length);
    this.#starts.set(endOf);
    for (let begun = lanes; lanes > 0;) {
      for (let lane = 0; lane < lanes; lane++) {
        const link = links[indexOf[lane]];
        bytes[endOf[lane]++] = link;
        indexOf[lane] = link >> 8;
        if (((link >> 8) & PLACE_MASK) !== place) continue;
        this.#ends[stretchOf[lane]] = endOf[lane];
        this.#followers[stretchOf[lane]] = link >> (8 + STRETCH_BITS);
        if (begun < stretches) {
          this.#starts[begun] = endOf[lane];
          indexOf[lane] = (begun << STRETCH_BITS) | place;
          stretchOf[lane] = begun++;
        } else {
          // The last lane takes the place of this one.
          stretchOf[lane] = stretchOf[--lanes];
          indexOf[lane] = indexOf[lanes];
          endOf[lane] = endOf[lanes];
        }
      }
    }
  }
}
