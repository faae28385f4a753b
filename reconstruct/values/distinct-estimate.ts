/** HyperLogLog (Flajolet and others, 2007): counts distinct values in 16 KB, with a standard error of 0.8%. */

const INDEX_BITS = 14;
const REGISTERS = 1 << INDEX_BITS;

export class DistinctEstimate {
  /** For each share of the hashes, the longest run of leading zeros, plus one. */
  readonly #ranks = new Uint8Array(REGISTERS);

  add(value: string): void {
    // Two hashes, since 32 bits alone collide too often past a hundred million values.
    let first = 0x811c9dc5;
    let second = value.length;
    for (let at = 0; at < value.length; at++) {
      first = Math.imul(first ^ value.charCodeAt(at), 0x01000193);
      second = Math.imul(second + value.charCodeAt(at), 0x9e3779b1) ^ (second >>> 15);
    }
    const register = mix(first) & (REGISTERS - 1);
    this.#ranks[register] = Math.max(this.#ranks[register], Math.clz32(mix(second)) + 1);
  }

  get count(): number {
    const estimate = (0.7213 * REGISTERS ** 2) / this.#ranks.reduce((sum, rank) => sum + 2 ** -rank, 0);
    const unused = this.#ranks.filter((rank) => rank === 0).length;
    return Math.round(estimate < 2.5 * REGISTERS && unused > 0 ? REGISTERS * Math.log(REGISTERS / unused) : estimate);
  }
}

function mix(hash: number): number {
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}
