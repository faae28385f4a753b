/**
 * Synchronous work that can pause. A bare `yield` hands control to whoever drives the query, so that it can pass on
 * output, check for cancellation and let the event loop turn. Yielding a task calls it without growing the stack.
 */
export type Task<Result = void> = Generator<Task<unknown> | undefined, Result, unknown>;

/** A task with nothing left to do. */
// eslint-disable-next-line require-yield
export function* finished<Result>(result: Result): Task<Result> {
  return result;
}
