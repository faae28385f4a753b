/** `a to b`. */
import { TwigError } from '../../../errors.js';
import { doubles, ints } from '../../../basics/typed-arrays.js';
import { denseColumn, singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { sequenceAt, vectorOf } from '../../../vectors/items.js';
import { concat, itemVector, numberVector } from '../../../vectors/reshape.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column, Vector } from '../../../vectors/vector.js';
import { convert } from '../../../xquery/casting/convert.js';
import { xsInteger, type Sequence } from '../../../xquery/model/item.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import { RANGE_BOUND, RANGE_ROLE } from '../../algebra/semantics.js';
import type { PhysicalOf } from '../../physical/plan.js';
import { assertOneRow, evaluateAll, Operator, type Consumer } from '../operator.js';

const LONGEST_RANGE = 2 ** 32;

interface Stretch {
  readonly first: number | bigint;
  /** Not exact beyond 2^53. */
  readonly length: number;
  readonly exactLength: number | bigint;
}

function stretchBetween(from: Sequence, to: Sequence): Stretch {
  const [[first], [last]] = [from, to].map((bound) => convert(bound, RANGE_BOUND, RANGE_ROLE) as Atomic[]);
  if (!first || !last) return { first: 0, length: 0, exactLength: 0 };
  const [low, high] = [first.value as number | bigint, last.value as number | bigint];
  const isSmall = typeof low === 'number' && typeof high === 'number' && Number.isSafeInteger(high - low + 1);
  const length = isSmall ? high - low + 1 : BigInt(high) - BigInt(low) + 1n;
  return length > 0
    ? { first: low, length: Number(length), exactLength: length }
    : { first: 0, length: 0, exactLength: 0 };
}

function integersIn({ first }: Stretch, from: number, to: number): Vector {
  if (typeof first !== 'number' || !Number.isSafeInteger(first + to)) {
    return itemVector(Array.from({ length: to - from }, (_, i) => xsInteger(BigInt(first) + BigInt(from + i))));
  }
  const values = doubles(to - from);
  for (let i = 0; i < values.length; i++) values[i] = first + from + i;
  return numberVector('integers', values);
}

export class RangeOperator extends Operator<PhysicalOf<'range'>> {
  readonly #bounds = [this.builder.build(this.plan.from), this.builder.build(this.plan.to)];

  *#stretches(frame: Frame): Task<Stretch[]> {
    const { snapshot } = this.run;
    const [from, to] = yield* evaluateAll(this.#bounds, frame);
    this.run.at = this.plan.at;
    return Array.from({ length: frame.rows }, (_, row) =>
      stretchBetween(sequenceAt(snapshot, from, row), sequenceAt(snapshot, to, row)),
    );
  }

  *evaluate(frame: Frame): Task<Column> {
    const offsets = ints(frame.rows + 1);
    const vectors = (yield* this.#stretches(frame)).map((stretch, row) => {
      frame.admit(offsets[row] + stretch.length);
      offsets[row + 1] = offsets[row] + stretch.length;
      return integersIn(stretch, 0, stretch.length);
    });
    return denseColumn(concat(this.run.snapshot, vectors), offsets);
  }

  /** The lengths as integers, which a double cannot always hold. */
  *exactCount(frame: Frame): Task<Column> {
    const lengths = (yield* this.#stretches(frame)).map(({ exactLength }) => xsInteger(exactLength));
    return singleColumn(vectorOf(this.run.snapshot, lengths));
  }

  override *exists(frame: Frame): Task<Uint8Array> {
    return Uint8Array.from(yield* this.#stretches(frame), ({ length }) => Number(length > 0));
  }

  override *stream(frame: Frame, consume: Consumer): Task<boolean> {
    assertOneRow(frame);
    const [stretch] = yield* this.#stretches(frame);
    const { length } = stretch;
    for (let done = 0; done < length; done += thresholds.batchRows) {
      if (yield* consume(integersIn(stretch, done, Math.min(length, done + thresholds.batchRows)))) return true;
      this.run.at = this.plan.at;
      // Checked after the first batch, so that asking for the start of a huge range is no error.
      if (length > LONGEST_RANGE) {
        throw new TwigError(
          'XPDY0130',
          `A range may have ${LONGEST_RANGE} items, but this one has ${stretch.exactLength}.`,
        );
      }
      if (this.run.clock.charge(thresholds.batchRows)) yield;
    }
    return false;
  }
}
