/** For `explain --analyze`: counts what an operator gives, and the time that it and its inputs take. */
import { now } from '../../vectors/clock.js';
import { totalLength } from '../../vectors/column.js';
import type { Task } from '../../vectors/task.js';
import type { Vector } from '../../vectors/vector.js';
import type { NodeSet } from '../joins/node-set.js';
import type { Activity } from '../physical/describe.js';
import type { Machine, Outcome } from './rows/machine.js';
import { lengthOf, type Value } from './rows/value.js';

/** Runs while at least one call is inside the operator, so that recursion is not counted twice. */
export class Stopwatch {
  #inside = 0;
  #since = 0;

  constructor(readonly activity: Activity) {}

  enter(): void {
    if (this.#inside++ === 0) this.#since = now();
  }

  leave(): void {
    if (--this.#inside === 0) this.activity.milliseconds += now() - this.#since;
  }

  *during<Result>(task: Task<Result>): Task<Result> {
    this.enter();
    try {
      return yield* task;
    } finally {
      this.leave();
    }
  }

  /** Wraps whoever takes the operator's output: that is counted, and the time there is not. */
  around<Output>(
    consume: (output: Output) => Task<boolean>,
    sizeOf: (output: Output) => number,
  ): (output: Output) => Task<boolean> {
    return (output) => {
      this.activity.rows += sizeOf(output);
      return this.#outside(consume(output));
    };
  }

  *#outside(task: Task<boolean>): Task<boolean> {
    this.leave();
    try {
      return yield* task;
    } finally {
      this.enter();
    }
  }
}

const countNodes = (set: NodeSet): number => set.countNodes();
const sumOf = (numbers: Float64Array | Uint8Array): number =>
  (numbers as Float64Array).reduce((sum, each) => sum + each, 0);

/** For each method that returns a task: the rows in its result. */
const ROWS_RETURNED: Record<string, (result: never) => number> = {
  evaluate: totalLength,
  filter: totalLength,
  search: totalLength,
  test: (truths: Uint8Array) => truths.length,
  count: sumOf,
  exists: sumOf,
  set: countNodes,
  select: countNodes,
};
/** For each method whose second argument takes the output: the rows in one piece of it. */
const ROWS_HANDED_ON: Record<string, (output: never) => number> = {
  stream: (items: Vector) => items.length,
  parts: countNodes,
};
const ROW_METHODS = ['value', 'emit', 'keep'];

type Method = (...args: unknown[]) => unknown;

/** An operator of any kind, with its methods measured. The calls that it makes of its own methods are not. */
export function measured<Built extends object>(built: Built, activity: Activity, machine: Machine): Built {
  const watch = new Stopwatch(activity);
  const wrapper: Record<string, Method> = {};
  const callOf = (name: string, args: unknown[]): unknown =>
    (built as Record<string, Method>)[name](args[0], args[1], args[2], args[3]);
  for (const [name, rowsOf] of Object.entries(ROWS_RETURNED)) {
    wrapper[name] = function* (...args) {
      const result = yield* watch.during(callOf(name, args) as Task<never>);
      activity.rows += rowsOf(result);
      return result;
    };
  }
  for (const [name, rowsOf] of Object.entries(ROWS_HANDED_ON)) {
    wrapper[name] = (frame, consume) =>
      watch.during(
        callOf(name, [frame, watch.around(consume as (output: never) => Task<boolean>, rowsOf)]) as Task<boolean>,
      );
  }
  const fail = (error: unknown): never => {
    watch.leave();
    throw error;
  };
  for (const name of ROW_METHODS) {
    const finish = (value: Value): Value => {
      watch.leave();
      // What is printed row by row is not seen here, so those calls are counted.
      activity.rows += name === 'emit' ? 1 : lengthOf(value);
      return value;
    };
    wrapper[name] = (...args) => {
      watch.enter();
      try {
        const value = callOf(name, args) as Outcome;
        return value === null ? (machine.guard(fail) ?? machine.later(null, finish, null, null)) : finish(value);
      } catch (error) {
        return fail(error);
      }
    };
  }
  return wrapper as Built;
}
