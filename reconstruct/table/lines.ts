/** A row of cells as a line of CSV, TSV or JSON. */
import { Atomic } from '../../xquery/model/item.js';
import { xpath1StringOf } from '../../xquery/xpath1/conversions.js';
import { jsonText } from '../json/json-printer.js';
import { textOf } from '../text-writer.js';
import type { TableLayout } from './layout.js';
import { cellAsSlot, type Cell, type CellValue, type Slot } from './slots.js';

export interface LineFormat {
  /** With its line end, as a row has. Empty if the format has none. */
  readonly header: string;
  row(cells: readonly Cell[]): string;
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

export interface CellFormat {
  readonly separator: string;
  readonly formulaGuard: boolean;
  /** Called for each cell that the formula guard changes. */
  readonly onGuarded?: () => void;
  readonly xpath1: boolean;
}

export function delimitedLines(
  { names }: TableLayout,
  { delimiter, lineEnd, escape }: Dialect,
  { separator, formulaGuard, onGuarded, xpath1 }: CellFormat,
): LineFormat {
  const cellText = cellJoiner(separator, (value) => {
    if (typeof value === 'string') return value;
    return xpath1 && value instanceof Atomic ? xpath1StringOf(value) : textOf(value);
  });
  const field = (cell: Cell): string => {
    if (cell.length === 0) return '';
    const text = cellText(cell);
    if (!formulaGuard || !FORMULA.test(text) || NUMBER.test(text)) return escape(text);
    onGuarded?.();
    return escape(`'${text}`);
  };
  // Readers of CSV skip a blank line, so a row with one empty field needs its quotes.
  const blank = delimiter === CSV.delimiter ? '""' : '';
  const row = (cells: readonly Cell[]): string => (cells.map(field).join(delimiter) || blank) + lineEnd;
  return { header: names.length === 0 ? '' : row(names.map((name) => [name])), row };
}

export function jsonLines({ names, repeats }: TableLayout): LineFormat {
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  const member = (cell: Cell, column: number): string => keys[column] + slotJson(cellAsSlot(cell, repeats[column]));
  return { header: '', row: (cells) => `{${cells.map(member).join(',')}}\n` };
}

function slotJson(slot: Slot): string {
  if (Array.isArray(slot)) return `[${slot.map(slotJson).join(',')}]`;
  return slot === null || typeof slot === 'string' ? JSON.stringify(slot) : jsonText(slot, false);
}

/**
 * Joins slots with `separator`, and what is inside a slot with `;`. A backslash marks each separator and backslash
 * inside a value, so that the cell can be split again. A value that is alone in its cell stays as it is.
 */
function cellJoiner(separator: string, valueText: (value: CellValue) => string): (cell: Cell) => string {
  const inner = [';', '|'].find((mark) => !separator.includes(mark)) ?? ',';
  const marked = (text: string, mark: string): string => text.split(mark).join(`\\${mark}`);
  const slotText = (slot: Slot, nested: boolean): string => {
    if (slot === null) return '';
    if (Array.isArray(slot)) return slot.map((part) => slotText(part, true)).join(inner);
    const text = marked(valueText(slot).replaceAll('\\', '\\\\'), separator);
    return nested ? marked(text, inner) : text;
  };
  return (cell) => {
    let only = cell[0];
    while (Array.isArray(only) && only.length === 1) only = only[0];
    if (cell.length === 1 && only !== null && !Array.isArray(only)) return valueText(only);
    return cell.map((slot) => slotText(slot, false)).join(separator);
  };
}
