import { checkStringLength } from './limits.js';

const PIECES_PER_CHUNK = 4_096;

/** Builds a string from many pieces. `+=` alone keeps an object for each, and a huge input would exhaust the heap. */
export class StringBuilder {
  #text = '';
  #appended = 0;
  #chunk: string[] = [];

  append(piece: string): void {
    if (this.#appended++ < PIECES_PER_CHUNK) this.#text += piece;
    else if (this.#chunk.push(piece) === PIECES_PER_CHUNK) this.#flush();
  }

  toString(): string {
    if (this.#chunk.length > 0) this.#flush();
    checkStringLength(this.#text.length);
    return this.#text;
  }

  #flush(): void {
    checkStringLength(this.#chunk.reduce((length, piece) => length + piece.length, this.#text.length));
    this.#text += this.#chunk.join('');
    this.#chunk = [];
  }
}

/**
 * Like `text.replace`, which aborts the process when it finds too many matches.
 * `pattern` is global and matches no empty string. A string in `replace` has no `$`.
 */
export function replaceMatches(text: string, pattern: RegExp, replace: string | ((match: string) => string)): string {
  if (text.length < 1_000_000) return text.replace(pattern, replace as string);
  const result = new StringBuilder();
  let copied = 0;
  for (const { 0: match, index } of text.matchAll(pattern)) {
    result.append(text.slice(copied, index) + (typeof replace === 'string' ? replace : replace(match)));
    copied = index + match.length;
  }
  result.append(text.slice(copied));
  return result.toString();
}
