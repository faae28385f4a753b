/**
 * Rows of text as a box for people to read. The columns are as wide as the rows that were measured. If that is more
 * than there is room for, text is cut at an ellipsis and then the last columns are left out. Numbers are never cut.
 */
import { escapeControls } from '../../basics/controls.js';
import { counted } from '../../basics/counted.js';
import { clip, widthOf } from '../../basics/text-width.js';

export type TextRow = readonly string[];

interface Column {
  readonly name: string;
  /** Of its widest value. */
  width: number;
  numeric: boolean;
}

/** A space on each side of a cell, and a rule. */
const PADDING = 3;
/** Less than this says too little of a text. */
const NARROWEST = 12;
const HEADER_LINES = 3;
const NUMBER = /^(|[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?)$/i;

/** On one line, and harmless. A line break takes the indentation around it along. */
export function cellText(value: string): string {
  const line = value.replace(/[ \t\r\n]+/g, (gap) => (gap.includes('\n') ? '↵' : gap));
  return escapeControls(line).replaceAll('\t', '\\t');
}

export class Box {
  readonly #columns: readonly Column[];
  readonly #room: number;
  /** Of the columns that are shown, in the box that is open. */
  #widths: readonly number[] | null = null;

  constructor(names: readonly string[], room = Infinity) {
    this.#columns = names.map((name) => ({ name: cellText(name), width: 1, numeric: true }));
    this.#room = room;
  }

  measure(rows: readonly TextRow[]): void {
    this.#columns.forEach((column, at) => {
      for (const { [at]: text } of rows) {
        const mayWiden = column.width < this.#room && 2 * text.length > column.width;
        if (mayWiden) column.width = Math.max(column.width, widthOf(clip(text, this.#room)));
        column.numeric &&= NUMBER.test(text);
      }
    });
  }

  /** If what was measured since the last call needs other widths, a new box begins. */
  draw(rows: readonly TextRow[]): string {
    if (this.#columns.length === 0) return '';
    const widths = fit(this.#columns, this.#room);
    let text = '';
    if (String(widths) !== String(this.#widths)) {
      text = this.end();
      this.#widths = widths;
      text += this.#header(widths);
    }
    for (const row of rows) text += this.#line(row, true);
    return text;
  }

  end(): string {
    if (!this.#widths) return '';
    const hidden = this.#columns.slice(this.#widths.length).map(({ name }) => name);
    const note = clip(`${counted(hidden.length, 'more column')}: ${hidden.join(', ')}`, this.#room);
    return this.#rule('└', '┴', '┘') + (hidden.length > 0 ? `${note}\n` : '');
  }

  #header(widths: readonly number[]): string {
    const names = widths.map((width, at) => wrapName(this.#columns[at].name, width));
    const height = names.reduce((most, lines) => Math.max(most, lines.length), 1);
    const lines = Array.from({ length: height }, (_, line) =>
      this.#line(
        names.map((name) => name[line] ?? ''),
        false,
      ),
    );
    return this.#rule('┌', '┬', '┐') + lines.join('') + this.#rule('├', '┼', '┤');
  }

  #line(row: TextRow, alignsNumbers: boolean): string {
    const cells = this.#widths!.map((width, at) => {
      const text = clip(row[at], width);
      const gap = ' '.repeat(Math.max(0, width - widthOf(text)));
      return alignsNumbers && this.#columns[at].numeric ? gap + text : text + gap;
    });
    return `│ ${cells.join(' │ ')} │\n`;
  }

  #rule(left: string, crossing: string, right: string): string {
    return `${left}${this.#widths!.map((width) => '─'.repeat(width + 2)).join(crossing)}${right}\n`;
  }
}

/** The widths of as many columns as fit. Spare room goes to the narrowest first, and to values before names. */
function fit(columns: readonly Column[], room: number): number[] {
  const whole = columns.map(({ name, width }) => Math.max(width, widthOf(name)));
  if (room === Infinity) return whole;

  const widths: number[] = [];
  let spare = room - 1;
  for (const { name, width, numeric } of columns) {
    const longestStep = stepsOf(name).reduce((most, step) => Math.max(most, widthOf(step)), width);
    const least = Math.max(numeric ? width : 1, Math.min(longestStep, NARROWEST));
    if (least + PADDING > spare) break;
    widths.push(least);
    spare -= least + PADDING;
  }
  if (widths.length === 0) return [room - 1 - PADDING];

  for (const wanted of [columns.map(({ width }) => width), whole]) {
    for (; spare > 0; spare--) {
      let next = -1;
      widths.forEach((width, at) => {
        if (width < wanted[at] && (next < 0 || width < widths[next])) next = at;
      });
      if (next < 0) break;
      widths[next]++;
    }
  }
  return widths;
}

function stepsOf(name: string): string[] {
  return name.split(/(?<=\/)/);
}

/** A name is a path, so it breaks after a slash, and its last steps say the most. */
function wrapName(name: string, width: number): string[] {
  const lines: string[] = [];
  for (const step of stepsOf(name)) {
    if (lines.length > 0 && widthOf(lines.at(-1) + step) <= width) lines[lines.length - 1] += step;
    else lines.push(step);
  }
  return lines.length > HEADER_LINES ? ['…/', ...lines.slice(1 - HEADER_LINES)] : lines;
}
