/** One side of a comparison. A long sequence often comes again for row after row, so what is learnt of it is kept. */
import type { Vector } from '../../../vectors/vector.js';
import { holds, type Comparison } from '../../../xquery/operators/compare.js';
import type { HashKey } from '../../../xquery/types/same-key.js';
import type { Run } from '../run.js';
import { extremeAmong, type Comparable, type Domain } from './domains.js';

/** Answers questions about a stretch of values: the first by a scan, and later ones from a hash table or its extremes. */
export class Digest {
  #asked = 0;
  #places: Map<HashKey, number | number[]> | null = null;
  #extremes: Comparable[] | null = null;

  constructor(
    private readonly values: ArrayLike<Comparable>,
    readonly from: number,
    readonly to: number,
    private readonly domain: Domain,
  ) {}

  /** Whether `value operator each` holds for some value here. */
  someHolds(value: Comparable, operator: Comparison): boolean {
    const { values, domain } = this;
    if (this.#asked++ < 2) {
      for (let i = this.from; i < this.to; i++) if (holds(operator, domain.compare(value, values[i]))) return true;
      return false;
    }
    if (operator === 'eq') return this.#placesByValue().has(domain.hash(value));
    for (const extreme of (this.#extremes ??= this.#findExtremes()))
      if (holds(operator, domain.compare(value, extreme))) return true;
    return false;
  }

  /** Where the value stands, counted from 1. */
  positionsOf(value: Comparable): readonly number[] {
    const found = this.#placesByValue().get(this.domain.hash(value)) ?? [];
    return typeof found === 'number' ? [found] : found;
  }

  #placesByValue(): Map<HashKey, number | number[]> {
    if (this.#places) return this.#places;
    const places = new Map<HashKey, number | number[]>();
    for (let i = this.from; i < this.to; i++) {
      const key = this.domain.hash(this.values[i]);
      const earlier = places.get(key);
      const position = i - this.from + 1;
      if (typeof earlier === 'object') earlier.push(position);
      else places.set(key, earlier === undefined ? position : [earlier, position]);
    }
    places.delete(NaN);
    return (this.#places = places);
  }

  /** The least, the greatest, and NaN if there is one. They decide any comparison but equality. */
  #findExtremes(): Comparable[] {
    const { values, from, to, domain } = this;
    const extremes = [true, false].flatMap((least) => extremeAmong(values, from, to, domain, least) ?? []);
    const hasNaN = values instanceof Float64Array && values.subarray(from, to).includes(NaN);
    return hasNaN ? [...extremes, NaN] : extremes;
  }
}

export class Comparand {
  #vector: Vector | null = null;
  #domain: Domain | null = null;
  #values: ArrayLike<Comparable> | null = null;
  /** By the start of the stretch. */
  readonly #digests = new Map<number, Digest>();

  /** The vector's values in the domain, or null. */
  convert(run: Run, vector: Vector, domain: Domain): ArrayLike<Comparable> | null {
    if (vector === this.#vector && domain === this.#domain) return this.#values;
    this.#values = domain.valuesOf(run, vector);
    this.#vector = vector;
    this.#domain = domain;
    if (this.#digests.size > 0) this.#digests.clear();
    return this.#values;
  }

  /** Of a stretch of the values that were converted last. */
  digest(from: number, to: number): Digest {
    let digest = this.#digests.get(from);
    if (digest?.to !== to) this.#digests.set(from, (digest = new Digest(this.#values!, from, to, this.#domain!)));
    return digest;
  }
}
