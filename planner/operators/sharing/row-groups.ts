/** Groups the rows of a batch by the values of some keys. Memos and joins do their work once for each group. */
import { StoredNode } from '../../../store/read/stored-node.js';
import { ints } from '../../../basics/typed-arrays.js';
import { repeatsRow } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemAt } from '../../../vectors/items.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import { stringOf, type Item } from '../../../xquery/model/item.js';
import { XNode } from '../../../xquery/model/node.js';
import { Atomic } from '../../../xquery/types/atomic.js';
import type { Sharing } from '../../algebra/plan.js';
import type { Physical } from '../../physical/plan.js';
import { evaluateAll, type Builder, type Operator } from '../operator.js';
import type { Run } from '../run.js';
import type { Row } from '../rows/row.js';
import { Items } from '../rows/value.js';

/** Rows with the same key have the same values. Rows with the same long values may yet have different keys. */
export type RowKey = number | string;

export interface RowGroups {
  readonly keys: readonly RowKey[];
  readonly firstRows: Int32Array;
  readonly groupOfRow: Int32Array;
}

/** Longer rows are known by where they lie, and not by their items. */
const LONGEST_SPELLED = 8;

export class RowGrouper {
  readonly #run: Run;
  readonly #keys: readonly Operator[];
  readonly #numbers = new WeakMap<object, number>();
  #numbered = 0;

  constructor(sharing: Sharing<Physical>, builder: Builder) {
    this.#run = builder.run;
    this.#keys = sharing.keys.map((key) => builder.build(key));
  }

  /** Null if a key fails. The plan that it is a key of may well not come to that error. */
  *group(frame: Frame): Task<RowGroups | null> {
    const groupOfRow = ints(frame.rows);
    if (this.#keys.length === 0) return { keys: [0], firstRows: ints(1), groupOfRow };
    let columns: Column[];
    try {
      columns = yield* evaluateAll(this.#keys, frame);
    } catch (error) {
      if (this.#run.isCatchable(error)) return null;
      throw error;
    }
    const groups = new Map<RowKey, number>();
    const firstRows: number[] = [];
    for (let row = 0; row < frame.rows; row++) {
      if (row > 0 && allRepeat(columns, row)) {
        groupOfRow[row] = groupOfRow[row - 1];
        continue;
      }
      let key = this.#keyOfRow(columns[0], row);
      for (let i = 1; i < columns.length; i++) key = `${key}\0${this.#keyOfRow(columns[i], row)}`;
      let group = groups.get(key);
      if (group === undefined) groups.set(key, (group = firstRows.push(row) - 1));
      groupOfRow[row] = group;
    }
    return { keys: [...groups.keys()], firstRows: new Int32Array(firstRows), groupOfRow };
  }

  /** The key of one plain row, if all keys are variables. */
  keyOfVariables(row: Row): RowKey {
    const keys = this.#keys.map((operator) => {
      const value = operator.value(row)!;
      return value instanceof Items ? `[${this.#numberOf(value.source)} ${value.from} ${value.to}` : this.#keyOf(value);
    });
    return keys.length === 1 ? keys[0] : keys.join('\0');
  }

  #keyOfRow({ vector, starts, ends }: Column, row: number): RowKey {
    const length = ends[row] - starts[row];
    if (length === 1) return this.#keyOfItem(vector, starts[row]);
    if (length > LONGEST_SPELLED) return `[${this.#numberOf(vector)} ${starts[row]} ${length}`;
    let key = `(${length}`;
    for (let i = starts[row]; i < ends[row]; i++) key += `\0${this.#keyOfItem(vector, i)}`;
    return key;
  }

  #keyOfItem(vector: Vector, index: number): RowKey {
    const { snapshot, summary } = this.#run;
    if (vector.kind === 'nodes') return vector.ordinals[index] * summary.size + vector.paths[index];
    return this.#keyOf(itemAt(snapshot, vector, index));
  }

  #keyOf(item: Item): RowKey {
    const { snapshot, summary } = this.#run;
    if (item instanceof StoredNode && item.snapshot === snapshot) return item.ordinal * summary.size + item.path;
    if (item instanceof XNode) return `<${item.tree} ${item.order}`;
    if (!(item instanceof Atomic) || typeof item.value === 'object') return `#${this.#numberOf(item)}`;
    const text = stringOf(item);
    return `${item.type.name} ${text.length} ${text}`;
  }

  #numberOf(object: object): number {
    let number = this.#numbers.get(object);
    if (number === undefined) this.#numbers.set(object, (number = this.#numbered++));
    return number;
  }
}

function allRepeat(columns: readonly Column[], row: number): boolean {
  for (const column of columns) if (!repeatsRow(column, row)) return false;
  return true;
}

/** What is remembered for each key. Unless keys recur, that is only what the last batch used. */
export class Remembered<Entry> {
  #entries = new Map<RowKey, Entry>();
  #size = 0;

  constructor(private readonly recurs: boolean) {}

  /** The entries of a batch's keys. */
  recall(keys: readonly RowKey[]): (Entry | undefined)[] {
    const found = keys.map((key) => this.#entries.get(key));
    if (found.includes(undefined) && (!this.recurs || this.#size > thresholds.remembered)) {
      this.#entries = new Map();
      this.#size = 0;
      found.forEach((entry, i) => entry && this.#entries.set(keys[i], entry));
    }
    return found;
  }

  /** `size` is about the items that the entry keeps alive. */
  add(key: RowKey, entry: Entry, size: number): void {
    this.#entries.set(key, entry);
    this.#size += size + 1;
  }
}
