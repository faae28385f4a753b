import type { StartTags, Vector } from './vector.js';

/**
 * Synchronous work that can pause. A bare `yield` hands control to whoever drives the query, so that it can pass on
 * output, check for cancellation and let the event loop turn. Yielding a task calls it without growing the stack.
 */
export type Task<Result = void> = Generator<Task<unknown> | undefined, Result, unknown>;

/** Receives a query's result in order, a batch at a time. */
export interface ResultSink {
  write(items: Vector): Task;
  /** Present if the sink prints XML. Only then is it given element and mixed vectors. */
  readonly markup?: MarkupSink;
}

/** Prints one constructed element whose content arrives in batches. Calls nest. */
export interface MarkupSink {
  /** Starts an element, as an item of the result or inside the open one. Each attribute has one value. */
  open(tag: StartTags): void;
  /** Content as in `ElementVector`. If `continues`, it goes on with the same enclosed expression as the last call. */
  content(items: Vector, continues: boolean): Task;
  close(): void;
}
