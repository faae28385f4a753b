/**
 * The index of one alternative of a join. Its entries are the items of the source, in buckets by their group and the
 * keys of the equalities. Within a bucket they are in the source's order, or sorted by the key of the first inequality.
 */
import { lowerBound, partitionPoint } from '../../../basics/search.js';
import { counting, doubles, ints, takeInts } from '../../../basics/typed-arrays.js';
import { rowOfEachItem } from '../../../vectors/column.js';
import { numberIn, sortByRank } from '../../../vectors/ranks.js';
import type { Column } from '../../../vectors/vector.js';
import { holds, type Comparison } from '../../../xquery/operators/compare.js';
import type { HashKey } from '../../../xquery/types/same-key.js';
import type { Run } from '../run.js';
import { numbersHold } from '../values/compare.js';
import { DOUBLES, extremeAmong, type Comparable, type Domain } from '../values/domains.js';

/** One side of a match: a row of values for each item, or for each tuple. */
export interface Side {
  readonly column: Column;
  readonly values: ArrayLike<Comparable>;
}

export interface IndexedMatch {
  readonly operator: Comparison;
  readonly domain: Domain;
  readonly keys: Side;
}

/** Not a failure: the combinations of several keys of each item outgrow the budget, so there can be no table. */
export class TooManyEntries {}

/** Numbers each distinct pair of an earlier bucket and a value. */
class Buckets {
  size = 0;
  readonly #codes = new Map<HashKey, number>();
  /** Null if there is only one earlier bucket, so that a value's code is its bucket. */
  readonly #pairs: Map<number, number> | null;

  constructor(
    private readonly earlier: number,
    private readonly domain: Domain,
  ) {
    this.#pairs = earlier > 1 ? new Map() : null;
  }

  add(bucket: number, value: Comparable): number {
    const code = numberIn(this.#codes, this.domain.hash(value));
    const added = this.#pairs ? numberIn(this.#pairs, code * this.earlier + bucket) : code;
    if (added === this.size) this.size++;
    return added;
  }

  /** -1 if there is none. */
  find(bucket: number, value: Comparable): number {
    const code = this.#codes.get(this.domain.hash(value));
    if (code === undefined) return -1;
    return this.#pairs ? (this.#pairs.get(code * this.earlier + bucket) ?? -1) : code;
  }
}

/** An inequality holds for some value of a row if it holds for the least, or for the greatest. */
function extremeOfRow({ column, values }: Side, row: number, domain: Domain, least: boolean): Comparable | undefined {
  return extremeAmong(values, column.starts[row], column.ends[row], domain, least);
}

function wantsSmallKeys(operator: Comparison): boolean {
  return operator === 'lt' || operator === 'le';
}

interface Inequality {
  /** Its place among the matches. */
  readonly index: number;
  readonly operator: Comparison;
  readonly domain: Domain;
  /** The one key of each item that decides. */
  readonly keys: readonly (Comparable | undefined)[];
  /** Whether the buckets are in the order of those. */
  readonly sorted: boolean;
}

export class JoinTable {
  /** The item of each entry. */
  readonly owners: Int32Array;
  /** Whether a range of entries has each item once, in the source's order, and all of them match. */
  readonly givesSlices: boolean;
  /** Whether all entries of a range match. Otherwise `passes` must be asked. */
  readonly isExact: boolean;
  readonly #offsets: Int32Array;
  /** The key of each entry, if the entries are sorted by numbers. */
  readonly #numbers: Float64Array | null = null;
  readonly #equalities: { readonly index: number; readonly buckets: Buckets }[] = [];
  readonly #inequalities: Inequality[] = [];
  /** The probes of the inequalities, for the row that was last looked up. */
  readonly #bounds: Comparable[] = [];

  /** `groups` has a row for each group of the source, with its items. */
  constructor(run: Run, groups: Column, matches: readonly IndexedMatch[]) {
    let owners = counting(0, groups.vector.length);
    let bucketOf = rowOfEachItem(groups);
    let size = groups.rows;
    matches.forEach((match, index) => {
      if (match.operator !== 'eq') return this.#addInequality(match, index, groups.vector.length);
      const buckets = new Buckets(size, match.domain);
      [owners, bucketOf] = refine(run, owners, bucketOf, buckets, match.keys);
      size = buckets.size;
      this.#equalities.push({ index, buckets });
    });
    const { order, offsets } = sortByRank(this.#orderOf(owners), bucketOf, size);
    this.owners = takeInts(owners, order);
    this.#offsets = offsets;
    const [first] = this.#inequalities;
    if (first?.domain === DOUBLES)
      this.#numbers = doubles(order.length).map((_, entry) => first.keys[this.owners[entry]] as number);
    this.givesSlices = this.#inequalities.length === 0;
    this.isExact = this.#inequalities.every(({ sorted }) => sorted);
  }

  #addInequality({ operator, domain, keys: side }: IndexedMatch, index: number, items: number): void {
    const keys: (Comparable | undefined)[] = [];
    for (let item = 0; item < items; item++) keys.push(extremeOfRow(side, item, domain, wantsSmallKeys(operator)));
    const [first] = this.#inequalities;
    const sorted =
      !first || (first.domain === domain && keys.every((key, item) => isSameValue(key, first.keys[item], domain)));
    this.#inequalities.push({ index, operator, domain, keys, sorted });
  }

  /** The entries that have a key for each inequality, sorted by that of the first. */
  #orderOf(owners: Int32Array): Int32Array {
    const all = counting(0, owners.length);
    if (this.#inequalities.length === 0) return all;
    const [{ keys, domain }] = this.#inequalities;
    const hasKeys = (entry: number): boolean =>
      this.#inequalities.every((each) => each.keys[owners[entry]] !== undefined);
    const order = all.filter(hasKeys);
    if (domain !== DOUBLES) return order.sort((a, b) => domain.compare(keys[owners[a]]!, keys[owners[b]]!));
    // Numbers sort much faster by themselves, and each entry then finds its rank among them.
    const sorted = doubles(order.length);
    for (let i = 0; i < order.length; i++) sorted[i] = keys[owners[order[i]]] as number;
    sorted.sort();
    const ranks = ints(owners.length);
    for (const entry of order) ranks[entry] = lowerBound(sorted, keys[owners[entry]] as number);
    return sortByRank(order, ranks, sorted.length).order;
  }

  /** Appends the ranges `[from, to)` of the entries that a row of the probes finds in a group. */
  lookUp(probes: readonly Side[], row: number, group: number, ranges: number[]): void {
    const inequalities = this.#inequalities;
    for (let i = 0; i < inequalities.length; i++) {
      const { index, domain, operator } = inequalities[i];
      const bound = extremeOfRow(probes[index], row, domain, !wantsSmallKeys(operator));
      if (bound === undefined) return;
      this.#bounds[i] = bound;
    }
    this.#descend(probes, row, 0, group, ranges);
  }

  #descend(probes: readonly Side[], row: number, level: number, bucket: number, ranges: number[]): void {
    if (level === this.#equalities.length)
      return this.#addRange(this.#offsets[bucket], this.#offsets[bucket + 1], ranges);
    const { index, buckets } = this.#equalities[level];
    const { column, values } = probes[index];
    for (let i = column.starts[row]; i < column.ends[row]; i++) {
      const found = buckets.find(bucket, values[i]);
      if (found >= 0) this.#descend(probes, row, level + 1, found, ranges);
    }
  }

  #addRange(from: number, to: number, ranges: number[]): void {
    for (let i = 0; i < this.#inequalities.length; i++) {
      if (!this.#inequalities[i].sorted) continue;
      const keepsFront = wantsSmallKeys(this.#inequalities[i].operator);
      const cut = this.#cut(i, from, to, keepsFront);
      if (keepsFront) to = cut;
      else from = cut;
    }
    if (from < to) ranges.push(from, to);
  }

  #cut(inequality: number, from: number, to: number, keepsFront: boolean): number {
    const numbers = this.#numbers;
    if (!numbers)
      return partitionPoint(from, to, (entry) => this.#holds(inequality, this.owners[entry]) === keepsFront);
    const { operator } = this.#inequalities[inequality];
    const bound = this.#bounds[inequality] as number;
    const passesEqual = operator === 'le' || operator === 'gt';
    return passesEqual
      ? partitionPoint(from, to, (entry) => numbers[entry] <= bound)
      : lowerBound(numbers, bound, from, to);
  }

  #holds(inequality: number, item: number): boolean {
    const { operator, domain, keys } = this.#inequalities[inequality];
    const [key, bound] = [keys[item]!, this.#bounds[inequality]];
    return domain === DOUBLES
      ? numbersHold(operator, key as number, bound as number)
      : holds(operator, domain.compare(key, bound));
  }

  /** Whether an item in one of the last ranges meets all inequalities. */
  passes(item: number): boolean {
    for (let i = 1; i < this.#inequalities.length; i++) if (!this.#holds(i, item)) return false;
    return true;
  }
}

function isSameValue(a: Comparable | undefined, b: Comparable | undefined, domain: Domain): boolean {
  return a === undefined || b === undefined ? a === b : domain.compare(a, b) === 0;
}

/** Splits each entry into one for each distinct key of its item. */
function refine(
  run: Run,
  owners: Int32Array,
  bucketOf: Int32Array,
  buckets: Buckets,
  keys: Side,
): [Int32Array, Int32Array] {
  const { starts, ends } = keys.column;
  const refinedOwners: number[] = [];
  const refinedBuckets: number[] = [];
  const lastOwner: number[] = [];
  for (let entry = 0; entry < owners.length; entry++) {
    const owner = owners[entry];
    for (let i = starts[owner]; i < ends[owner]; i++) {
      // NaN equals nothing.
      if (keys.values[i] !== keys.values[i]) continue;
      const bucket = buckets.add(bucketOf[entry], keys.values[i]);
      if (bucket < lastOwner.length && lastOwner[bucket] === owner) continue;
      lastOwner[bucket] = owner;
      refinedOwners.push(owner);
      refinedBuckets.push(bucket);
    }
    if (ends[owner] - starts[owner] > 1) {
      const surplus = refinedOwners.length - owners.length - keys.values.length;
      if (run.memory.exceeds(96 * surplus)) throw new TooManyEntries();
    }
  }
  return [new Int32Array(refinedOwners), new Int32Array(refinedBuckets)];
}
