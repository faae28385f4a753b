/** V8 copies a shorter part of a string, and makes a longer one a view of the whole. */
export const SHORTEST_SLICE = 13;

/** A copy that does not keep alive the larger string from which `text` was cut. */
export function detached(text: string): string {
  return text.length < SHORTEST_SLICE ? text : Buffer.from(text).toString();
}
