/**
 * Reads tokens on demand. XQuery reserves no words, so only the grammar knows what a token is: there is no token
 * stream, only a position. The methods skip whitespace and comments first, except those that say `raw`.
 */
import { TwigError } from '../../errors.js';
import { isWhitespace } from '../../xml/names.js';
import { isNCName } from '../types/lexical.js';
import { locateIn } from './locate.js';

const COLON = 0x3a;
const OPEN_PARENTHESIS = 0x28;

export function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}

function isAsciiNameStart(code: number): boolean {
  return (code >= 0x61 && code <= 0x7a) || (code >= 0x41 && code <= 0x5a) || code === 0x5f;
}

export class Scanner {
  /** Padded in front to `start`, so that offsets in different modules differ. */
  readonly text: string;
  position: number;
  #wordStart = -1;
  #word = '';

  /** `name` is null for the query itself. */
  constructor(readonly source: { readonly name: string | null; readonly text: string; readonly start: number }) {
    this.text = ' '.repeat(source.start) + source.text;
    this.position = source.start;
  }

  /** Moves to the next token and returns its offset. */
  skip(): number {
    const { text } = this;
    let at = this.position;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (isWhitespace(code)) at++;
      else if (code === OPEN_PARENTHESIS && text.charCodeAt(at + 1) === COLON) at = this.#commentEnd(at);
      else break;
    }
    return (this.position = at);
  }

  #commentEnd(start: number): number {
    let open = 0;
    for (let at = start; at < this.text.length; at++) {
      const opens = this.text.startsWith('(:', at);
      if (!opens && !this.text.startsWith(':)', at)) continue;
      open += opens ? 1 : -1;
      if (open === 0) return at + 2;
      at++;
    }
    throw this.incomplete('This comment is never closed. Expected ":)".', start);
  }

  /** The first character of the next token, or '' at the end. */
  peek(): string {
    return this.text.charAt(this.skip());
  }

  at(symbol: string): boolean {
    return this.text.startsWith(symbol, this.skip());
  }

  take(symbol: string): boolean {
    this.skip();
    return this.takeRaw(symbol);
  }

  takeRaw(symbol: string): boolean {
    const found = this.text.startsWith(symbol, this.position);
    if (found) this.position += symbol.length;
    return found;
  }

  expect(symbol: string, wanted?: string): void {
    if (!this.take(symbol)) throw this.expected(wanted ?? `"${symbol}"`);
  }

  /** Passes whitespace but not comments, and says whether there was any. */
  takeRawWhitespace(): boolean {
    const start = this.position;
    while (isWhitespace(this.text.charCodeAt(this.position))) this.position++;
    return this.position > start;
  }

  /** Where the name without a colon that begins at `start` ends. That is `start` if none begins there. */
  ncNameEnd(start: number): number {
    const { text } = this;
    let at = start;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (isAsciiNameStart(code) || (at > start && (isDigit(code) || code === 0x2d || code === 0x2e))) {
        at++;
      } else {
        if (code < 0x80) break;
        const character = String.fromCodePoint(text.codePointAt(at)!);
        if (!isNCName(at > start ? `_${character}` : character)) break;
        at += character.length;
      }
    }
    return at;
  }

  /** The name at the position, with its prefix, or ''. Does not move. */
  rawWord(): string {
    const start = this.position;
    if (start !== this.#wordStart) {
      let end = this.ncNameEnd(start);
      if (end > start && this.text.charCodeAt(end) === COLON) {
        const localEnd = this.ncNameEnd(end + 1);
        if (localEnd > end + 1) end = localEnd;
      }
      this.#wordStart = start;
      this.#word = this.text.slice(start, end);
    }
    return this.#word;
  }

  /** The next token if it is a name, and otherwise ''. Does not pass it. */
  word(): string {
    this.skip();
    return this.rawWord();
  }

  /** Passes the next name, and returns it. */
  passWord(): string {
    const word = this.word();
    this.position += word.length;
    return word;
  }

  takeWord(word: string): boolean {
    const found = this.word() === word;
    if (found) this.position += word.length;
    return found;
  }

  /** Passes one of the words, and returns it. */
  expectWord<Word extends string>(...words: Word[]): Word {
    return this.expectWordAmong(words);
  }

  expectWordAmong<Word extends string>(words: readonly Word[]): Word {
    const word = this.word() as Word;
    if (!words.includes(word)) throw this.expected(words.map((each) => `"${each}"`).join(' or '));
    this.position += word.length;
    return word;
  }

  expectNcName(wanted: string): string {
    const start = this.skip();
    const end = this.ncNameEnd(start);
    if (end === start) throw this.expected(wanted);
    this.position = end;
    return this.text.slice(start, end);
  }

  /** Runs `look` from after the next name, and comes back. */
  afterWord<Seen>(look: (scanner: Scanner) => Seen): Seen {
    const start = this.skip();
    this.passWord();
    const seen = look(this);
    this.position = start;
    return seen;
  }

  /** The first character of the token after the next name. */
  peekAfterWord(): string {
    return this.afterWord(peek);
  }

  /** The name after the next name, or ''. */
  secondWord(): string {
    return this.afterWord(word);
  }

  error(code: string, message: string, offset = this.position): TwigError {
    return new TwigError(code, message, locateIn(this.source, offset));
  }

  syntaxError(message: string, offset = this.position): TwigError {
    return this.error('XPST0003', message, offset);
  }

  /** A syntax error that more text at the end could mend. */
  incomplete(message: string, offset = this.position): TwigError {
    return new TwigError('XPST0003', message, {
      ...locateIn(this.source, offset),
      incomplete: this.source.name === null,
    });
  }

  expected(wanted: string): TwigError {
    if (this.position >= this.text.length) {
      return this.incomplete(
        `Expected ${wanted}, but the ${this.source.name === null ? 'query' : 'module'} ends here.`,
      );
    }
    const found = this.rawWord().slice(0, 40) || String.fromCodePoint(this.text.codePointAt(this.position)!);
    return this.syntaxError(`Expected ${wanted}, but found ${JSON.stringify(found)}.`);
  }
}

const peek = (scanner: Scanner): string => scanner.peek();
const word = (scanner: Scanner): string => scanner.word();
