/** The two sides of a planned join: a hash table for equality, and sorted keys to search for an inequality. */
import type { Column, Vector } from '../../../reconstruct/vector.js';
import { Atomic } from '../../../xquery/model/item.js';
import { compareCodepoints } from '../../../xquery/operators/collation.js';
import { compareOrder, type Comparison } from '../../../xquery/operators/compare.js';
import { equalityKey, type HashKey } from '../../../xquery/operators/keys.js';
import { XS_DECIMAL, XS_STRING, type AtomicType } from '../../../xquery/types/atomic-type.js';
import { ints } from '../../batches/arrays.js';
import { itemsOf } from '../../batches/items.js';
import type { Run } from '../../run.js';
import { numbersOf, numberSyntax, stringsOf } from '../values/atomize.js';
import { commonDomain, type ComparisonKind } from '../values/compare.js';
import { sortByRank } from './tuple-buffer.js';

/** Finds the keys that match a probe. They are the entries `from` up to `to` of `owners`, which names their items. */
export interface Matcher {
  readonly owners: Int32Array;
  from: number;
  to: number;
  /** Takes an index into the probes. */
  find(probe: number): void;
}

type Value = string | number | Atomic;

/** Types whose values all compare with each other, in one total order, as this type. */
function orderedAs({ type }: Atomic): AtomicType | null {
  if (type.textual) return XS_STRING;
  if (type.family === 'integer' || type.family === 'decimal') return XS_DECIMAL;
  return ['date', 'dateTime', 'time', 'boolean', 'dayTimeDuration', 'yearMonthDuration'].includes(type.family)
    ? type
    : null;
}

/** The keys of a sequence's items. It builds an index for each domain that probes come in. */
export class JoinIndex {
  readonly #indexes = new Map<string, ((probes: ArrayLike<Value>) => Matcher) | null>();

  /** `keys` is dense, with a row for each item. */
  constructor(
    private readonly run: Run,
    private readonly kind: ComparisonKind,
    readonly items: Vector,
    readonly keys: Column,
  ) {}

  /** Null if keys and probes are not all comparable in one way. Then the rules must be applied pair by pair. */
  matcher(probes: Vector): Matcher | null {
    const domain = commonDomain(this.run, this.kind, this.keys.vector, probes) ?? this.#typedDomain(probes);
    const values = domain === null ? null : this.#values(probes, domain);
    if (domain === null || !values) return null;
    if (!this.#indexes.has(domain)) this.#indexes.set(domain, this.#build(domain));
    return this.#indexes.get(domain)?.(values) ?? null;
  }

  #typedDomain(probes: Vector): string | null {
    const [first] = itemsOf(this.run.snapshot, probes, 0, 1);
    return this.kind.rules !== 'xpath1' && first instanceof Atomic ? (orderedAs(first)?.name ?? null) : null;
  }

  #values(vector: Vector, domain: string): ArrayLike<Value> | null {
    const { run } = this;
    if (domain === 'string') return stringsOf(run, vector);
    if (domain === 'double') return numbersOf(run, vector, numberSyntax(this.kind.rules === 'xpath1'));
    const items = itemsOf(run.snapshot, vector, 0, vector.length);
    return items.every((item) => item instanceof Atomic && orderedAs(item)?.name === domain)
      ? (items as Atomic[])
      : null;
  }

  #build(domain: string): ((probes: ArrayLike<Value>) => Matcher) | null {
    const values = this.#values(this.keys.vector, domain);
    if (!values) return null;
    const { rows, starts, ends } = this.keys;
    const owners = ints(values.length);
    for (let row = 0; row < rows; row++) for (let key = starts[row]; key < ends[row]; key++) owners[key] = row;
    const { defaultCollation, implicitTimezone } = this.run.context;
    if (this.kind.operator === 'eq') {
      const hash = (value: Value): HashKey =>
        value instanceof Atomic ? equalityKey(value, defaultCollation, implicitTimezone) : value;
      return hashTable(values, owners, hash);
    }
    const compare =
      domain === 'double'
        ? (a: Value, b: Value): number => (a < b ? -1 : a > b ? 1 : 0)
        : domain === 'string'
          ? (a: Value, b: Value): number => compareCodepoints(a as string, b as string)
          : (a: Value, b: Value): number => compareOrder(a as Atomic, b as Atomic, defaultCollation, implicitTimezone);
    return sortedKeys(values, owners, this.kind.operator, compare);
  }
}

function hashTable(
  values: ArrayLike<Value>,
  ownerOf: Int32Array,
  hash: (value: Value) => HashKey,
): (probes: ArrayLike<Value>) => Matcher {
  const table = new Map<HashKey, number>();
  const buckets = ints(values.length);
  const keys = ints(values.length);
  for (let key = 0; key < values.length; key++) {
    const hashed = hash(values[key]);
    buckets[key] = table.get(hashed) ?? table.set(hashed, table.size).size - 1;
    keys[key] = key;
  }
  const { order, offsets } = sortByRank(keys, buckets, table.size);
  const owners = order.map((key) => ownerOf[key]);
  table.delete(NaN);
  return (probes) => ({
    owners,
    from: 0,
    to: 0,
    find(probe) {
      const bucket = table.get(hash(probes[probe]));
      this.from = bucket === undefined ? 0 : offsets[bucket];
      this.to = bucket === undefined ? 0 : offsets[bucket + 1];
    },
  });
}

function sortedKeys(
  values: ArrayLike<Value>,
  ownerOf: Int32Array,
  operator: Comparison,
  compare: (a: Value, b: Value) => number,
): (probes: ArrayLike<Value>) => Matcher {
  const order = Array.from(ownerOf.keys()).filter((key) => !Number.isNaN(values[key]));
  order.sort((a, b) => compare(values[a], values[b]));
  const sorted = order.map((key) => values[key]);
  const owners = Int32Array.from(order, (key) => ownerOf[key]);
  const below = operator === 'lt' || operator === 'le';
  // Keys equal to the probe lie before the cut for `<=` and `>`, and after it for the other two.
  const least = operator === 'le' || operator === 'gt' ? 1 : 0;
  return (probes) => ({
    owners,
    from: 0,
    to: 0,
    find(probe) {
      const value = probes[probe];
      let low = 0;
      for (let high = sorted.length; low < high;) {
        const middle = (low + high) >>> 1;
        if (compare(sorted[middle], value) < least) low = middle + 1;
        else high = middle;
      }
      this.from = below ? 0 : low;
      this.to = Number.isNaN(value) ? this.from : below ? low : sorted.length;
    },
  });
}
