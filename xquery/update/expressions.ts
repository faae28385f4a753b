/** What the updating expressions evaluate to, with the checks that each makes alone (section 2.4). */
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import {
  ATTRIBUTE,
  COMMENT,
  DOCUMENT,
  ELEMENT,
  KIND_NAMES,
  PROCESSING_INSTRUCTION,
  TEXT,
} from '../../xml/node-kind.js';
import { XArray } from '../model/array.js';
import { atomize, EMPTY, typeNameOf, xsQName, xsString, type Item, type Sequence } from '../model/item.js';
import { XNode } from '../model/node.js';
import {
  attributeValue,
  checkElementName,
  constructAttribute,
  constructComment,
  constructDocument,
  constructProcessingInstruction,
  type ConstructionContext,
} from '../trees/construct.js';
import { computedName } from '../trees/names.js';
import { XS_QNAME } from '../types/atomic-type.js';
import { describeTarget, type Primitive, type PrimitiveKind } from './primitives.js';

export type InsertPlace = Extract<PrimitiveKind, 'before' | 'after' | 'first' | 'into' | 'last'>;

const CHILD_KINDS: readonly number[] = [ELEMENT, TEXT, COMMENT, PROCESSING_INSTRUCTION];

export function deleteNodes(targets: Sequence): Primitive[] {
  const other = targets.find((item) => !(item instanceof XNode));
  if (other) throw new TwigError('XUTY0007', `Only nodes can be deleted, and this is ${typeNameOf(other)}.`);
  return [{ kind: 'delete', targets: targets as readonly XNode[], content: EMPTY }];
}

export function insertNodes(
  source: Sequence,
  place: InsertPlace,
  given: Sequence,
  context: ConstructionContext,
): Primitive[] {
  const { attributes, children, attributeIsLate } = newNodes(source, context);
  if (attributeIsLate) throw new TwigError('XUTY0004', 'An attribute to insert follows other content. Put it first.');
  const isBeside = place === 'before' || place === 'after';
  const target = isBeside
    ? oneTarget(given, `insert … ${place}`, CHILD_KINDS, 'XUTY0006')
    : oneTarget(given, 'insert … into', [ELEMENT, DOCUMENT], 'XUTY0005');
  const parent = isBeside ? target.parent() : target;
  if (!parent) throw new TwigError('XUDY0029', `Nothing can be inserted ${place} a node that has no parent.`);
  if (attributes.length > 0 && parent.kind === DOCUMENT) {
    throw new TwigError(
      isBeside ? 'XUDY0030' : 'XUTY0022',
      'A document cannot have attributes. Insert them into an element.',
    );
  }
  for (const attribute of attributes) checkBinding(parent, attribute.name()!, false);
  const primitives: Primitive[] = [
    { kind: 'attributes', targets: [parent], content: attributes },
    { kind: place, targets: [target], content: children },
  ];
  return primitives.filter(({ content }) => content.length > 0);
}

export function replaceNode(given: Sequence, source: Sequence, context: ConstructionContext): Primitive[] {
  const { attributes, children } = newNodes(source, context);
  const target = oneTarget(given, 'replace', [...CHILD_KINDS, ATTRIBUTE], 'XUTY0008');
  const parent = target.parent();
  if (!parent) throw new TwigError('XUDY0009', 'A node that has no parent cannot be replaced.');
  if (target.kind === ATTRIBUTE && children.length > 0) {
    throw new TwigError(
      'XUTY0011',
      'Only attributes can replace an attribute. To change its value, write "replace value of node".',
    );
  }
  if (target.kind !== ATTRIBUTE && attributes.length > 0) {
    throw new TwigError('XUTY0010', `An attribute cannot replace ${describeTarget(target)}.`);
  }
  for (const attribute of attributes) checkBinding(parent, attribute.name()!, false);
  return [{ kind: 'replace', targets: [target], content: [...attributes, ...children] }];
}

export function replaceValue(given: Sequence, source: Sequence): Primitive[] {
  let value = attributeValue([source]);
  const target = oneTarget(given, 'replace value of', [...CHILD_KINDS, ATTRIBUTE], 'XUTY0008');
  // The constructors know what these kinds cannot hold.
  if (target.kind === COMMENT) constructComment(source);
  if (target.kind === PROCESSING_INSTRUCTION)
    value = constructProcessingInstruction([xsString('target')], source).stringValue();
  return [{ kind: 'value', targets: [target], content: [xsString(value)] }];
}

export function renameNode(
  given: Sequence,
  newName: Sequence,
  namespaces: (prefix: string) => string | undefined,
): Primitive[] {
  const target = oneTarget(given, 'rename', [ELEMENT, ATTRIBUTE, PROCESSING_INSTRUCTION], 'XUTY0012');
  let name: QName;
  if (target.kind === ELEMENT) {
    name = checkElementName(computedName(newName, 'element', namespaces));
    checkBinding(target, name, true);
  } else if (target.kind === ATTRIBUTE) {
    name = constructAttribute(computedName(newName, 'attribute', namespaces), []).name()!;
    if (target.parent()) checkBinding(target.parent()!, name, false);
  } else {
    name = instructionName(newName);
  }
  return [{ kind: 'rename', targets: [target], content: [xsQName(name)] }];
}

function instructionName(newName: Sequence): QName {
  const [first] = atomize(newName);
  if (newName.length !== 1 || first?.type !== XS_QNAME) return constructProcessingInstruction(newName, EMPTY).name()!;
  const { uri, local } = first.value as QName;
  if (uri !== '') throw new TwigError('XUDY0025', 'The name of a processing instruction cannot have a namespace.');
  return instructionName([xsString(local)]);
}

function oneTarget(given: Sequence, expression: string, kinds: readonly number[], code: string): XNode {
  const [target] = given;
  const subject = `The target of "${expression}"`;
  if (given.length === 0)
    throw new TwigError('XUDY0027', `${subject} is empty. If it may be, write "for $x in TARGET return …".`);
  if (given.length > 1) {
    throw new TwigError(
      code,
      `${subject} must be one node, and there are ${given.length}. For each, write "for $x in TARGET return …".`,
    );
  }
  if (target instanceof XNode && kinds.includes(target.kind)) return target;
  const wanted = kinds.map((kind) => KIND_NAMES[kind]).join(', ');
  throw new TwigError(code, `${subject} must be one of: ${wanted}. It is ${typeNameOf(target)}.`);
}

interface NewNodes {
  readonly attributes: readonly XNode[];
  /** Copies, made as the content of a constructor is. */
  readonly children: readonly XNode[];
  readonly attributeIsLate: boolean;
}

function newNodes(source: Sequence, context: ConstructionContext): NewNodes {
  const items = source.flatMap((item): Sequence => (item instanceof XArray ? item.flatten() : [item]));
  const isAttribute = (item: Item): item is XNode => item instanceof XNode && item.kind === ATTRIBUTE;
  const attributes = items.filter(isAttribute);
  const holder = constructDocument(
    items.filter((item) => !isAttribute(item)),
    context,
  );
  const children: XNode[] = [];
  for (let child = holder.firstChild(); child; child = child.nextSibling()) children.push(child);
  return { attributes, children, attributeIsLate: items.findLastIndex(isAttribute) >= attributes.length };
}

/** A new name may bind its prefix on an element, but not to another URI than it has there. */
function checkBinding(element: XNode, { prefix, uri }: QName, isOwnName: boolean): void {
  const bound =
    prefix === '' && !isOwnName ? undefined : element.namespaces().find((binding) => binding[0] === prefix)?.[1];
  if (bound === undefined || bound === uri) return;
  const what = prefix === '' ? 'default namespace' : `prefix "${prefix}"`;
  throw new TwigError(
    'XUDY0023',
    `On ${describeTarget(element)} the ${what} is ${bound}, but the new name has ${uri || 'no namespace'}. Give a name such as QName("${bound}", …), or another prefix.`,
  );
}
