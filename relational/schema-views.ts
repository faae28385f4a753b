/** The tables that were chosen: as data, as text, and as a diagram. */
import { maxOf } from '../basics/arrays.js';
import { counted } from '../basics/counted.js';
import type { SchemaFormat } from '../basics/formats.js';
import type { TypeName } from '../reconstruct/values/value-type.js';
import { digraph, escapeField } from '../summary/diagrams/dot.js';
import { renderDot } from '../summary/diagrams/graphviz.js';
import type { Reference, Relation } from './relation.js';

export interface TableDescription {
  readonly name: string;
  readonly element?: string;
  readonly rows: number;
  readonly columns: readonly ColumnDescription[];
  readonly references: readonly Reference[];
}

interface ColumnDescription {
  readonly name: string;
  readonly type: Exclude<TypeName, 'double'>;
  readonly required: boolean;
  readonly source?: string;
}

const COLUMNS_IN_DIAGRAM = 30;
/** Graphviz takes minutes over more. */
const EDGES_IN_DIAGRAM = 150;

export function describeRelation({ name, element, rowCount, columns, references }: Relation): TableDescription {
  return {
    name,
    ...(element && { element }),
    rows: rowCount,
    columns: columns.map((column) => ({ ...column, type: column.type.name as ColumnDescription['type'] })),
    references,
  };
}

export async function renderSchema(
  tables: readonly TableDescription[],
  format: SchemaFormat,
): Promise<string | Buffer> {
  if (format === 'json') return `${JSON.stringify({ tables }, null, 2)}\n`;
  return format === 'text' ? tables.map(tableText).join('\n') : renderDot(schemaToDot(tables), format);
}

function tableText({ name, rows, columns, references }: TableDescription): string {
  const width = maxOf(columns.map((column) => column.name.length));
  const lines = columns.map((column, at) => {
    const targets = references.find((reference) => reference.column === column.name)?.tables;
    const meaning = at === 0 ? 'primary key' : targets ? `→ ${targets.join(', ')}` : (column.source ?? '');
    return `  ${column.name.padEnd(width)}  ${column.type.padEnd(8)}  ${column.required ? 'required' : '        '}  ${meaning}`;
  });
  return [`${name}  (${counted(rows, 'row')})`, ...lines].map((line) => `${line.trimEnd()}\n`).join('');
}

function schemaToDot(tables: readonly TableDescription[]): string {
  const ids = new Map(tables.map(({ name }, at) => [name, `t${at}`]));
  const boxes = tables.map(({ name, rows, columns }) => {
    const shown = columns.slice(0, COLUMNS_IN_DIAGRAM);
    const list = (cell: (column: ColumnDescription) => string): string =>
      shown.map((column) => `${escapeField(cell(column))}\\l`).join('');
    const rest = columns.length > shown.length ? `|… ${counted(columns.length - shown.length, 'more column')}\\l` : '';
    const body = `{${list((column) => column.name)}|${list(({ type, required }) => (required ? type : `${type}?`))}}`;
    return `${ids.get(name)} [label="{${escapeField(name)}|${counted(rows, 'row')}}|${body}${rest}"]`;
  });
  const edgesWithin = (most: number): string[] =>
    tables.flatMap(({ name, references }) =>
      references.flatMap(({ tables: parents }) =>
        parents.slice(0, most).map((parent) => `${ids.get(parent)} -> ${ids.get(name)}`),
      ),
    );
  const all = edgesWithin(Infinity);
  const isCrowded = all.length > EDGES_IN_DIAGRAM;
  const legend = `An arrow points to the table that a row refers to${isCrowded ? ', of several only to the first' : ''}. ? may be null.`;
  const statements = [
    'node [margin="0.22,0.04"]',
    'edge [dir=back, arrowsize=0.7]',
    ...boxes,
    ...(isCrowded ? edgesWithin(1) : all),
  ];
  return digraph('tables', `rankdir=LR, nodesep=0.2, ranksep=0.5, label="${legend}"`, statements);
}
