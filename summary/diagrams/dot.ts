/**
 * The pieces of Graphviz's language that the diagrams share: safe text, and one look.
 * Labels are plain or records. The WebAssembly build has no HTML-like labels, and draws a node's id in their place.
 */
export const INK = '#1f2933';
export const MUTED = '#66727f';
export const LINE = '#8a96a3';
export const HEADER = '#e8edf3';

/** Graphviz has the metrics of few fonts built in, and this is one of them. */
export const FONT = 'Helvetica';

/** One line of a quoted label, in which Graphviz would otherwise expand `\N`, `&amp;` and their kin. */
export function escapeDot(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ')
    .replace(/["\\]/g, '\\$&')
    .replaceAll('&', '&amp;');
}

/** One line of a field of a record, whose label has more syntax. */
export function escapeField(text: string): string {
  return escapeDot(text).replace(/[{}|<>]/g, '\\$&');
}

export function digraph(name: string, attributes: string, statements: readonly string[]): string {
  const text = `fontname="${FONT}", fontsize=11, fontcolor="${INK}"`;
  const lines = [
    `graph [${attributes}, ordering=out, pad=0.2, ${text}]`,
    `node [shape=record, style=filled, fillcolor="#f6f8fb", color="${LINE}", height=0.25, margin="0.08,0.04", ${text}]`,
    `edge [color="${LINE}"]`,
    ...statements,
  ];
  return `digraph ${name} {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}
