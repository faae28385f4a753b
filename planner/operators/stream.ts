/** Evaluates a plan for a single tuple, and hands its result on in batches, so that no operator holds all of it. */
import type { Task } from '../../reconstruct/sink.js';
import type { Vector } from '../../reconstruct/vector.js';
import type { Plan } from '../algebra/plan.js';
import { rowOf } from '../batches/column.js';
import type { Frame } from '../batches/frame.js';
import { slice } from '../batches/vectors.js';
import { test } from './conditions.js';
import { evaluate, placed } from './evaluate.js';
import { streamMap } from './paths/map.js';
import { isPath, streamPath } from './paths/path.js';
import { streamFlwor } from './tuples/flwor.js';
import { streamRange } from './values/range.js';
import { thresholds } from '../thresholds.js';

/** Takes a batch that is not empty, and returns true if it wants no more. */
export type Consumer = (items: Vector) => Task<boolean>;

/** The frame has one row. Returns true if the consumer ended the stream. */
export function* stream(plan: Plan, frame: Frame, consume: Consumer): Task<boolean> {
  const { inputs } = plan;
  const { run } = frame;
  try {
    if (isPath(plan)) return yield* streamPath(plan, frame, consume);
    switch (plan.kind) {
      case 'sequence':
        for (const input of inputs) if (yield* stream(input, frame, consume)) return true;
        return false;
      case 'if': {
        let branch = 0;
        while (branch + 1 < inputs.length && (yield* test(inputs[branch], frame))[0] === 0) branch += 2;
        return yield* stream(inputs[Math.min(branch + 1, inputs.length - 1)], frame, consume);
      }
      case 'range':
        return yield* streamRange(plan, frame, consume);
      case 'flwor':
        return yield* streamFlwor(plan, frame, consume);
      case 'map':
        return yield* streamMap(plan, frame, consume);
      case 'element':
        if (plan.streamed && run.printer) return yield* run.printer.element(plan, frame);
    }
    return yield* streamVector(rowOf(yield* evaluate(plan, frame), 0), frame, consume);
  } catch (error) {
    throw placed(error, plan, run);
  }
}

export function* streamVector(items: Vector, frame: Frame, consume: Consumer): Task<boolean> {
  for (let from = 0; from < items.length; from += thresholds.batchRows) {
    const batch = slice(items, from, Math.min(items.length, from + thresholds.batchRows));
    if (yield* consume(batch)) return true;
    if (frame.run.clock.charge(batch.length)) yield;
  }
  return false;
}

/** A task with nothing left to do, for a consumer that never pauses. */
// eslint-disable-next-line require-yield
export function* finished<Result>(result: Result): Task<Result> {
  return result;
}
