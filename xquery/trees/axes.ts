/** The thirteen axes over any `XNode`, by plain navigation. Nothing recurses on depth. */
import { ATTRIBUTE, NAMESPACE } from '../../xml/node-kind.js';
import { checkSequenceLength } from '../model/limits.js';
import { matchesTest, type Axis, type NodeTest } from '../model/node-test.js';
import type { XNode } from '../model/node.js';
import { namespaceNodes } from './namespace-node.js';

/** Returns true to stop the walk. */
type Visit = (node: XNode) => boolean;

/** The first `limit` nodes of the axis that pass the test, nearest first on the reverse axes. */
export function axisNodes(node: XNode, axis: Axis, test: NodeTest, limit = Infinity): XNode[] {
  const found: XNode[] = [];
  const visit: Visit = (candidate) => {
    if (matchesTest(candidate, test)) checkSequenceLength(found.push(candidate));
    return found.length >= limit;
  };
  if (limit > 0) walkAxis(node, axis, visit, limit === Infinity ? test : undefined);
  return found;
}

/** Fewer children than this are not worth remembering. */
const MANY_CHILDREN = 16;
const rememberedChildren = new WeakMap<XNode, WeakMap<NodeTest, readonly XNode[]>>();

/** The children that pass the test. Many are found only once for one node object and test, so `$tree/a[$i]` is cheap. */
export function childNodes(parent: XNode, test: NodeTest): readonly XNode[] {
  const known = parent.findInChain('child', test, Infinity) ?? rememberedChildren.get(parent)?.get(test);
  if (known) return known;
  const found: XNode[] = [];
  let seen = 0;
  for (let child = parent.firstChild(); child; child = child.nextSibling(), seen++) {
    if (matchesTest(child, test)) found.push(child);
  }
  if (seen >= MANY_CHILDREN)
    rememberedChildren.set(parent, (rememberedChildren.get(parent) ?? new WeakMap()).set(test, found));
  return found;
}

/** With `wanted`, descendants that fail this test may be passed over. */
function walkAxis(node: XNode, axis: Axis, visit: Visit, wanted?: NodeTest): boolean {
  switch (axis) {
    case 'self':
      return visit(node);
    case 'child':
      return walkChain(node.firstChild(), next, visit);
    case 'descendant':
      return walkDescendants(node, visit, wanted);
    case 'descendant-or-self':
      return visit(node) || walkDescendants(node, visit, wanted);
    case 'attribute':
      return node.attributes().some(visit);
    case 'namespace':
      return namespaceNodes(node).some(visit);
    case 'parent':
      return walkChain(node.parent(), () => null, visit);
    case 'ancestor':
      return walkChain(node.parent(), above, visit);
    case 'ancestor-or-self':
      return walkChain(node, above, visit);
    case 'following-sibling':
      return walkChain(node.nextSibling(), next, visit);
    case 'preceding-sibling':
      return walkChain(node.previousSibling(), previous, visit);
    case 'following':
      return walkFollowing(node, visit);
    case 'preceding':
      return walkChain(node, above, (ancestor) =>
        walkChain(ancestor.previousSibling(), previous, (sibling) => walkBackwards(sibling, visit)),
      );
  }
}

const next = (node: XNode): XNode | null => node.nextSibling();
const previous = (node: XNode): XNode | null => node.previousSibling();
const above = (node: XNode): XNode | null => node.parent();

function walkChain(start: XNode | null, step: (node: XNode) => XNode | null, visit: Visit): boolean {
  for (let node = start; node; node = step(node)) {
    if (visit(node)) return true;
  }
  return false;
}

function walkDescendants(top: XNode, visit: Visit, wanted?: NodeTest): boolean {
  const open: XNode[] = [];
  let node: XNode | null = top;
  while (node) {
    const known: XNode[] | null | undefined = wanted && node.findDescendants(wanted);
    if (known?.some(visit)) return true;
    open.push(node);
    node = known ? null : node.firstChild();
    while (!node && open.length > 1) node = open.pop()!.nextSibling();
    if (node && visit(node)) return true;
  }
  return false;
}

/** The subtree of `top` in reverse document order, ending with `top`. */
function walkBackwards(top: XNode, visit: Visit): boolean {
  const open = [top];
  let node = top.lastChild();
  while (open.length > 0) {
    if (node) {
      open.push(node);
      node = node.lastChild();
    } else {
      const closed = open.pop()!;
      if (visit(closed)) return true;
      node = closed.previousSibling();
    }
  }
  return false;
}

function walkFollowing(node: XNode, visit: Visit): boolean {
  // An attribute comes before its element's content, and is no ancestor of it.
  const owner = node.kind === ATTRIBUTE || node.kind === NAMESPACE ? node.parent() : null;
  if (owner && walkDescendants(owner, visit)) return true;
  return walkChain(node, above, (ancestor) =>
    walkChain(ancestor.nextSibling(), next, (sibling) => visit(sibling) || walkDescendants(sibling, visit)),
  );
}
