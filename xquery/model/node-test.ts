import { ELEMENT, TEXT, type NodeKind } from '../../xml/node-kind.js';
import type { XNode } from './node.js';

export type Axis =
  | 'child'
  | 'descendant'
  | 'descendant-or-self'
  | 'attribute'
  | 'namespace'
  | 'self'
  | 'parent'
  | 'ancestor'
  | 'ancestor-or-self'
  | 'following'
  | 'following-sibling'
  | 'preceding'
  | 'preceding-sibling';

/** A name test or kind test. Null matches anything, so `node()` is all null and `@*:id` is attribute, null, `id`. */
export interface NodeTest {
  readonly kind: NodeKind | null;
  readonly uri: string | null;
  readonly local: string | null;
  /** For `document-node(element(…))`: the test of the only element. */
  readonly documentElement?: NodeTest;
  /** The test names a schema type that no untyped node has, as in `element(a, xs:date)`. */
  readonly never?: true;
}

export function matchesTest(node: XNode, test: NodeTest): boolean {
  if (test.never || (test.kind !== null && node.kind !== test.kind)) return false;
  if (test.documentElement) return hasOnlyElement(node, test.documentElement);
  if (test.uri === null && test.local === null) return true;
  const name = node.name();
  return (
    name !== null && (test.uri === null || test.uri === name.uri) && (test.local === null || test.local === name.local)
  );
}

function hasOnlyElement(document: XNode, test: NodeTest): boolean {
  const content: XNode[] = [];
  for (let child = document.firstChild(); child; child = child.nextSibling()) {
    if (child.kind === ELEMENT || child.kind === TEXT) content.push(child);
  }
  return content.length === 1 && matchesTest(content[0], test);
}
