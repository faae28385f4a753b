/** Looks up a batch of tuples in a join's index. */
import { pushAll } from '../../../basics/arrays.js';
import { lowerBound } from '../../../basics/search.js';
import { ascends, doubles, ints } from '../../../basics/typed-arrays.js';
import type { Clock } from '../../../vectors/clock.js';
import { columnOf, denseColumn, type Budget } from '../../../vectors/column.js';
import { take } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import type { Column } from '../../../vectors/vector.js';
import type { JoinIndex, Windows } from './join-index.js';
import type { JoinTable, Side } from './join-table.js';

export interface Alternative {
  readonly table: JoinTable;
  readonly probes: readonly Side[];
}

export class JoinProbe {
  readonly #ranges: number[] = [];
  readonly #found: number[] = [];
  /** For each item, the last row that found it, plus one. */
  #foundBy: Int32Array | null = null;

  constructor(
    private readonly index: JoinIndex,
    private readonly alternatives: readonly Alternative[],
    private readonly groupOfRow: Int32Array,
    private readonly windows: Windows | null,
  ) {}

  /** Fills `#ranges` with the entries of one table that the row finds within its window. */
  #lookUp({ table, probes }: Alternative, row: number): readonly number[] {
    const ranges = this.#ranges;
    // Setting the length would call into the runtime, and give up the array's storage.
    while (ranges.length > 0) ranges.pop();
    table.lookUp(probes, row, this.groupOfRow[row], ranges);
    for (let i = 0; this.windows && i < ranges.length; i += 2) {
      ranges[i] = lowerBound(table.owners, this.windows.from[row], ranges[i], ranges[i + 1]);
      ranges[i + 1] = lowerBound(table.owners, this.windows.to[row], ranges[i], ranges[i + 1]);
    }
    return ranges;
  }

  /** Up to `most` items of a row, each once and in no order. The list is valid until the next call. */
  #itemsOf(row: number, most: number): number[] {
    const found = this.#found;
    const excludes = this.windows?.excludes;
    const foundBy = most > 1 ? (this.#foundBy ??= ints(this.index.items.length)) : null;
    found.length = 0;
    for (const alternative of this.alternatives) {
      const { table } = alternative;
      const ranges = this.#lookUp(alternative, row);
      for (let i = 0; i < ranges.length; i += 2) {
        for (let entry = ranges[i]; entry < ranges[i + 1]; entry++) {
          const item = table.owners[entry];
          if (foundBy?.[item] === row + 1 || !(table.isExact || table.passes(item)) || excludes?.(row, item)) continue;
          if (foundBy) foundBy[item] = row + 1;
          if (found.push(item) >= most) return found;
        }
      }
    }
    return found;
  }

  /** The one alternative, if each of its ranges is all that a row finds there. */
  get #plainAlternative(): Alternative | null {
    const [first] = this.alternatives;
    return this.alternatives.length === 1 && first.table.isExact && !this.windows?.excludes ? first : null;
  }

  /** The number of each row's items, or at least `enough`. */
  *count(enough: number, clock: Clock): Task<Float64Array> {
    const counts = doubles(this.groupOfRow.length);
    const plain = this.#plainAlternative;
    for (let row = 0; row < counts.length; row++) {
      const ranges = plain && this.#lookUp(plain, row);
      if (ranges && ranges.length <= 2) counts[row] = ranges.length === 0 ? 0 : ranges[1] - ranges[0];
      else if (clock.charge((counts[row] = this.#itemsOf(row, enough).length))) yield;
    }
    return counts;
  }

  /** Each row's items, in the source's order. */
  list(budget: Budget): Column {
    const plain = this.#plainAlternative;
    return (plain?.table.givesSlices && this.#slices(plain)) || this.#copies(budget);
  }

  /** Null if some row finds more than one bucket. */
  #slices(alternative: Alternative): Column | null {
    const rows = this.groupOfRow.length;
    const [starts, ends] = [ints(rows), ints(rows)];
    for (let row = 0; row < rows; row++) {
      const ranges = this.#lookUp(alternative, row);
      if (ranges.length > 2) return null;
      if (ranges.length === 0) continue;
      starts[row] = ranges[0];
      ends[row] = ranges[1];
    }
    return columnOf(this.index.itemsOf(alternative.table), starts, ends);
  }

  #copies(budget: Budget): Column {
    const offsets = ints(this.groupOfRow.length + 1);
    const all: number[] = [];
    for (let row = 0; row < this.groupOfRow.length; row++) {
      const found = this.#itemsOf(row, Infinity);
      budget.admit((offsets[row + 1] = all.length + found.length));
      pushAll(all, ascends(found, 0, found.length) ? found : new Int32Array(found).sort());
    }
    return denseColumn(take(this.index.items, new Int32Array(all)), offsets);
  }
}
