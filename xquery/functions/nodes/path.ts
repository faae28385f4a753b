/** `fn:path` (Functions and Operators 3.1, section 13.6). */
import { ATTRIBUTE, DOCUMENT, ELEMENT, KIND_NAMES, NAMESPACE } from '../../../xml/node-kind.js';
import { compareDocumentOrder, type XNode } from '../../model/node.js';
import type { CallContext } from '../context.js';

const FN = 'Q{http://www.w3.org/2005/xpath-functions}';

interface Numbered {
  readonly node: XNode;
  readonly position: number;
}

/**
 * For each query, the last node that was numbered under each depth and step. Counting stops there, so the paths of
 * n siblings in document order cost n steps and not n².
 */
const numbered = new WeakMap<CallContext, Map<string, Numbered>>();

export function pathOf(target: XNode, context: CallContext): string {
  const ancestry: XNode[] = [];
  for (let node: XNode | null = target; node; node = node.parent()) ancestry.push(node);
  const [root, ...steps] = ancestry.reverse();
  const known = numbered.get(context) ?? new Map<string, Numbered>();
  numbered.set(context, known);

  let path = root.kind === DOCUMENT ? '' : `${FN}root()`;
  steps.forEach((node, depth) => {
    const step = stepTo(node);
    path += `/${step}`;
    if (node.kind === ATTRIBUTE || node.kind === NAMESPACE) return;
    const position = node.positionAmongNamesakes() ?? countPosition(node, step, known.get(depth + step));
    known.set(depth + step, { node, position });
    path += `[${position}]`;
  });
  return path || '/';
}

function countPosition(node: XNode, step: string, last: Numbered | undefined): number {
  let position = 0;
  for (let sibling: XNode | null = node; sibling; sibling = sibling.previousSibling()) {
    if (last && compareDocumentOrder(sibling, last.node) === 0) return position + last.position;
    if (sibling.kind === node.kind && stepTo(sibling) === step) position++;
  }
  return position;
}

function stepTo(node: XNode): string {
  const { uri = '', local = '' } = node.name() ?? {};
  if (node.kind === ELEMENT) return `Q{${uri}}${local}`;
  if (node.kind === ATTRIBUTE) return uri ? `@Q{${uri}}${local}` : `@${local}`;
  if (node.kind === NAMESPACE) return `namespace::${local || `*[${FN}local-name()=""]`}`;
  return `${KIND_NAMES[node.kind]}(${local})`;
}
