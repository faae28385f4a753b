/** A diagram as DOT that any Graphviz can draw: a record for each box. */
import { isOptional, repeats, type Box, type Diagram, type Row } from './diagram.js';
import { digraph, escapeDot, escapeField } from './dot.js';

export function diagramToDot({ title, boxes, legend }: Diagram): string {
  const statements = ['edge [arrowhead=none]'];
  for (const box of boxes) {
    const dashed = box.mark?.dropped ? ', style="filled,dashed"' : '';
    statements.push(`${box.id} [label="${recordOf(box)}"${box.mark ? `, fillcolor="${box.mark.tint}"` : ''}${dashed}]`);
    if (box.parent === null) continue;
    statements.push(
      `${box.parent} -> ${box.id} [penwidth=${repeats(box) ? 2 : 1}${isOptional(box) ? ', style=dashed' : ''}]`,
    );
  }
  const label = ['', title, ...legend.map(({ text }) => text)].map((line) => `${escapeDot(line)}\\l`).join('');
  return digraph('summary', `rankdir=LR, nodesep=0.12, ranksep=0.4, labeljust=l, label="${label}"`, statements);
}

function recordOf({ heading, rows, rest, mark }: Box): string {
  const column = (cell: (row: Row) => string, lineEnd: string): string =>
    rows.map((row) => escapeField(cell(row)) + lineEnd).join('');
  const { name, cardinality, count, folded } = heading;
  const title = [name, mark?.numbers, folded].filter(Boolean).join(' ');
  const fields = [`{${[title, cardinality, count].filter(Boolean).map(escapeField).join('|')}}`];
  if (rows.length > 0) {
    const names = column((row) => `${row.name} ${row.folded}`.trim(), '\\l');
    fields.push(`{${names}|${column((row) => row.cardinality, '\\n')}|${column((row) => row.count, '\\r')}}`);
  }
  if (rest) fields.push(`${rest}\\l`);
  return fields.join('|');
}
