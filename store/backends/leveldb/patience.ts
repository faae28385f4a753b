/**
 * Windows refuses to replace a file while anyone has it open, and to open one while it is being replaced or deleted.
 * Readers, virus scanners and indexers hold our small files only for a moment, so there such a step is tried again.
 */

import { codeOf } from '../../failures.js';

/** A real lack of permission has the same codes, and is reported after this time. */
const PATIENCE_MS = 5000;
const REFUSALS = ['EPERM', 'EBUSY', 'EACCES', 'LEVEL_IO_ERROR'];

/** Gives a function that takes each failure of a step, and returns the milliseconds to wait or throws the failure. */
export function startPatience(): (error: unknown) => number {
  let since: number | undefined;
  return (error) => {
    const code = codeOf((error as Error).cause) ?? codeOf(error);
    if (process.platform !== 'win32' || !REFUSALS.includes(code ?? '')) throw error;
    const waited = Date.now() - (since ??= Date.now());
    if (waited > PATIENCE_MS) throw error;
    return 1 + Math.min(waited / 10, 20);
  };
}

export function patiently<Result>(step: () => Result): Result {
  const pauseAfter = startPatience();
  for (;;) {
    try {
      return step();
    } catch (error) {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseAfter(error));
    }
  }
}
