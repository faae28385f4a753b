/** The errors of a store that do not depend on its backend. */

import { TwigError } from '../errors.js';

export function storeClosed(place?: string): TwigError {
  return new TwigError('STORE_CLOSED', 'The store has been closed. Open it again to use it.', { file: place });
}

/** The `code` of an error from Node, from `level` or from us. */
export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

/** Runs a step of tidying up whose failure harms nothing: a later process repeats it. */
export function attempt(step: () => void): void {
  try {
    step();
  } catch {
    // See above.
  }
}
