/** A row of cells as a line of CSV, TSV or JSON. */
import { TwigError } from '../../errors.js';
import { Atomic } from '../../xquery/model/item.js';
import { xpath1StringOf } from '../../xquery/xpath1/conversions.js';
import { jsonText } from '../json/json-printer.js';
import type { Tally } from '../tally.js';
import { textOf } from '../text-writer.js';
import { type ValueType, typedJson } from '../values/value-type.js';
import { type Dialect, guardFormula } from './dialects.js';
import type { TableLayout } from './layout.js';
import { cellAsSlot, type Cell, type CellValue, type Slot } from './slots.js';

export interface LineFormat {
  /** What precedes the first row, stands between two, and follows the last. */
  readonly start: string;
  readonly between: string;
  readonly end: string;
  row(cells: readonly Cell[]): string;
}

export interface CellFormat {
  readonly separator: string;
  /** Counts the cells that get the formula guard. Null turns the guard off. */
  readonly guard: Tally | null;
  readonly bom: boolean;
  readonly xpath1: boolean;
}

export function cellSpeller(separator: string, xpath1: boolean): (cell: Cell) => string {
  if (separator === '' || separator.includes('\\')) {
    throw new TwigError('INVALID_ARGUMENT', 'The separator cannot be empty or hold a backslash. Try "|" or "; ".');
  }
  return cellJoiner(separator, (value) => {
    if (typeof value === 'string') return value;
    return xpath1 && value instanceof Atomic ? xpath1StringOf(value) : textOf(value);
  });
}

export function delimitedLines(
  { columns }: TableLayout,
  { delimiter, lineEnd, blankRow, escape }: Dialect,
  { separator, guard, bom, xpath1 }: CellFormat,
): LineFormat {
  const cellText = cellSpeller(separator, xpath1);
  const field = (cell: Cell): string => {
    if (cell.length === 0) return '';
    return escape(guard ? guardFormula(cellText(cell), guard) : cellText(cell));
  };
  const row = (cells: readonly Cell[]): string => {
    let line = '';
    for (let at = 0; at < cells.length; at++) line += at === 0 ? field(cells[at]) : delimiter + field(cells[at]);
    return (line || blankRow) + lineEnd;
  };
  const header = columns.length === 0 ? '' : row(columns.map(({ name }) => [name]));
  return { start: (bom ? '\uFEFF' : '') + header, between: '', end: '', row };
}

/** With `array`, the lines are the members of one array. */
export function jsonLines({ columns }: TableLayout, array: boolean): LineFormat {
  const keys = columns.map(({ name }) => `${JSON.stringify(name)}:`);
  const member = (cell: Cell, at: number): string =>
    keys[at] + slotJson(cellAsSlot(cell, columns[at].depth > 0), columns[at].type);
  const object = (cells: readonly Cell[]): string => `{${cells.map(member).join(',')}}`;
  if (array) return { start: '[', between: ',', end: '\n]\n', row: (cells) => `\n${object(cells)}` };
  return { start: '', between: '', end: '', row: (cells) => `${object(cells)}\n` };
}

function slotJson(slot: Slot, type: ValueType): string {
  if (Array.isArray(slot)) return `[${slot.map((inner) => slotJson(inner, type)).join(',')}]`;
  if (slot === null) return 'null';
  return typeof slot === 'string' ? typedJson(slot, type) : jsonText(slot, false);
}

/**
 * Joins slots with `separator`, and what is inside a slot with `;`. A backslash marks each separator and backslash
 * inside a value, so that the cell can be split again. A value that is alone in its cell stays as it is.
 */
function cellJoiner(separator: string, valueText: (value: CellValue) => string): (cell: Cell) => string {
  const inner = [';', '|'].find((mark) => !separator.includes(mark)) ?? ',';
  const marked = (text: string, mark: string): string =>
    text.includes(mark) ? text.split(mark).join(`\\${mark}`) : text;
  const slotText = (slot: Slot, nested: boolean): string => {
    if (slot === null) return '';
    if (Array.isArray(slot)) return joined(slot, inner, true);
    const text = marked(marked(valueText(slot), '\\'), separator);
    return nested ? marked(text, inner) : text;
  };
  const joined = (slots: Cell, mark: string, nested: boolean): string => {
    let text = '';
    for (let at = 0; at < slots.length; at++) text += (at === 0 ? '' : mark) + slotText(slots[at], nested);
    return text;
  };
  return (cell) => {
    let only = cell[0];
    while (Array.isArray(only) && only.length === 1) only = only[0];
    if (cell.length === 1 && only !== null && !Array.isArray(only)) return valueText(only);
    return joined(cell, separator, false);
  };
}
