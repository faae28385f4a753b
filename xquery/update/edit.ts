/** What a pending update list has for one node, and what becomes of that node's name, attributes or value by it. */
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import type { XNode, NamespaceBinding } from '../model/node.js';
import { ConstructedNode } from '../trees/constructed-node.js';
import { lexicalQName } from '../types/lexical.js';
import { describeTarget } from './primitives.js';

export interface Edit {
  readonly node: XNode;
  delete?: true;
  replace?: readonly XNode[];
  /** For an element, it takes the place of all children, also of those that are inserted. */
  value?: string;
  rename?: QName;
  before?: XNode[];
  after?: XNode[];
  first?: XNode[];
  into?: XNode[];
  last?: XNode[];
  /** Those that are inserted. */
  attributes?: XNode[];
  /** By the `order` of each of its attributes that has one. */
  attributeEdits?: Map<number, Edit>;
}

export interface Tag {
  readonly name: QName;
  /** All that are in scope. */
  readonly namespaces: readonly NamespaceBinding[];
  readonly attributes: readonly XNode[];
}

export function editedLeaf({ node, rename, value }: Edit): XNode {
  if (rename === undefined && value === undefined) return node;
  return new ConstructedNode(node.kind, rename ?? node.name(), value ?? node.stringValue());
}

export function editedTag({ node, rename, attributes: added = [], attributeEdits }: Edit): Tag {
  const tag = { name: rename ?? node.name()!, namespaces: node.namespaces(), attributes: node.attributes() };
  if (!rename && !attributeEdits && added.length === 0) return tag;

  const kept = tag.attributes.flatMap((attribute) => {
    const edit = attributeEdits?.get(attribute.order);
    return edit ? (edit.replace ?? (edit.delete ? [] : editedLeaf(edit))) : attribute;
  });
  const attributes = [...kept, ...added];
  const bindings = new Map(tag.namespaces);
  for (const { prefix, uri } of [tag.name, ...attributes.map((attribute) => attribute.name()!)]) {
    if (uri === '' || prefix === 'xml') continue;
    if ((bindings.get(prefix) ?? uri) !== uri) {
      throw new TwigError(
        'XUDY0024',
        `The update would bind the prefix "${prefix}" to two URIs on ${describeTarget(node)}.`,
      );
    }
    bindings.set(prefix, uri);
  }
  const names = new Set<string>();
  for (const attribute of attributes) {
    const name = attribute.name()!;
    if (names.size === names.add(`${name.local} ${name.uri}`).size) {
      throw new TwigError(
        'XUDY0021',
        `The update would give ${describeTarget(node)} two attributes ${lexicalQName(name)}. To change one, write "replace value of node".`,
      );
    }
  }
  return { name: tag.name, namespaces: [...bindings], attributes };
}
