/**
 * `distinct-values`, which for a single tuple takes and gives a stream. The first distinct values go into a set. Once that
 * has filled a chunk, the values that it lacks go into a grouping, which can spill.
 */
import { pushAll } from '../../../basics/arrays.js';
import { SHORTEST_SLICE } from '../../../basics/detached.js';
import { doubles, ints } from '../../../basics/typed-arrays.js';
import { compact, constantColumn, gatherRows, rowOf, singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { itemsOf, vectorOf } from '../../../vectors/items.js';
import { concat, numberVector, stringVector } from '../../../vectors/reshape.js';
import { finished, type Task } from '../../../vectors/task.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import { callFunction } from '../../../xquery/functions/registry.js';
import type { Sequence, Item } from '../../../xquery/model/item.js';
import { CODEPOINT_COLLATION } from '../../../xquery/operators/collation.js';
import { equalityKey, type HashKey } from '../../../xquery/operators/keys.js';
import { XS_FLOAT } from '../../../xquery/types/atomic-type.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { Grouping } from '../holding/grouping.js';
import { toHold, bytesOf } from '../holding/tuple-buffer.js';
import { type Builder, type Consumer, streamVector } from '../operator.js';
import type { Run } from '../run.js';
import { atomizeColumn } from '../values/atomize.js';
import { callForEachRow } from '../values/calls.js';
import { StrictOperator } from '../values/strict.js';
import { TextSet } from './text-set.js';

const BYTES_PER_VALUE = 64;
const RECENT_NUMBERS = 256;
/** A JavaScript set can have no more. */
const MOST_VALUES = 2 ** 23;

/** Tells the values that it has not seen. */
export class SeenValues {
  /** Once set, it remembers no further values. */
  isFull = false;
  /** Whether some number may equal another that has a different key, as a float does. */
  needsPromotion = false;
  readonly #seen = new Set<HashKey>();
  /** For the long strings of a store that is too large to keep their blocks. */
  readonly #texts = new TextSet();
  /** By their low bits, numbers that were seen. It is asked first, being much quicker than the set. */
  readonly #recent = new Float64Array(RECENT_NUMBERS).fill(NaN);
  #keyBytes = 0;

  constructor(private readonly run: Run) {}

  get bytes(): number {
    return this.#keyBytes + this.#texts.bytes;
  }

  /** Atomizes the items, and gives the values that are new. A string may still be a slice of its block's text. */
  news(frame: Frame, items: Vector): Vector {
    const vector = rowOf(atomizeColumn(this.run, frame, constantColumn(items, 1)), 0);
    if (vector.kind === 'strings' || vector.kind === 'untyped')
      return stringVector(vector.kind, this.#newStrings(vector.values));
    if (vector.kind === 'integers' || vector.kind === 'doubles')
      return numberVector(vector.kind, this.#newNumbers(vector.values));
    const atomics = itemsOf(this.run.snapshot, vector, 0, vector.length) as readonly Atomic[];
    const news = atomics.filter((atomic) => {
      const key = equalityKey(atomic, undefined, this.run.context.implicitTimezone);
      this.needsPromotion ||= atomic.type === XS_FLOAT || (atomic.type.numeric && typeof key === 'string');
      return this.#isNew(key);
    });
    return vectorOf(this.run.snapshot, news);
  }

  #isNew(key: HashKey): boolean {
    if (typeof key === 'string' && key.length >= SHORTEST_SLICE && this.run.snapshot.outgrowsCache) {
      return this.#texts.isNew(key, !this.isFull);
    }
    const seen = this.#seen;
    if (this.isFull) return !seen.has(key);
    if (seen.size === seen.add(key).size) return false;
    this.#keyBytes += BYTES_PER_VALUE + (typeof key === 'string' ? 2 * key.length : 0);
    if (seen.size >= MOST_VALUES) this.isFull = true;
    return true;
  }

  #newStrings(values: readonly string[]): string[] {
    return values.filter((value, i) => (i === 0 || value !== values[i - 1]) && this.#isNew(value));
  }

  #newNumbers(values: Float64Array): Float64Array {
    const recent = this.#recent;
    const news: number[] = [];
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (recent[value & (RECENT_NUMBERS - 1)] === value) continue;
      recent[value & (RECENT_NUMBERS - 1)] = value;
      if (this.#isNew(value)) news.push(value);
    }
    return new Float64Array(news);
  }
}

export class DistinctOperator extends StrictOperator<PhysicalOf<'aggregate'>> {
  constructor(plan: PhysicalOf<'aggregate'>, builder: Builder) {
    super(plan, builder, [plan.input]);
  }

  protected onSequences(args: Sequence[]): Sequence {
    return callFunction(this.plan.definition, args, this.run.context);
  }

  protected override onColumns(frame: Frame, columns: readonly Column[]): Column {
    return callForEachRow(this.run, frame, this.plan.definition, columns);
  }

  override *evaluate(frame: Frame): Task<Column> {
    if (frame.rows > 1) return yield* super.evaluate(frame);
    const parts: Vector[] = [];
    let length = 0;
    yield* this.stream(frame, (values) => {
      frame.admit((length += values.length));
      parts.push(values);
      return finished(false);
    });
    return constantColumn(concat(this.run.snapshot, parts), 1);
  }

  override *count(frame: Frame): Task<Float64Array> {
    if (frame.rows > 1) return yield* super.count(frame);
    const total = doubles(1);
    yield* this.#stream(frame, false, (values) => {
      total[0] += values.length;
      return finished(false);
    });
    return total;
  }

  override stream(frame: Frame, consume: Consumer): Task<boolean> {
    return this.#stream(frame, true, consume);
  }

  *#stream(frame: Frame, ordered: boolean, consume: Consumer): Task<boolean> {
    const { run } = this;
    const { at } = this.plan;
    const seen = new SeenValues(run);
    const firsts: Vector[] = [];
    let held = 0;
    const rest = new Grouping(run, frame, { collations: [CODEPOINT_COLLATION], kept: [] });
    const all = function* (inOrder: boolean, take: Consumer): Task<boolean> {
      for (const values of firsts) if (yield* streamVector(values, run, take)) return true;
      return yield* rest.drain(inOrder, ({ columns: [column] }, rows) =>
        streamVector(compact(gatherRows(column, rows), frame).vector, run, take),
      );
    };

    try {
      const stopped = yield* this.operands[0].stream(frame, function* (items) {
        run.at = at;
        const wasFull = seen.isFull;
        const news = seen.news(frame, items);
        if (news.length === 0) return false;
        const isFinal = !wasFull && !seen.isFull;
        seen.isFull ||= run.memory.refusesIndex(seen.bytes + held);
        // No number that comes later can change whether a string is new.
        if (isFinal && !ordered && (news.kind === 'strings' || news.kind === 'untyped')) return yield* consume(news);
        const column = toHold(run, singleColumn(news));
        if (isFinal) {
          firsts.push(column.vector);
          held += bytesOf(news);
        } else {
          yield* rest.add({ origins: ints(news.length), columns: [column] });
        }
        return false;
      });
      if (stopped) return true;
      if (!seen.needsPromotion) return yield* all(ordered, consume);

      const values: Item[] = [];
      yield* all(true, (batch) => {
        pushAll(values, itemsOf(run.snapshot, batch, 0, batch.length));
        frame.admit(values.length);
        return finished(false);
      });
      return yield* streamVector(vectorOf(run.snapshot, this.onSequences([values])), run, consume);
    } finally {
      rest.close();
    }
  }
}
