/** How text becomes a field of CSV or TSV, and stays text there. */
import { TwigError } from '../../errors.js';
import type { Tally } from '../tally.js';

export interface Dialect {
  readonly delimiter: string;
  readonly lineEnd: string;
  /** A row with one empty field. Readers of CSV skip a blank line, so there it has quotes. */
  readonly blankRow: string;
  escape(field: string): string;
}

/** RFC 4180. */
export function csvDialect(delimiter = ','): Dialect {
  if ([...delimiter].length !== 1 || /["\r\n]/.test(delimiter)) {
    throw new TwigError('INVALID_ARGUMENT', 'The delimiter must be one character, and no quote or line end. Try ";".');
  }
  const needsQuotes = new RegExp(`["\\r\\n\\u{${delimiter.codePointAt(0)!.toString(16)}}]`, 'u');
  const escape = (field: string): string => (needsQuotes.test(field) ? `"${field.replaceAll('"', '""')}"` : field);
  return { delimiter, lineEnd: '\r\n', blankRow: '""', escape };
}

const TSV_ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r', '\\': '\\\\' };

/** With backslash escapes, so that a line is always a row and a tab always ends a field. */
export const TSV: Dialect = {
  delimiter: '\t',
  lineEnd: '\n',
  blankRow: '',
  escape: (field) => field.replace(/[\t\n\r\\]/g, (character) => TSV_ESCAPES[character]),
};

/** Spreadsheets may trim spaces, and take quotes off a field of TSV, before they look for a formula. */
const FORMULA = /^(?:[\t\r]|[\s"]*[=+\-@])/;
const NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?\s*$/;

/** Puts an apostrophe before text that a spreadsheet would run as a formula, and counts that. */
export function guardFormula(text: string, tally: Pick<Tally, 'guarded'>): string {
  if (!FORMULA.test(text) || NUMBER.test(text)) return text;
  tally.guarded++;
  return `'${text}`;
}
