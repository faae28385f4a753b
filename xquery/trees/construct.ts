/** Node constructors over evaluated content (XQuery 3.1, section 3.9). Errors have no place: the caller adds it. */
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import { XML_NAMESPACE } from '../../xml/names.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, NAMESPACE, PROCESSING_INSTRUCTION, TEXT } from '../../xml/node-kind.js';
import { XArray } from '../model/array.js';
import { atomize, stringOf, type Item, type Sequence } from '../model/item.js';
import { XNode, type NamespaceBinding } from '../model/node.js';
import { collapseWhitespace } from '../model/whitespace.js';
import { Atomic } from '../types/atomic.js';
import { isNCName, lexicalQName } from '../types/lexical.js';
import { ConstructedNode } from './constructed-node.js';
import { appendCopy, type CopyMode } from './copy.js';
import { isForbiddenBinding, nameText } from './names.js';
import { startTag } from './start-tag.js';

export type { CopyMode };

/** A `QueryModule` is one. */
export interface ConstructionContext {
  readonly copyMode: CopyMode;
  readonly baseUri: string | null;
}

export function constructDocument(content: Sequence, context: ConstructionContext): XNode {
  const document = new ConstructedNode(DOCUMENT, null);
  document.baseUri = context.baseUri;
  for (const item of flatten(content)) {
    if (item instanceof XNode && belongsInTag(item)) {
      throw new TwigError('XPTY0004', 'A document cannot hold an attribute or a namespace. Put it in an element.');
    }
  }
  appendPart(document, content, context.copyMode, false);
  return document;
}

/**
 * `fresh` marks the parts that are themselves constructors. Nobody else holds their nodes, so those are adopted and
 * not copied.
 */
export function constructElement(
  name: QName,
  declarations: readonly NamespaceBinding[],
  parts: readonly Sequence[],
  context: ConstructionContext,
  fresh?: readonly boolean[],
): ConstructedNode {
  const tag = startTag(checkElementName(name), declarations, tagNodes(parts));
  const element = new ConstructedNode(ELEMENT, tag.name);
  element.baseUri = context.baseUri;
  element.declare(tag.bindings, true);
  for (const attribute of tag.attributes) element.addAttribute(attribute);
  for (let i = 0; i < parts.length; i++) appendPart(element, parts[i], context.copyMode, fresh?.[i] ?? false);
  return element;
}

export function checkElementName(name: QName): QName {
  if (!isForbiddenBinding(name.prefix, name.uri)) return name;
  throw new TwigError('XQDY0096', `The element name "${lexicalQName(name)}" misuses a reserved prefix or namespace.`);
}

export function tagNodeAfterContent(node: XNode): TwigError {
  const what = node.kind === ATTRIBUTE ? `The attribute "${lexicalQName(node.name()!)}"` : 'A namespace';
  return new TwigError('XQTY0024', `${what} follows other content. Move it first, or use data() for its value.`);
}

export function mapAsContent(): TwigError {
  return new TwigError(
    'XQTY0105',
    'A map or a function cannot be the content of a node. Look up its entries, or call it.',
  );
}

function belongsInTag(node: XNode): boolean {
  return node.kind === ATTRIBUTE || node.kind === NAMESPACE;
}

function flatten(part: Sequence): Sequence {
  if (!part.some((item) => item instanceof XArray)) return part;
  return part.flatMap((item): Sequence => (item instanceof XArray ? item.flatten() : [item]));
}

/** The attributes and namespaces of the content, which must come before anything that makes a child. */
function tagNodes(parts: readonly Sequence[]): XNode[] {
  const nodes: XNode[] = [];
  let hasChild = false;
  for (const part of parts) {
    let previous: Item | null = null;
    for (const item of flatten(part)) {
      if (item instanceof XNode && belongsInTag(item)) {
        if (hasChild) throw tagNodeAfterContent(item);
        nodes.push(item);
      } else {
        hasChild ||= makesChild(item, previous);
      }
      previous = item;
    }
  }
  return nodes;
}

function makesChild(item: Item, previous: Item | null): boolean {
  if (item instanceof Atomic) return previous instanceof Atomic || item.value !== '';
  if (!(item instanceof XNode)) return false;
  if (item.kind === DOCUMENT) return item.firstChild() !== null;
  return item.kind !== TEXT || item.stringValue() !== '';
}

/** Passes over attributes and namespaces. */
function appendPart(parent: ConstructedNode, part: Sequence, mode: CopyMode, fresh: boolean): void {
  let afterAtomic = false;
  for (const item of flatten(part)) {
    if (item instanceof Atomic) {
      parent.appendText(afterAtomic ? ` ${stringOf(item)}` : stringOf(item));
    } else if (!(item instanceof XNode)) {
      throw mapAsContent();
    } else if (item.kind === DOCUMENT) {
      for (let child = item.firstChild(); child; child = child.nextSibling()) appendCopy(parent, child, mode);
    } else if (fresh && item.kind === ELEMENT && item instanceof ConstructedNode && item.loose) {
      parent.append(item);
    } else if (!belongsInTag(item)) {
      appendCopy(parent, item, mode);
    }
    afterAtomic = item instanceof Atomic;
  }
}

function joinAtomized(content: Sequence): string {
  const atomics = atomize(content);
  return atomics.length === 1 ? stringOf(atomics[0]) : atomics.map(stringOf).join(' ');
}

export function attributeValue(parts: readonly Sequence[]): string {
  let value = '';
  for (const part of parts) value += joinAtomized(part);
  return value;
}

export function constructAttribute(given: QName, parts: readonly Sequence[]): XNode {
  const needsPrefix = given.prefix === '' && given.uri !== '';
  const name = needsPrefix ? { ...given, prefix: given.uri === XML_NAMESPACE ? 'xml' : 'ns0' } : given;
  if (isForbiddenBinding(name.prefix, name.uri) || (name.uri === '' && name.local === 'xmlns')) {
    throw new TwigError('XQDY0044', `The attribute name "${lexicalQName(given)}" is reserved for namespaces.`);
  }
  const value = attributeValue(parts);
  const isId = name.prefix === 'xml' && name.local === 'id';
  return new ConstructedNode(ATTRIBUTE, name, isId ? collapseWhitespace(value) : value);
}

/** Empty content makes no node. */
export function constructText(content: Sequence): XNode | null {
  const atomics = atomize(content);
  return atomics.length === 0 ? null : new ConstructedNode(TEXT, null, joinAtomized(atomics));
}

export function constructComment(content: Sequence): XNode {
  const text = joinAtomized(content);
  if (text.includes('--') || text.endsWith('-')) {
    throw new TwigError('XQDY0072', 'A comment cannot contain "--" or end with "-".');
  }
  return new ConstructedNode(COMMENT, null, text);
}

export function constructProcessingInstruction(target: Sequence, content: Sequence): XNode {
  const local = nameText(atomize(target), 'The target of a processing instruction');
  if (!isNCName(local)) throw new TwigError('XQDY0041', `"${local}" is not a valid target for an instruction.`);
  if (local.toLowerCase() === 'xml') throw new TwigError('XQDY0064', `The target "${local}" is reserved.`);
  const text = joinAtomized(content).replace(/^[ \t\r\n]+/, '');
  if (text.includes('?>')) throw new TwigError('XQDY0026', 'A processing instruction cannot contain "?>".');
  return new ConstructedNode(PROCESSING_INSTRUCTION, { uri: '', local, prefix: '' }, text);
}

export function constructNamespace(prefix: Sequence, uri: Sequence): XNode {
  const prefixes = atomize(prefix);
  const local = prefixes.length === 0 ? '' : nameText(prefixes, 'The prefix of a namespace');
  if (local !== '' && !isNCName(local)) throw new TwigError('XQDY0074', `"${local}" is not a valid prefix.`);
  const uris = atomize(uri);
  if (uris.length > 1 || (uris.length === 1 && !uris[0].type.textual)) {
    throw new TwigError('XPTY0004', 'The URI of a namespace must be one string.');
  }
  const value = collapseWhitespace(joinAtomized(uris));
  if (value === '' || isForbiddenBinding(local, value)) {
    throw new TwigError('XQDY0101', `The prefix "${local}" cannot be bound to "${value}".`);
  }
  return new ConstructedNode(NAMESPACE, { uri: '', local, prefix: '' }, value);
}
