/** What input may not exceed. docs/input.md has the same table. */
import { withCommas } from '../basics/counted.js';
import { TwigError, type TwigErrorDetails } from '../errors.js';

export const MAX_DEPTH = 10_000;
/** Enforced by the store, which alone sees every document. */
export const MAX_PATHS = 2_000_000;
export const MAX_VALUE_BYTES = 256 << 20;
export const MAX_ATTRIBUTES = 10_000;
export const MAX_PROLOG_BYTES = 64 << 20;
export const MAX_ENTITY_DEPTH = 64;
/** Entities and attribute defaults may add this many characters for each one read, on top of the allowance. */
export const MAX_EXPANSION_RATIO = 100;
export const EXPANSION_ALLOWANCE = 4_000_000;
/**
 * A character from an attribute default counts this many times. Entities are counted before they are expanded, but
 * defaults only once they take up memory, so they must reach the limit sooner.
 */
export const DEFAULT_VALUE_WEIGHT = 4;

const REFUSALS = {
  depth: () => `Elements nest deeper than the depth limit of ${withCommas(MAX_DEPTH)}. Look for missing end tags.`,
  paths: () =>
    `The store would pass the limit of ${withCommas(MAX_PATHS)} distinct paths. ` +
    'Load the documents into several stores, or move data out of element names.',
  value: () => `One value is longer than the limit of ${MAX_VALUE_BYTES >> 20} MB. Split it, or keep it in a file.`,
  attributes: () =>
    `An element has more than the limit of ${withCommas(MAX_ATTRIBUTES)} attributes. Use child elements.`,
  prolog: () =>
    `No root element starts within the prolog limit of ${MAX_PROLOG_BYTES >> 20} MB. ` +
    'Look for an unclosed comment or DOCTYPE.',
  entityDepth: () => `Entity references nest deeper than the entity expansion limit of ${MAX_ENTITY_DEPTH} levels.`,
  includeDepth: () => `Includes nest deeper than the limit of ${MAX_ENTITY_DEPTH} levels.`,
  expansion: () =>
    `Entity expansion passes the limit of ${MAX_EXPANSION_RATIO} times the size of the input, in which includes count too. ` +
    'If the document is honest, expand its entities with another tool first.',
};

export type Limit = keyof typeof REFUSALS;

export function limitMessage(limit: Limit): string {
  return REFUSALS[limit]();
}

export function limitError(limit: Limit, details?: TwigErrorDetails): TwigError {
  return new TwigError('LIMIT_EXCEEDED', limitMessage(limit), details);
}
