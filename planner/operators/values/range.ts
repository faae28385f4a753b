/** `a to b`. */
import { TwigError } from '../../../errors.js';
import type { Task } from '../../../reconstruct/sink.js';
import type { Column, Vector } from '../../../reconstruct/vector.js';
import { xsInteger, type Atomic } from '../../../xquery/model/item.js';
import { XS_INTEGER } from '../../../xquery/types/atomic-type.js';
import { convert } from '../../../xquery/types/convert.js';
import type { SequenceType } from '../../../xquery/types/sequence-type.js';
import type { Plan } from '../../algebra/plan.js';
import { doubles, ints } from '../../batches/arrays.js';
import { denseColumn } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { sequenceAt } from '../../batches/items.js';
import { concat, itemVector, numberVector } from '../../batches/vectors.js';
import { evaluateAll } from '../evaluate.js';
import type { Consumer } from '../stream.js';
import { thresholds } from '../../thresholds.js';

const LONGEST_RANGE = 2 ** 32;
const BOUND: SequenceType = { item: { kind: 'atomic', type: XS_INTEGER }, occurrence: '?' };

export interface Range {
  readonly first: bigint;
  readonly length: bigint;
}

export function rangeAt({ run }: Frame, from: Column, to: Column, row: number): Range {
  const [[first], [last]] = [from, to].map(
    (column) => convert(sequenceAt(run.snapshot, column, row), BOUND, 'An operand of "to"') as Atomic[],
  );
  if (!first || !last) return { first: 0n, length: 0n };
  const length = BigInt(last.value as number) - BigInt(first.value as number) + 1n;
  return { first: BigInt(first.value as number), length: length > 0n ? length : 0n };
}

function integers(first: bigint, length: number): Vector {
  const start = Number(first);
  if (!Number.isSafeInteger(start) || !Number.isSafeInteger(start + length)) {
    return itemVector(Array.from({ length }, (_, i) => xsInteger(first + BigInt(i))));
  }
  const values = doubles(length);
  for (let i = 0; i < length; i++) values[i] = start + i;
  return numberVector('integers', values);
}

export function evaluateRange(frame: Frame, from: Column, to: Column): Column {
  const offsets = ints(frame.rows + 1);
  const vectors: Vector[] = [];
  for (let row = 0; row < frame.rows; row++) {
    const { first, length } = rangeAt(frame, from, to, row);
    frame.admit(offsets[row] + Number(length));
    offsets[row + 1] = offsets[row] + Number(length);
    vectors.push(integers(first, Number(length)));
  }
  return denseColumn(concat(frame.run.snapshot, vectors), offsets);
}

export function* streamRange({ inputs }: Plan, frame: Frame, consume: Consumer): Task<boolean> {
  const [from, to] = yield* evaluateAll(inputs, frame);
  const range = rangeAt(frame, from, to, 0);
  const length = Number(range.length);
  for (let done = 0; done < length; done += thresholds.batchRows) {
    if (yield* consume(integers(range.first + BigInt(done), Math.min(thresholds.batchRows, length - done))))
      return true;
    // Checked after the first batch, so that asking for the start of a huge range is no error.
    if (length > LONGEST_RANGE)
      throw new TwigError('XPDY0130', `A range may have ${LONGEST_RANGE} items, but this one has ${range.length}.`);
    if (frame.run.clock.charge(thresholds.batchRows)) yield;
  }
  return false;
}
