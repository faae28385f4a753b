/**
 * Runs operators row by row on the native stack, and still lets them pause and recurse without bound.
 *
 * An operator that cannot finish now returns null: it is *suspended*. Each operator on the way up sees the null, says
 * with `later` how it goes on once it has its operand's value, and returns null too. `drive` then does what was waited
 * for, and resumes them from the inside out. An operator in tail position has nothing to add, so tail calls take no room.
 */
import type { Task } from '../../../vectors/task.js';
import type { Value } from './value.js';

/** A value, or null if the evaluation is suspended. */
export type Outcome = Value | null;

interface Continuation {
  readonly resume: ((value: Value) => Outcome) | null;
  readonly recover: ((error: unknown) => Outcome) | null;
}

export class Machine {
  /** The calls of declared functions on the native stack. */
  nativeCalls = 0;
  /** Those of the evaluation that is being suspended, innermost first. */
  readonly #captured: Continuation[] = [];
  #waitingFor: Task<Value> | (() => Outcome) | null = null;
  #pauses = false;

  /** Calls a method of an operator with the awaited value, and the two other arguments. */
  later<This, A, B>(operator: This, method: (this: This, value: Value, a: A, b: B) => Outcome, a: A, b: B): null {
    this.#captured.push({ resume: (value) => method.call(operator, value, a, b), recover: null });
    return null;
  }

  /** Catches what the suspended evaluation throws. */
  guard(recover: (error: unknown) => Outcome): null {
    this.#captured.push({ resume: null, recover });
    return null;
  }

  /** Suspends, and does the work on an empty native stack, after a pause if asked. */
  defer(work: () => Outcome, pauses: boolean): null {
    this.#waitingFor = work;
    this.#pauses = pauses;
    return null;
  }

  /** The result of a task. Most end without a pause, and then nothing is suspended. */
  await(task: Task<Value>): Outcome {
    const step = task.next();
    if (step.done) return step.value;
    this.#waitingFor = continued(task, step.value);
    return null;
  }

  /** Yield this task, and do not delegate to it: it takes the native stack to be empty. */
  *drive(start: () => Outcome): Task<Value> {
    const waiting: Continuation[] = [];
    for (let work = start; ;) {
      try {
        this.nativeCalls = 0;
        let value = work();
        for (;;) {
          if (value !== null) {
            const next = waiting.pop();
            if (!next) return value;
            this.nativeCalls = 0;
            if (next.resume) value = next.resume(value);
            continue;
          }
          while (this.#captured.length > 0) waiting.push(this.#captured.pop()!);
          const awaited = this.#waitingFor!;
          if (typeof awaited !== 'function') value = yield* awaited;
          else {
            if (this.#pauses) yield;
            this.nativeCalls = 0;
            value = awaited();
          }
        }
      } catch (error) {
        let handler = waiting.pop();
        while (handler && !handler.recover) handler = waiting.pop();
        if (!handler) throw error;
        const recover = handler.recover!;
        work = () => recover(error);
      }
    }
  }
}

/** The rest of a task that has already made its first request. */
function* continued(task: Task<Value>, request: Task<unknown> | undefined): Task<Value> {
  for (;;) {
    let resume: () => IteratorResult<Task<unknown> | undefined, Value>;
    try {
      const answer = yield request;
      resume = () => task.next(answer);
    } catch (error) {
      resume = () => task.throw(error);
    }
    const step = resume();
    if (step.done) return step.value;
    request = step.value;
  }
}
