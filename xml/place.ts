/** From an offset in a chunk to the line, column and excerpt of the whole input. Runs for errors and repairs only. */
import { TwigError, type TwigErrorCode } from '../errors.js';
import { limitMessage, type Limit } from './limits.js';
import type { Place, Repair, RepairKind } from './report.js';

/** Where a chunk starts, and enough of the text around it that an excerpt does not show the cuts. */
export interface Surroundings extends Place {
  readonly before: string;
  readonly after: string;
}

/** A defect at an offset of the text being read. `Locator` turns it into a `TwigError`. */
export class Fault extends Error {
  constructor(
    readonly offset: number,
    message: string,
    readonly code: TwigErrorCode = 'XML_MALFORMED',
  ) {
    super(message);
  }

  static limit(offset: number, limit: Limit): Fault {
    return new Fault(offset, limitMessage(limit), 'LIMIT_EXCEEDED');
  }
}

const SHOWN_BEFORE = 60;
const SHOWN_AFTER = 30;
/** Enough UTF-8 for either side of an excerpt. */
export const CONTEXT_BYTES = 4 * (SHOWN_BEFORE + 2);

export function startOf(file: string): Surroundings {
  return { file, line: 1, column: 1, before: '', after: '' };
}

export class Locator {
  readonly #text: string;
  readonly #start: number;
  readonly #surroundings: Surroundings;

  /** `text` has normalised line ends, and `surroundings` describe its offset `start`. */
  constructor(text: string, surroundings: Surroundings, start = 0) {
    this.#text = text;
    this.#start = start;
    this.#surroundings = surroundings;
  }

  place(offset: number): Place {
    let { line, column } = this.#surroundings;
    for (let i = this.#start; i < offset; i++) {
      const code = this.#text.charCodeAt(i);
      if (code === 10) {
        line++;
        column = 1;
      } else if (code < 0xdc00 || code > 0xdfff) column++;
    }
    return { file: this.#surroundings.file, line, column };
  }

  error({ offset, message, code }: Fault): TwigError {
    return new TwigError(code, message, { ...this.place(offset), excerpt: this.#excerpt(offset) });
  }

  #excerpt(offset: number): string {
    const head = this.#text.slice(Math.max(this.#start, offset - CONTEXT_BYTES), Math.max(offset, 0));
    const tail = this.#text.slice(offset, offset + CONTEXT_BYTES);
    const before = [...(this.#surroundings.before + head).split(/[\r\n]/).at(-1)!];
    // A last character that is cut off is in no piece's text, so it is not shown from a neighbour either.
    const after = [...(tail + this.#surroundings.after).split(/[\r\n]|\ufffd$/)[0]];
    const left = before.length > SHOWN_BEFORE ? ['…', ...before.slice(-SHOWN_BEFORE)] : before;
    const right = after.length > SHOWN_AFTER ? [...after.slice(0, SHOWN_AFTER), '…'] : after;
    // Control characters would move the caret, or command the terminal.
    const shown = [...left, ...right]
      .join('')
      .replaceAll('\t', ' ')
      .replace(/\p{Cc}/gu, '\ufffd');
    return `${shown}\n${' '.repeat(left.length)}^`;
  }
}

/** Counts repairs by kind. Those before `start` are in the tags of open nodes, which an earlier tree has counted. */
export class RepairLog {
  readonly #start: number;
  #kinds: Map<RepairKind, { offset: number; count: number }> | undefined;

  constructor(start = 0) {
    this.#start = start;
  }

  add(kind: RepairKind, offset: number, count = 1): void {
    if (offset < this.#start) return;
    this.#kinds ??= new Map();
    const seen = this.#kinds.get(kind);
    this.#kinds.set(kind, { offset: Math.min(offset, seen?.offset ?? offset), count: (seen?.count ?? 0) + count });
  }

  /** In order of first place. */
  list(locator: Locator): Repair[] {
    if (!this.#kinds) return [];
    return [...this.#kinds]
      .sort(([, a], [, b]) => a.offset - b.offset)
      .map(([kind, { offset, count }]) => ({ kind, count, ...locator.place(offset) }));
  }
}
