/**
 * The source of a join that is too large for the budget, put aside in chunks with its keys. For a batch of probes it gives
 * pieces of the source that fit in memory and hold all matches, and each piece is joined in the usual way.
 *
 * With an equality that is one piece: the items whose key has the hash of some probe, found in pages that are sorted by
 * that hash. Without one, or if those items are too many, the pieces are all the chunks.
 */
import { lowerBound } from '../../../basics/search.js';
import { counting, doubles, ints, part } from '../../../basics/typed-arrays.js';
import { compact, rowOfEachItem, singleColumn } from '../../../vectors/column.js';
import { numberVector, take } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column, NumberVector, Vector } from '../../../vectors/vector.js';
import type { ComparisonKind } from '../../algebra/plan.js';
import { hashOf } from '../holding/group-tuples.js';
import { ASCENDING, Sorter } from '../holding/sorter.js';
import { Spool, type Spooled } from '../holding/spool.js';
import { pickTuples, TupleBuffer, type Tuples } from '../holding/tuple-buffer.js';
import type { Run } from '../run.js';
import { commonDomain, type Domain } from '../values/domains.js';

/** An equality that every match of one alternative satisfies, with its probes. */
export interface Equality {
  /** The column of its keys. */
  readonly column: number;
  readonly kind: ComparisonKind;
  readonly probes: Vector;
}

/** Entries of a hash, the item's position in the source, and the item's columns. */
interface HashPages {
  readonly pages: Spooled[];
  readonly lastHashes: number[];
}

/** The columns of its tuples are the item, and then the keys. */
export class SpilledIndex {
  readonly #spool: Spool;
  readonly #chunks: Spooled[] = [];
  /** For each column, some of its values. They show how it compares with probes. */
  readonly #samples: (Vector | undefined)[] = [];
  /** By column and domain. Null if not all keys are of that domain. */
  readonly #tables = new Map<string, HashPages | null>();

  constructor(private readonly run: Run) {
    this.#spool = new Spool(run);
  }

  add({ columns }: Tuples): void {
    this.#chunks.push(this.#spool.put(columns));
    columns.forEach(({ vector }, index) => {
      if (vector.length > 0) this.#samples[index] ??= take(vector, ints(1));
    });
  }

  /** In the order of the source. There is an equality for each alternative, or null if some has none. */
  *pieces(equalities: readonly Equality[] | null): Task<Iterable<Tuples>> {
    const candidates = equalities && (yield* this.#candidates(equalities));
    return candidates ?? this.#allChunks();
  }

  *#allChunks(): Generator<Tuples> {
    for (const chunk of this.#chunks) yield this.#spool.get(chunk);
  }

  *#candidates(equalities: readonly Equality[]): Task<Tuples[] | null> {
    const { run } = this;
    const found = new TupleBuffer(run, run.top);
    for (const equality of equalities) {
      const sample = this.#samples[equality.column];
      if (!sample || equality.probes.length === 0) continue;
      const domain = commonDomain(run, equality.kind, sample, equality.probes);
      const wanted = domain && hashesOf(run, domain, equality.probes)?.sort();
      const table = wanted && (yield* this.#tableFor(equality, domain));
      if (!table) return null;

      let page = 0;
      for (const hash of wanted) {
        // The entries of one hash may go on over several pages.
        page = Math.max(page, lowerBound(table.lastHashes, hash));
        for (; page < table.pages.length && (page === 0 || table.lastHashes[page - 1] <= hash); page++) {
          const entries = this.#spool.get(table.pages[page]);
          const hashes = numbersIn(entries.columns[0]);
          const rows = counting(0, hashes.length).filter(
            (row) => wanted[lowerBound(wanted, hashes[row])] === hashes[row],
          );
          if (rows.length > 0) found.add(pickTuples(entries, rows, run.top));
          if (found.isFull()) return null;
          if (run.clock.charge(1024)) yield;
        }
      }
    }
    if (found.rows === 0) return [];

    const entries = found.drain();
    const positions = numbersIn(entries.columns[1]);
    const order = counting(0, positions.length).toSorted((a, b) => positions[a] - positions[b]);
    const distinct = order.filter((row, index) => index === 0 || positions[row] !== positions[order[index - 1]]);
    return [pickTuples({ ...entries, columns: entries.columns.slice(2) }, distinct, run.top)];
  }

  *#tableFor(equality: Equality, domain: Domain): Task<HashPages | null> {
    const name = `${equality.column} ${domain.name}`;
    if (!this.#tables.has(name)) {
      const sorter = new Sorter(this.run, this.run.top, [ASCENDING]);
      try {
        this.#tables.set(name, (yield* this.#addEntries(sorter, equality, domain)) ? yield* this.#page(sorter) : null);
      } finally {
        sorter.close();
      }
    }
    return this.#tables.get(name)!;
  }

  *#addEntries(sorter: Sorter, { column, kind, probes }: Equality, domain: Domain): Task<boolean> {
    const { run } = this;
    let position = 0;
    for (const chunk of this.#allChunks()) {
      const keys = compact(chunk.columns[column], run.top);
      const first = (position += keys.rows) - keys.rows;
      if (keys.vector.length === 0) continue;
      const hashes = commonDomain(run, kind, keys.vector, probes) === domain && hashesOf(run, domain, keys.vector);
      if (!hashes) return false;
      const rows = rowOfEachItem(keys);
      const positions = Float64Array.from(rows, (row) => first + row);
      const { origins, columns } = pickTuples(chunk, rows, run.top);
      const numbers = [hashes, positions].map((values) => singleColumn(numberVector('integers', values)));
      yield* sorter.add({ origins, columns: numbers.concat(columns) });
      if (run.clock.charge(rows.length * 8)) yield;
    }
    return true;
  }

  *#page(sorter: Sorter): Task<HashPages> {
    const { run } = this;
    const spool = this.#spool;
    const table: HashPages = { pages: [], lastHashes: [] };
    yield* sorter.drain(function* (entries, order) {
      for (let from = 0; from < order.length; from += thresholds.pageRows) {
        const rows = part(order, from, Math.min(order.length, from + thresholds.pageRows));
        const { columns } = pickTuples(entries, rows, run.top);
        table.pages.push(spool.put(columns));
        table.lastHashes.push(numbersIn(columns[0])[rows.length - 1]);
        if (run.clock.charge(1024)) yield;
      }
      return false;
    });
    return table;
  }
}

/** For a column with one number in each row. */
function numbersIn({ vector }: Column): Float64Array {
  return (vector as NumberVector).values;
}

/** Null if some value is not of the domain. */
function hashesOf(run: Run, domain: Domain, vector: Vector): Float64Array | null {
  const values = domain.valuesOf(run, vector);
  return values && doubles(values.length).map((_, index) => hashOf(domain.hash(values[index]), 0));
}
