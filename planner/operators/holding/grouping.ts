/**
 * Groups any number of tuples. Whenever its buffer is full, it is reduced to one tuple for each group. If that does not
 * help, all tuples go into partitions by their keys, each with its number. Each partition is then grouped by itself, and a
 * sort by those numbers brings the groups into the order of their first tuples.
 */
import { pushAll } from '../../../basics/arrays.js';
import { counting, doubles, ints, part } from '../../../basics/typed-arrays.js';
import { singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { sortByRank } from '../../../vectors/ranks.js';
import { numberVector } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import type { TextKey } from '../../../xquery/operators/collations/contract.js';
import type { Run } from '../run.js';
import { type GroupShape, groupTuples, hashKeys, hashOf } from './group-tuples.js';
import { rangeKeys, sampleTexts, SPLITTERS } from './key-ranges.js';
import { ASCENDING, Sorter } from './sorter.js';
import { Spool, type Spooled } from './spool.js';
import { pickTuples, TupleBuffer, type Tuples, type TuplesConsumer } from './tuple-buffer.js';

interface Partition {
  readonly pages: Spooled[];
  /** For each key whose collation can only compare: some of its strings from every page, to split the partition by. */
  readonly samples: string[][];
}

interface Spilled {
  readonly spool: Spool;
  readonly partitions: readonly Partition[];
  /** For each key, what its strings are hashed as. */
  readonly textKeys: readonly TextKey[];
}

const SAMPLED_IN_A_PAGE = 8;

export class Grouping {
  readonly #buffer: TupleBuffer;
  /** What the buffer held after it was last reduced. It is reduced again only once that has doubled. */
  #reduced = { rows: 0, bytes: 0 };
  #spilled: Spilled | null = null;
  #numbered = 0;

  /** `depth` counts the partitionings that the tuples have been through, and `samples` come from the last. */
  constructor(
    private readonly run: Run,
    private readonly outer: Frame,
    private readonly shape: GroupShape,
    private readonly depth = 0,
    private readonly samples: Partition['samples'] = [],
  ) {
    this.#buffer = new TupleBuffer(run, outer);
  }

  *add(tuples: Tuples): Task {
    const buffer = this.#buffer;
    buffer.add(tuples);
    const isFull = buffer.isFull();
    // Reducing later tuples apart from the earlier ones would add up doubles in another order.
    if (this.#spilled) return isFull ? yield* this.#partition() : undefined;

    const isWorthFolding =
      !this.shape.kept.includes('all') && buffer.rows >= thresholds.foldRows + 2 * this.#reduced.rows;
    if (!isWorthFolding && !(isFull && buffer.bytes >= 2 * this.#reduced.bytes)) return;
    buffer.add(yield* groupTuples(this.run, this.outer, this.shape, buffer.drain()));
    this.#reduced = { rows: buffer.rows, bytes: buffer.bytes };
    // The members of one group cannot be parted.
    if (isFull && buffer.rows > 1 && this.run.memory.fillsChunk(2 * buffer.bytes)) yield* this.#partition();
  }

  /** Hands on one tuple for each group, in any order unless `ordered`. Returns true if the consumer ended that. */
  *drain(ordered: boolean, consume: TuplesConsumer): Task<boolean> {
    if (!this.#spilled) {
      if (this.#buffer.rows === 0) return false;
      const groups = yield* groupTuples(this.run, this.outer, this.shape, this.#buffer.drain());
      return yield* consume(groups, counting(0, groups.origins.length));
    }
    if (this.#buffer.rows > 0) yield* this.#partition();
    if (!ordered) return yield* this.#groupPartitions((groups, rows) => consume(without(groups, -1), rows));

    const { run, outer } = this;
    const sorter = new Sorter(run, outer, [ASCENDING]);
    try {
      yield* this.#groupPartitions(function* ({ origins, columns }) {
        yield* sorter.add({ origins, columns: [columns[columns.length - 1]].concat(columns.slice(0, -1)) });
        return false;
      });
      return yield* sorter.drain((groups, rows) => consume(without(groups, 0), rows));
    } finally {
      sorter.close();
    }
  }

  close(): void {
    this.#spilled?.spool.close();
  }

  /** The first columns to be spilled hold distinct groups, which the partitions are sure to tell apart. */
  #startSpilling(columns: readonly Column[]): Spilled {
    const { run } = this;
    const { collations } = this.shape;
    const rows = counting(0, columns[0].rows);
    return {
      spool: new Spool(run),
      partitions: Array.from({ length: thresholds.fanOut }, () => ({ pages: [], samples: collations.map(() => []) })),
      textKeys: collations.map(
        (collation, key) =>
          collation.key ??
          rangeKeys(collation, [sampleTexts(run, columns[key], rows, SPLITTERS), this.samples[key] ?? []]),
      ),
    };
  }

  *#partition(): Task {
    const { run, outer, shape } = this;
    const { fanOut } = thresholds;
    const { origins, columns } = this.#buffer.drain();
    const { spool, partitions, textKeys } = (this.#spilled ??= this.#startSpilling(columns));

    const hashes = ints(origins.length).fill(this.depth + 1);
    for (const [index, textKey] of textKeys.entries()) {
      const keyOf = hashKeys(run, columns[index], textKey);
      for (let row = 0; row < hashes.length; row++) {
        hashes[row] = hashOf(keyOf(row), hashes[row]);
        if (run.clock.charge(0)) yield;
      }
    }
    const partitionOf = hashes.map((hash) => (hash >>> 1) % fanOut);
    const { order, offsets } = sortByRank(counting(0, origins.length), partitionOf, fanOut);

    const numbers = doubles(origins.length).map(() => this.#numbered++);
    const numbered = { origins, columns: columns.concat(singleColumn(numberVector('integers', numbers))) };
    for (const [index, { pages, samples }] of partitions.entries()) {
      const rows = part(order, offsets[index], offsets[index + 1]);
      if (rows.length > 0) pages.push(spool.put(pickTuples(numbered, rows, outer).columns));
      for (const [key, collation] of shape.collations.entries()) {
        if (!collation.key) pushAll(samples[key], sampleTexts(run, columns[key], rows, SAMPLED_IN_A_PAGE));
      }
      if (run.clock.charge(rows.length * 8)) yield;
    }
  }

  /** The groups come whole, with their number as the last column. */
  *#groupPartitions(consume: TuplesConsumer): Task<boolean> {
    const { run, outer, shape, depth } = this;
    const { spool, partitions } = this.#spilled!;
    for (const { pages, samples } of partitions) {
      const grouping = new Grouping(run, outer, { ...shape, kept: [...shape.kept, 'first'] }, depth + 1, samples);
      try {
        for (const page of pages) {
          const tuples = spool.get(page);
          yield* grouping.add(tuples);
          if (run.clock.charge(tuples.origins.length * 8)) yield;
        }
        if (yield* grouping.drain(false, consume)) return true;
      } finally {
        grouping.close();
      }
    }
    return false;
  }
}

function without({ origins, columns }: Tuples, column: number): Tuples {
  return { origins, columns: columns.toSpliced(column, 1) };
}
