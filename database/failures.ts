/** The last net: whatever leaves the public API is a `TwigError`. */
import { TwigError } from '../errors.js';

export function toTwigError(cause: unknown): TwigError {
  if (cause instanceof TwigError) return cause;
  const reason = cause instanceof Error ? cause.message : String(cause);
  if (
    /call stack size|Invalid (string|array|typed array) length|allocation failed|maximum size|string longer than|too big/i.test(
      reason,
    )
  ) {
    return new TwigError(
      'LIMIT_EXCEEDED',
      `This is more than JavaScript can hold at once (${reason}). Ask for less, or stream it.`,
      { cause },
    );
  }
  return new TwigError('INTERNAL', `An unexpected failure, which may be a bug in twigdb: ${reason}`, { cause });
}

export function attempt<Outcome>(work: () => Outcome): Outcome {
  try {
    return work();
  } catch (error) {
    throw toTwigError(error);
  }
}

export function closedError(): TwigError {
  return new TwigError('STORE_CLOSED', 'The store has been closed. Finish reading before close(), or open it again.');
}
