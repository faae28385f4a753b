/** A row of cells as a line of CSV, TSV or JSON. */
import { Atomic } from '../../xquery/model/item.js';
import { xpath1StringOf } from '../../xquery/xpath1/conversions.js';
import { jsonText } from '../json/json-printer.js';
import { textOf } from '../text-writer.js';
import type { TableLayout } from './layout.js';
import type { Cells, CellValue } from './row-reader.js';

export interface LineFormat {
  /** With its line end, as a row has. Empty if the format has none. */
  readonly header: string;
  row(cells: Cells): string;
}

export interface Dialect {
  readonly delimiter: string;
  readonly lineEnd: string;
  escape(field: string): string;
}

/** RFC 4180. */
export const CSV: Dialect = {
  delimiter: ',',
  lineEnd: '\r\n',
  escape: (field) => (/[",\r\n]/.test(field) ? `"${field.replaceAll('"', '""')}"` : field),
};

const TSV_ESCAPES: Readonly<Record<string, string>> = { '\t': '\\t', '\n': '\\n', '\r': '\\r', '\\': '\\\\' };

/** With backslash escapes, so that a line is always a row and a tab always ends a field. */
export const TSV: Dialect = {
  delimiter: '\t',
  lineEnd: '\n',
  escape: (field) => field.replace(/[\t\n\r\\]/g, (character) => TSV_ESCAPES[character]),
};

/** Spreadsheets may trim spaces, and take quotes off a field of TSV, before they look for a formula. */
const FORMULA = /^(?:[\t\r]|[\s"]*[=+\-@])/;
const NUMBER = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?\s*$/;

export function delimitedLines(
  { names }: TableLayout,
  { delimiter, lineEnd, escape }: Dialect,
  { separator, formulaGuard, xpath1 }: { separator: string; formulaGuard: boolean; xpath1: boolean },
): LineFormat {
  const cellText = (value: CellValue): string =>
    typeof value === 'string' ? value : xpath1 && value instanceof Atomic ? xpath1StringOf(value) : textOf(value);
  const field = (values: readonly CellValue[]): string => {
    if (values.length === 0) return '';
    const text = values.length === 1 ? cellText(values[0]) : joinValues(values.map(cellText), separator);
    return escape(formulaGuard && FORMULA.test(text) && !NUMBER.test(text) ? `'${text}` : text);
  };
  // Readers of CSV skip a blank line, so a row with one empty field needs its quotes.
  const blank = delimiter === CSV.delimiter ? '""' : '';
  const row = (cells: Cells): string => (cells.map(field).join(delimiter) || blank) + lineEnd;
  return { header: names.length === 0 ? '' : row(names.map((name) => [name])), row };
}

export function jsonLines({ names, repeats }: TableLayout): LineFormat {
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  const member = (values: readonly CellValue[], column: number): string => {
    const texts = values.map((value) => (typeof value === 'string' ? JSON.stringify(value) : jsonText(value, false)));
    return keys[column] + (repeats[column] || values.length > 1 ? `[${texts.join(',')}]` : (texts[0] ?? 'null'));
  };
  return { header: '', row: (cells) => `{${cells.map(member).join(',')}}\n` };
}

/** A backslash marks each separator and backslash inside a value, so that the cell can be split again. */
function joinValues(values: readonly string[], separator: string): string {
  const escape = (text: string): string => text.replaceAll('\\', '\\\\').split(separator).join(`\\${separator}`);
  return values.map(escape).join(separator);
}
