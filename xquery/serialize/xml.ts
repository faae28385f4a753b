/** Any node as XML text, by a walk with its own stack. Stored results have a faster writer in `reconstruct/`. */
import type { QName } from '../../xml/handler.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, NAMESPACE, TEXT } from '../../xml/node-kind.js';
import { checkStringLength } from '../model/limits.js';
import type { NamespaceBinding, XNode } from '../model/node.js';
import { lexicalQName, trimWhitespace } from '../types/lexical.js';
import { escapeAttribute, escapeText } from './escape.js';

export interface XmlOptions {
  /** Two spaces a level, in place of whitespace-only text. Mixed content and `xml:space="preserve"` stay as they are. */
  readonly indent?: boolean;
  /** The indentation level of the node itself. */
  readonly depth?: number;
  /** What is already declared around the node, and so is not repeated. */
  readonly inScope?: readonly NamespaceBinding[];
}

/** A document or element whose children are being written. */
interface Open {
  next: XNode | null;
  readonly endTag: string;
  readonly inScope: readonly NamespaceBinding[];
  /** What goes before each child, or null where the content is kept as it is. */
  readonly lineBreak: string | null;
}

export function serializeNode(root: XNode, { indent = false, depth = 0, inScope = [] }: XmlOptions = {}): string {
  const stack: Open[] = [];
  let xml = '';

  const write = (node: XNode, outer: readonly NamespaceBinding[], lineBreak: string | null): void => {
    if (node.kind !== ELEMENT && node.kind !== DOCUMENT) {
      xml += leaf(node);
      return;
    }
    const next = node.firstChild();
    if (lineBreak !== null && !canIndent(node)) lineBreak = null;
    if (node.kind === DOCUMENT) {
      stack.push({ next, endTag: '', inScope: outer, lineBreak });
      return;
    }
    const name = lexicalQName(node.name() as QName);
    const namespaces = node.namespaces();
    xml += `<${name}${declarations(namespaces, outer)}`;
    for (const attribute of node.attributes()) xml += ` ${leaf(attribute)}`;
    xml += next ? '>' : '/>';
    if (!next) return;
    const endTag = `${lineBreak ?? ''}</${name}>`;
    stack.push({ next, endTag, inScope: namespaces, lineBreak: lineBreak && `${lineBreak}  ` });
  };

  write(root, inScope, indent ? `\n${'  '.repeat(depth)}` : null);
  while (stack.length > 0) {
    const open = stack[stack.length - 1];
    const node = open.next;
    if (!node) {
      xml += open.endTag;
      stack.pop();
      continue;
    }
    open.next = node.nextSibling();
    if (open.lineBreak !== null && node.kind === TEXT) continue;
    if (open.lineBreak !== null && xml !== '') xml += open.lineBreak;
    write(node, open.inScope, open.lineBreak);
    checkStringLength(xml.length);
  }
  return xml;
}

function leaf(node: XNode): string {
  const value = node.stringValue();
  if (node.kind === TEXT) return escapeText(value);
  if (node.kind === COMMENT) return `<!--${value}-->`;
  const name = node.name();
  if (node.kind === NAMESPACE) return declaration(name?.local ?? '', value);
  if (node.kind === ATTRIBUTE) return `${lexicalQName(name as QName)}="${escapeAttribute(value)}"`;
  return `<?${name?.local}${value && ' '}${value}?>`;
}

function declaration(prefix: string, uri: string): string {
  return `xmlns${prefix && ':'}${prefix}="${escapeAttribute(uri)}"`;
}

function declarations(own: readonly NamespaceBinding[], outer: readonly NamespaceBinding[]): string {
  if (own === outer) return '';
  const uriOf = (bindings: readonly NamespaceBinding[], prefix: string): string =>
    bindings.find((binding) => binding[0] === prefix)?.[1] ?? '';
  let text = uriOf(outer, '') && !uriOf(own, '') ? ' xmlns=""' : '';
  for (const [prefix, uri] of own) if (uriOf(outer, prefix) !== uri) text += ` ${declaration(prefix, uri)}`;
  return text;
}

/** Whitespace with no line break may separate words, as in `<b>a</b> <i>b</i>`. */
function isLayout(text: string): boolean {
  return text.includes('\n') && trimWhitespace(text) === '';
}

/** The content is markup, with nothing but layout between it. */
export function canIndent(parent: XNode): boolean {
  const preserves = (attribute: XNode): boolean =>
    lexicalQName(attribute.name() as QName) === 'xml:space' && attribute.stringValue() === 'preserve';
  let hasMarkup = false;
  for (let child = parent.firstChild(); child; child = child.nextSibling()) {
    if (child.kind !== TEXT) hasMarkup = true;
    else if (!isLayout(child.stringValue())) return false;
  }
  return hasMarkup && !parent.attributes().some(preserves);
}
