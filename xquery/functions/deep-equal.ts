/** `fn:deep-equal`, with its own stack of pairs, so that depth costs no recursion. */
import { TwigError } from '../../errors.js';
import { COMMENT, DOCUMENT, ELEMENT, PROCESSING_INSTRUCTION } from '../../xml/node-kind.js';
import { XArray } from '../model/array.js';
import { XFunction } from '../model/function.js';
import { Atomic, type Item, type Sequence } from '../model/item.js';
import { XMap } from '../model/map.js';
import { compareDocumentOrder, XNode } from '../model/node.js';
import { CODEPOINT_COLLATION, type Collation } from '../operators/collation.js';
import { difference, isNaNValue } from '../operators/compare.js';

type Pair = readonly [Sequence, Sequence];

export function deepEqual(a: Sequence, b: Sequence, collation = CODEPOINT_COLLATION, implicitTimezone = 0): boolean {
  const pending: Pair[] = [[a, b]];

  /** Compares all but the content, which it leaves in `pending`. */
  const shallowEqual = (x: Item, y: Item): boolean => {
    if (x instanceof XFunction || y instanceof XFunction) {
      throw new TwigError('FOTY0015', 'Functions cannot be compared. Compare their names or their results.');
    }
    if (x instanceof Atomic && y instanceof Atomic) {
      return difference(x, y, false, collation, implicitTimezone) === 0 || (isNaNValue(x) && isNaNValue(y));
    }
    if (x instanceof XNode && y instanceof XNode) return nodesEqual(x, y, collation, pending);
    if (x instanceof XArray && y instanceof XArray && x.size === y.size) {
      for (let position = 1; position <= x.size; position++) pending.push([x.get(position), y.get(position)]);
      return true;
    }
    if (!(x instanceof XMap && y instanceof XMap && x.size === y.size)) return false;
    for (const { key, value } of x.entries()) {
      const other = y.get(key);
      if (!other) return false;
      pending.push([value, other]);
    }
    return true;
  };

  for (let pair = pending.pop(); pair; pair = pending.pop()) {
    const [left, right] = pair;
    if (left.length !== right.length || !left.every((item, i) => shallowEqual(item, right[i]))) return false;
  }
  return true;
}

function nodesEqual(x: XNode, y: XNode, collation: Collation, pending: Pair[]): boolean {
  if (x.kind !== y.kind || expandedName(x) !== expandedName(y)) return false;
  if (x.kind !== ELEMENT && x.kind !== DOCUMENT) return areEqualTexts(x.stringValue(), y.stringValue(), collation);
  if (compareDocumentOrder(x, y) !== 0)
    pending.push([content(x), content(y)], [attributesByName(x), attributesByName(y)]);
  return true;
}

function areEqualTexts(a: string, b: string, collation: Collation): boolean {
  return a === b || collation.compare(a, b) === 0;
}

function expandedName(node: XNode): string {
  const name = node.name();
  return name ? `${name.local} ${name.uri}` : '';
}

function attributesByName(node: XNode): XNode[] {
  return node.attributes().toSorted((x, y) => (expandedName(x) < expandedName(y) ? -1 : 1));
}

function content(parent: XNode): XNode[] {
  const children: XNode[] = [];
  for (let child = parent.firstChild(); child; child = child.nextSibling()) {
    if (child.kind !== COMMENT && child.kind !== PROCESSING_INSTRUCTION) children.push(child);
  }
  return children;
}
