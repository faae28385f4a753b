/** From an offset in a query to the place that an error shows. */

export interface Place {
  /** The name of a library module. */
  readonly file?: string;
  readonly line: number;
  readonly column: number;
  readonly excerpt: string;
}

/** Characters shown on each side of the caret, so that a generated one-line query stays readable. */
const MARGIN = 60;

/** The places in the query that failed last, since a `try` in a loop meets the same ones again and again. */
let known: { readonly text: string; readonly places: Map<number, Place> } | undefined;

/** The result can serve as the details of a `TwigError`. */
export function locate(text: string, offset: number): Place {
  if (known?.text !== text) known = { text, places: new Map() };
  let place = known.places.get(offset);
  if (!place) known.places.set(offset, (place = findPlace(text, offset)));
  return place;
}

/** The same in a text whose first character has the offset `start`. */
export function locateIn(
  { name, text, start }: { readonly name: string | null; readonly text: string; readonly start: number },
  offset: number,
): Place {
  const place = locate(text, offset - start);
  return name === null ? place : { ...place, file: name };
}

function findPlace(text: string, offset: number): Place {
  const lines = text.slice(0, offset).split('\n');
  const before = Array.from(lines[lines.length - 1]);
  const lineEnd = text.indexOf('\n', offset);
  const after = Array.from(text.slice(offset, lineEnd < 0 ? text.length : lineEnd));
  const left = (before.length > MARGIN ? '…' : '') + before.slice(-MARGIN).join('');
  const right = after.slice(0, MARGIN).join('') + (after.length > MARGIN ? '…' : '');
  const excerpt = `${left}${right}\n${left.replace(/[^\t]/gu, ' ')}^`;
  return { line: lines.length, column: before.length + 1, excerpt };
}
