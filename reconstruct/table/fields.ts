/** The fields of a row that the summary knows nothing about: a constructed node, a map, an array or an atomic value. */
import { isBlank } from '../../xml/names.js';
import { ATTRIBUTE, ELEMENT, KIND_NAMES, TEXT } from '../../xml/node-kind.js';
import { XArray } from '../../xquery/model/array.js';
import { functionAsOutput, XFunction } from '../../xquery/model/function.js';
import { Atomic, type Item, type Sequence } from '../../xquery/model/item.js';
import { XNode } from '../../xquery/model/node.js';
import { entriesOf } from '../json/json-printer.js';
import { keyOf, TEXT_KEY } from '../json/path-shapes.js';
import type { Places } from './slots.js';
import { attributeStep, childStep, type Step } from './step.js';

export interface Field {
  readonly label: string;
  readonly items: Sequence;
  /** For nodes below the row: their step, and their places. */
  readonly step?: Step;
  readonly places?: Places;
}

export interface RowFields {
  /** Each label once. */
  readonly fields: Iterable<Field>;
  /** The places of the elements below the row. */
  readonly elements: ReadonlyMap<Step, Places>;
  /** The steps at which one parent has several elements. */
  readonly repeating: Iterable<Step>;
}

const NO_ELEMENTS: ReadonlyMap<Step, Places> = new Map();

/** `root` gains the steps that it lacks. */
export function fieldsOf(row: Item, root: Step): RowFields {
  if (row instanceof XNode && row.kind <= ELEMENT) return elementFields(row, root);
  return { fields: flatFields(row), elements: NO_ELEMENTS, repeating: [] };
}

function flatFields(row: Item): Field[] {
  if (row instanceof Atomic) return [{ label: 'value', items: [row] }];
  if (row instanceof XArray) return row.members().map((items, at) => ({ label: String(at + 1), items }));
  if (row instanceof XFunction) throw functionAsOutput(row);
  if (!(row instanceof XNode)) return Array.from(entriesOf(row), ([label, items]) => ({ label, items }));
  return [{ label: row.kind === ATTRIBUTE ? labelOf(row) : KIND_NAMES[row.kind], items: [row] }];
}

/** Labels a node's parts as `ColumnFinder` does the paths of a stored one. An attribute has its element's place. */
function elementFields(row: XNode, root: Step): RowFields {
  const fields = new Map<Step, Field & { items: XNode[]; places: number[] }>();
  const elements = new Map<Step, number[]>();
  const repeating = new Set<Step>();
  const addValue = (step: Step, node: XNode, place: number): void => {
    let field = fields.get(step);
    if (!field) fields.set(step, (field = { label: step.label, step, items: [], places: [] }));
    field.items.push(node);
    field.places.push(place);
  };
  const addElement = (step: Step, place: number, parentPlace: number): void => {
    let places = elements.get(step);
    if (!places) elements.set(step, (places = []));
    else if (places[places.length - 1] > parentPlace) repeating.add(step);
    places.push(place);
  };

  const pending = [{ node: row, step: root, parentPlace: -1, insideMixed: false }];
  for (let place = 0; pending.length > 0; place++) {
    const { node, step, parentPlace, insideMixed } = pending.pop()!;
    const { children, mixed, simple } = contentOf(node);
    if (node === row) {
      const label = simple && node.name() ? labelOf(node) : TEXT_KEY;
      if (mixed || simple) fields.set(root, { label, items: [node], places: [place] });
    } else {
      addElement(step, place, parentPlace);
      if (!insideMixed && (mixed || simple)) addValue(step, node, place);
    }
    for (const attribute of node.attributes())
      addValue(attributeStep(step, labelOf(attribute), attribute.name()!), attribute, place);
    const below = { parentPlace: place, insideMixed: insideMixed || (mixed && node !== row) };
    for (const child of children.reverse())
      pending.push({ node: child, step: childStep(step, labelOf(child)), ...below });
  }
  return { fields: fields.values(), elements, repeating };
}

/** An element is simple if it has no child elements, unless it has attributes and nothing else. */
export function contentOf(node: XNode): { children: XNode[]; mixed: boolean; simple: boolean } {
  const children: XNode[] = [];
  const texts: XNode[] = [];
  for (let child = node.firstChild(); child; child = child.nextSibling()) {
    if (child.kind === ELEMENT) children.push(child);
    else if (child.kind === TEXT) texts.push(child);
  }
  return {
    children,
    mixed: children.length > 0 && texts.some((text) => !isBlank(text.stringValue())),
    simple: children.length === 0 && (texts.length > 0 || node.attributes().length === 0),
  };
}

export function labelOf(node: XNode): string {
  return keyOf(node.kind, node.name()!, false);
}
