/** The fields of a row that the summary knows nothing about: a constructed node, a map, an array or an atomic value. */
import { ATTRIBUTE, ELEMENT, KIND_NAMES, TEXT } from '../../xml/node-kind.js';
import { XArray } from '../../xquery/model/array.js';
import { Atomic, type Item, type Sequence } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { entriesOf } from '../json/json-printer.js';
import { isBlank } from '../json/node-shape.js';
import { keyOf, TEXT_KEY } from '../json/path-shapes.js';
import { memberLabel } from './layout.js';

/** Each label once, with its values. */
export function fieldsOf(row: Item): Iterable<readonly [string, Sequence]> {
  if (row instanceof Atomic) return [['value', [row]]];
  if (row instanceof XArray) return row.members().map((member, at) => [memberLabel(at), member]);
  if (!(row instanceof XNode)) return entriesOf(row);
  if (row.kind <= ELEMENT) return elementFields(row);
  return [[row.kind === ATTRIBUTE ? labelOf(row) : KIND_NAMES[row.kind], [row]]];
}

/** Labels a node's parts as `ColumnFinder` does the paths of a stored one. */
function elementFields(row: XNode): Map<string, XNode[]> {
  const fields = new Map<string, XNode[]>();
  const add = (label: string, node: XNode): void => {
    if (!fields.get(label)?.push(node)) fields.set(label, [node]);
  };
  const pending = [{ node: row, label: '', insideMixed: false }];
  for (let step = pending.pop(); step; step = pending.pop()) {
    const { node, label } = step;
    const children: XNode[] = [];
    for (let child = node.firstChild(); child; child = child.nextSibling()) children.push(child);
    const elements = children.filter((child) => child.kind === ELEMENT);
    const texts = children.filter((child) => child.kind === TEXT);
    const mixed = elements.length > 0 && texts.some((text) => !isBlank(text.stringValue()));
    const simple = elements.length === 0 && (texts.length > 0 || node.attributes().length === 0);
    if (!step.insideMixed && (mixed || simple)) add(label || (simple && node.name() ? labelOf(node) : TEXT_KEY), node);

    const prefix = label && `${label}/`;
    const insideMixed = step.insideMixed || (mixed && node !== row);
    for (const attribute of node.attributes()) add(prefix + labelOf(attribute), attribute);
    for (const element of elements.reverse())
      pending.push({ node: element, label: prefix + labelOf(element), insideMixed });
  }
  return fields;
}

function labelOf(node: XNode): string {
  return keyOf(node.kind, node.name()!, false);
}
