/** The errors of a store that do not depend on its backend, and the ways to meet them. */

import { TwigError } from '../errors.js';

export function storeClosed(place?: string): TwigError {
  return new TwigError('STORE_CLOSED', 'The store has been closed. Open it again to use it.', { file: place });
}

/** The `code` of an error from Node, from `level` or from us. */
export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

export function isDamage(error: unknown): error is TwigError {
  return codeOf(error) === 'STORE_CORRUPT';
}

/** For reads whose damage is reported elsewhere. */
export function unlessDamaged<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (isDamage(error)) return undefined;
    throw error;
  }
}

export function meetsDamage(read: () => void): boolean {
  return unlessDamaged(() => (read(), false)) ?? true;
}

/** Runs a step of tidying up whose failure harms nothing: a later process repeats it. */
export function attempt(step: () => void): void {
  try {
    step();
  } catch {
    // See above.
  }
}
