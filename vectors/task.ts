/**
 * Synchronous work that can pause. A bare `yield` hands control to whoever drives the query, so that it can pass on
 * output, check for cancellation and let the event loop turn. Yielding a task calls it without growing the stack.
 */
export type Task<Result = void> = Generator<Task<unknown> | undefined, Result, unknown>;

/** Runs a task that yields no others to its end, for a caller that cannot pause. */
export function withoutPauses<Result>(task: Task<Result>): Result {
  let next = task.next();
  while (!next.done) next = task.next();
  return next.value;
}

/** A task with nothing left to do. */
// eslint-disable-next-line require-yield
export function* finished<Result>(result: Result): Task<Result> {
  return result;
}
