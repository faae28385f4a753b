import { asLimitError } from '../xquery/model/limits.js';
import type { Task } from './task.js';

/** What a driver needs to know of the work besides its steps. */
export interface Circumstances {
  /** If set after a step, the task can do nothing until this has settled. */
  readonly awaited: Promise<unknown> | null;
  /** The share that is done of the scan under way, if it is known. */
  readonly progress: number | undefined;
  /** Frees the threads and files of a task that is given up. */
  close(): void;
}

/** Drives a task. The tasks that it yields run on a stack of our own, so deep recursion needs no native stack. */
export class Execution {
  readonly #stack: Task<unknown>[];

  constructor(
    task: Task<unknown>,
    readonly circumstances?: Circumstances,
  ) {
    this.#stack = [task];
  }

  /** Runs to the next pause, and tells whether the task has ended. */
  step(): boolean {
    const stack = this.#stack;
    let value: unknown;
    let failed = false;
    while (stack.length > 0) {
      const task = stack[stack.length - 1];
      try {
        const next: IteratorResult<Task<unknown> | undefined, unknown> = failed ? task.throw(value) : task.next(value);
        failed = false;
        value = next.done ? next.value : undefined;
        if (next.done) stack.pop();
        else if (next.value) stack.push(next.value);
        else return false;
      } catch (error) {
        stack.pop();
        failed = true;
        value = error;
      }
    }
    if (failed) throw asLimitError(value);
    return true;
  }
}
