/** The pieces of Graphviz's language that the diagrams share: safe text, tables as labels, and one look. */
import { escapeMarkup } from '../markup.js';

export const INK = '#1f2933';
export const MUTED = '#66727f';
export const LINE = '#8a96a3';
export const HEADER = '#e8edf3';

/** Graphviz has the metrics of few fonts built in, and this is one of them. */
export const FONT = 'Helvetica';

/** Text for an HTML-like label, in which Graphviz would otherwise also expand `\N` and its kin. */
export function escapeDot(text: string): string {
  return escapeMarkup(text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' '))
    .replaceAll('\\', '\\\\')
    .replaceAll(']', '&#93;');
}

export interface TextStyle {
  readonly color?: string;
  readonly size?: number;
  readonly bold?: boolean;
  readonly italic?: boolean;
  readonly struck?: boolean;
}

export function styled(text: string, { color = INK, size = 11, bold, italic, struck }: TextStyle = {}): string {
  // Graphviz refuses an element without text.
  let markup = escapeDot(text) || ' ';
  if (bold) markup = `<B>${markup}</B>`;
  if (italic) markup = `<I>${markup}</I>`;
  if (struck) markup = `<S>${markup}</S>`;
  return `<FONT COLOR="${color}" POINT-SIZE="${size}">${markup}</FONT>`;
}

export interface CellStyle {
  readonly align?: 'LEFT' | 'CENTER' | 'RIGHT';
  readonly fill?: string;
  readonly span?: number;
  /** The least width, in points. */
  readonly width?: number;
}

export function cell(markup: string, { align = 'LEFT', fill, span, width }: CellStyle = {}): string {
  const attributes = [fill && ` BGCOLOR="${fill}"`, span && ` COLSPAN="${span}"`, width && ` WIDTH="${width}"`];
  return `<TD ALIGN="${align}"${attributes.filter(Boolean).join('')}>${markup}</TD>`;
}

export function table(rows: readonly (readonly string[])[], border: boolean): string {
  const frame = border ? `BORDER="1" COLOR="${LINE}"` : 'BORDER="0"';
  const body = rows.map((cells) => `\n    <TR>${cells.join('')}</TR>`).join('');
  return `<TABLE ${frame} CELLBORDER="0" CELLSPACING="0" CELLPADDING="2">${body}\n  </TABLE>`;
}

export function digraph(name: string, attributes: string, statements: readonly string[]): string {
  const lines = [
    `graph [${attributes}, ordering=out, pad=0.25, bgcolor=white, fontname="${FONT}"]`,
    `node [shape=plain, fontname="${FONT}"]`,
    `edge [color="${LINE}", fontname="${FONT}"]`,
    ...statements,
  ];
  return `digraph ${name} {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}
