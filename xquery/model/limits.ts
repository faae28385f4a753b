/** Bounds on values that are held whole in memory, so that a runaway query ends in an error and not in a crash. */
import { TwigError } from '../../errors.js';

export const MAX_SEQUENCE_LENGTH = 20_000_000;
/** In UTF-16 units: half of what V8 allows. */
export const MAX_STRING_LENGTH = 2 ** 28;

export function checkSequenceLength(length: number): void {
  if (length <= MAX_SEQUENCE_LENGTH) return;
  throw new TwigError('XPDY0130', `A sequence in memory may hold ${MAX_SEQUENCE_LENGTH} items. Work on smaller parts.`);
}

export function checkStringLength(length: number): void {
  if (length <= MAX_STRING_LENGTH) return;
  throw new TwigError('XPDY0130', `A string may hold ${MAX_STRING_LENGTH} characters. Return the parts as a sequence.`);
}

/** A tree that shares its parts can double at no cost, but a walk over it must still end. */
const MAX_TREE_SIZE = 100_000_000;

export function checkTreeSize(nodes: number): void {
  if (nodes <= MAX_TREE_SIZE) return;
  throw new TwigError('XPDY0130', `A constructed tree may hold ${MAX_TREE_SIZE} nodes. Work on smaller parts.`);
}

/** Turns the JavaScript engine's own refusal of a huge or deeply nested value into our error. */
export function asLimitError(error: unknown): unknown {
  if (!(error instanceof RangeError)) return error;
  const message = `A value is too large or too deeply nested (${error.message}). Work on smaller parts.`;
  return new TwigError('XPDY0130', message, { cause: error });
}
