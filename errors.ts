/** Our own codes. Faults in a query carry the W3C's code instead, such as `XPST0003`. */
export type TwigErrorCode =
  | 'INVALID_ARGUMENT'
  | 'INPUT_UNREADABLE'
  | 'XML_MALFORMED'
  | 'XML_ENCODING'
  | 'XML_ENTITY'
  | 'LIMIT_EXCEEDED'
  | 'DOCUMENT_EXISTS'
  | 'DOCUMENT_NOT_FOUND'
  | 'STORE_NOT_FOUND'
  | 'NOT_A_STORE'
  | 'STORE_VERSION'
  | 'STORE_LOCKED'
  | 'STORE_READ_ONLY'
  | 'STORE_CLOSED'
  | 'STORE_CORRUPT'
  | 'STORE_IO'
  | 'UNSUPPORTED'
  | 'ABORTED'
  | 'TIMEOUT'
  | 'OUTPUT_UNWRITABLE'
  | 'TABLE_EXISTS'
  | 'PORT_UNAVAILABLE'
  | 'QUEUE_UNAVAILABLE'
  | 'WORKER_FAILED'
  | 'INTERNAL';

type Digit = '0' | '1' | '2' | '3' | '4' | '5' | '6' | '7' | '8' | '9';

/** The form of the W3C's codes, such as `XPST0003` and `FORG0001`. */
export type QueryErrorCode = `${'XP' | 'XQ' | 'XU' | 'FO' | 'SE'}${Uppercase<string>}${Digit}${Digit}`;

/** An option of the library, with the value to give it unless that is `true`. */
export interface OptionMention {
  readonly option: 'ignoreNamespaces' | 'pivot';
  readonly value?: string;
}

/** Text, with options as the subjects of sentences. */
export type Wording = readonly (string | OptionMention)[];

export interface Hint {
  /** It names options as the library does. */
  readonly message: string;
  /** The query, corrected. */
  readonly query?: string;
  /** The message in pieces, if it names an option. For a program that has its own name for that. */
  readonly wording?: Wording;
  /** Set if the hint holds for a result that is not empty. */
  readonly evenIfFound?: true;
}

export interface TwigErrorDetails {
  readonly file?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1, in characters. */
  readonly column?: number;
  /** The offending line, and under it a caret at the column. */
  readonly excerpt?: string;
  /** Set on a syntax error whose only fault is that the query ends too soon. */
  readonly incomplete?: boolean;
  readonly hints?: readonly Hint[];
  readonly cause?: unknown;
}

const OWN_CODE = /^[A-Z_]+$/;

/** Every failure that input, a query or a store can cause. The message names the cause and what to do. */
export class TwigError extends Error {
  readonly code: TwigErrorCode | (string & {});
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly excerpt?: string;
  declare readonly incomplete?: boolean;
  /** What may have been meant, such as `=` for `==`. */
  declare readonly hints?: readonly Hint[];

  constructor(code: TwigErrorCode | (string & {}), message: string, details: TwigErrorDetails = {}) {
    // A query's error has its place in the query. A stack trace would add nothing, and make `try` in a loop slow.
    const { stackTraceLimit } = Error;
    const omitsStack = !OWN_CODE.test(code) && Reflect.set(Error, 'stackTraceLimit', 0);
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    if (omitsStack) Error.stackTraceLimit = stackTraceLimit;
    this.name = 'TwigError';
    this.code = code;
    this.file = details.file;
    this.line = details.line;
    this.column = details.column;
    this.excerpt = details.excerpt;
    if (details.incomplete) this.incomplete = true;
    if (details.hints?.length) this.hints = details.hints;
  }

  /** Compares `code`, which may be any string, since a query can raise its own. Here a misspelt one does not compile. */
  is(code: TwigErrorCode | QueryErrorCode): boolean {
    return this.code === code;
  }
}
