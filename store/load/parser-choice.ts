/** Offers the pieces of one document or partial tree to the fast path, as the `parser` option allows, and keeps count. */
import { TwigError } from '../../errors.js';
import type { ExpansionBudget } from '../../xml/dtd/expansion-budget.js';
import type { Prolog } from '../../xml/dtd/prolog.js';
import type { FastPath, RawPiece } from '../../xml/fast-path.js';
import type { Place } from '../../xml/report.js';
import type { ByteParser } from '../segments/encoding/byte-parser.js';
import type { ParsedBytes, Parser } from './options.js';

export const NOTHING_PARSED: ParsedBytes = { fast: 0, sax: 0 };

export function addParsed(a: ParsedBytes, b: ParsedBytes): ParsedBytes {
  return { fast: a.fast + b.fast, sax: a.sax + b.sax };
}

export class ParserChoice implements FastPath {
  readonly parsed = { fast: 0, sax: 0 };
  readonly #parser: Parser;
  readonly #byteParser: ByteParser | null;
  readonly #stripWhitespace: boolean;
  #firstDeclined: Place | undefined;

  constructor(parser: Parser, byteParser: ByteParser | null, stripWhitespace: boolean) {
    this.#parser = parser;
    this.#byteParser = parser === 'sax' ? null : byteParser;
    this.#stripWhitespace = stripWhitespace;
  }

  take(piece: RawPiece, prolog: Prolog, budget: ExpansionBudget): boolean {
    const taken = this.#byteParser?.take(piece, prolog, budget, this.#stripWhitespace) ?? false;
    this.parsed[taken ? 'fast' : 'sax'] += piece.bytes.length - piece.contentStart;
    if (!taken) this.#firstDeclined ??= piece.surroundings;
    return taken;
  }

  /** Throws if the fast path was forced, and declined. Call it after the parse, so that a defect is reported as such. */
  assertObeyed(): void {
    if (this.#parser !== 'fast' || this.#firstDeclined === undefined) return;
    const { file, line, column } = this.#firstDeclined;
    const cause = this.#byteParser
      ? 'The fast parser does not take the chunk that starts here, which may need a repair, or have an include or an entity with markup.'
      : 'The fast parser needs WebAssembly with SIMD, which is not available.';
    throw new TwigError('INVALID_ARGUMENT', `${cause} Leave out --parser fast.`, { file, line, column });
  }
}
