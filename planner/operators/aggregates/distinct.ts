/** `distinct-values` for a single tuple. While the values are text or numbers of one type, it holds only the distinct ones. */
import { pushAll } from '../../../basics/arrays.js';
import { constantColumn, rowOf } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemsOf, vectorOf } from '../../../vectors/items.js';
import { numberVector, stringVector } from '../../../vectors/reshape.js';
import { finished, type Task } from '../../../vectors/task.js';
import type { Column, NumberVector, StringVector, Vector } from '../../../vectors/vector.js';
import { callFunction } from '../../../xquery/functions/registry.js';
import type { Item } from '../../../xquery/model/item.js';
import type { PhysicalOf } from '../../physical/plan.js';
import type { Operator } from '../operator.js';
import type { Run } from '../run.js';
import { atomizeColumn } from '../values/atomize.js';

const BYTES_PER_VALUE = 64;
const RECENT_NUMBERS = 256;

class DistinctValues {
  bytes = 0;
  readonly #seen = new Set<string | number>();
  /** Doubles are listed too, since a set turns -0 into 0. */
  readonly #numbers: number[] = [];
  /** By their low bits, numbers that were seen. It is asked first, being much quicker than the set. */
  readonly #recent = new Float64Array(RECENT_NUMBERS).fill(NaN);
  #kind: (StringVector | NumberVector)['kind'] | null = null;

  get size(): number {
    return this.#seen.size;
  }

  /** Returns false for values of another type. */
  add(vector: Vector): boolean {
    if (vector.kind !== (this.#kind ?? vector.kind)) return false;
    if (vector.kind === 'strings' || vector.kind === 'untyped') this.#addStrings(vector.values);
    else if (vector.kind === 'integers' || vector.kind === 'doubles') this.#addNumbers(vector.values);
    else return false;
    this.#kind = vector.kind;
    return true;
  }

  #addStrings(values: readonly string[]): void {
    const seen = this.#seen;
    for (const value of values) if (seen.size < seen.add(value).size) this.bytes += BYTES_PER_VALUE + 2 * value.length;
  }

  #addNumbers(values: Float64Array): void {
    const seen = this.#seen;
    const recent = this.#recent;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (recent[value & (RECENT_NUMBERS - 1)] === value) continue;
      recent[value & (RECENT_NUMBERS - 1)] = value;
      if (seen.size < seen.add(value).size) this.bytes = this.#numbers.push(value) * BYTES_PER_VALUE;
    }
  }

  vector(): Vector {
    const kind = this.#kind ?? 'strings';
    return kind === 'integers' || kind === 'doubles'
      ? numberVector(kind, new Float64Array(this.#numbers))
      : stringVector(kind, [...this.#seen] as string[]);
  }
}

export function* distinctStream(
  run: Run,
  frame: Frame,
  { definition, at }: PhysicalOf<'aggregate'>,
  input: Operator,
): Task<Column> {
  const distinct = new DistinctValues();
  const others: Item[] = [];
  yield* input.stream(frame, (batch) => {
    run.at = at;
    const vector = rowOf(atomizeColumn(run, frame, constantColumn(batch, 1)), 0);
    if (others.length === 0 && vector.length > 0 && distinct.add(vector)) frame.admit(distinct.size * 2);
    else pushAll(others, itemsOf(run.snapshot, vector, 0, vector.length));
    run.hold('search for distinct values', distinct.bytes + BYTES_PER_VALUE * others.length);
    return finished(false);
  });
  const vector = distinct.vector();
  if (others.length === 0) return constantColumn(vector, 1);
  const all = itemsOf(run.snapshot, vector, 0, vector.length).concat(others);
  return constantColumn(vectorOf(run.snapshot, callFunction(definition, [all], run.context)), 1);
}
