/** Computes its body once for each distinct value of its keys, when that is first needed. */
import { counting, takeInts } from '../../../basics/typed-arrays.js';
import { mergeBranches } from '../../../vectors/column-builder.js';
import { constantColumn, gatherRows, rowOf } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import type { Task } from '../../../vectors/task.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import { listIn } from '../../joins/node-set.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { Operator } from '../operator.js';
import type { Outcome } from '../rows/machine.js';
import type { Row } from '../rows/row.js';
import { lengthOf, type Value } from '../rows/value.js';
import { Remembered, RowGrouper, type RowKey } from './row-groups.js';

/** A row of some column. */
interface Entry {
  readonly column: Column;
  readonly row: number;
  /** Its items by themselves. Operators know a vector that they have seen before. */
  vector?: Vector;
}

function vectorOfEntry(entry: Entry): Vector {
  return (entry.vector ??= rowOf(entry.column, entry.row));
}

export class MemoOperator extends Operator<PhysicalOf<'memo'>> {
  readonly #grouper = new RowGrouper(this.plan.sharing, this.builder);
  readonly #body = this.builder.build(this.plan.body);
  readonly #remembered = new Remembered<Entry>(this.plan.sharing.recurs);
  readonly #rememberedValues = new Remembered<Value>(this.plan.sharing.recurs);
  readonly #hasPlainKeys = this.plan.sharing.keys.every(({ kind }) => kind === 'variable');
  #onlyValue: Value | null = null;

  *evaluate(frame: Frame): Task<Column> {
    const groups = yield* this.#grouper.group(frame);
    if (!groups) {
      this.run.noteFallback(this.plan, 'a key failed, so nothing was shared');
      return yield* this.#body.evaluate(frame);
    }
    const { keys, firstRows, groupOfRow } = groups;
    const entries = this.#remembered.recall(keys);
    const missing = counting(0, keys.length).filter((group) => !entries[group]);
    if (missing.length > 0) {
      const column = yield* this.#body.evaluate(frame.select(takeInts(firstRows, missing)));
      missing.forEach((group, row) => {
        entries[group] = { column, row };
        this.#remembered.add(keys[group], entries[group], column.ends[row] - column.starts[row]);
      });
      if (missing.length === keys.length && keys.length > 1)
        return keys.length === frame.rows ? column : gatherRows(column, groupOfRow);
    }
    if (keys.length === 1) return constantColumn(vectorOfEntry(entries[0]!), frame.rows);
    return gatherRows(stackEntries(frame, entries as Entry[]), groupOfRow);
  }

  override value(row: Row): Outcome {
    if (this.plan.sharing.keys.length === 0) return this.#onlyValue ?? (this.#onlyValue = super.value(row));
    if (!this.#hasPlainKeys) return super.value(row);
    const key = this.#grouper.keyOfVariables(row);
    const [known] = this.#rememberedValues.recall([key]);
    if (known) return known;
    const value = this.#body.value(row);
    return value === null ? this.run.machine.later(this, this.#remember, key, null) : this.#remember(value, key);
  }

  #remember(value: Value, key: RowKey): Value {
    this.#rememberedValues.add(key, value, lengthOf(value));
    return value;
  }
}

/** A column with a row for each entry. */
function stackEntries(frame: Frame, entries: readonly Entry[]): Column {
  const groupsByColumn = new Map<Column, number[]>();
  entries.forEach(({ column }, group) => listIn(groupsByColumn, column).push(group));
  const branches = [...groupsByColumn].map(([column, groups]) => ({
    rows: new Int32Array(groups),
    column: gatherRows(
      column,
      Int32Array.from(groups, (group) => entries[group].row),
    ),
  }));
  return mergeBranches(frame, branches, entries.length);
}
