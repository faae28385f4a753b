/** `copy … modify`, and any other tree that is put together from pieces. Large unchanged parts are shared. */
import { TwigError } from '../../errors.js';
import { ATTRIBUTE, DOCUMENT, ELEMENT } from '../../xml/node-kind.js';
import { typeNameOf, type Sequence } from '../model/item.js';
import { XNode } from '../model/node.js';
import { baseUriOf } from '../trees/base-uri.js';
import { ConstructedNode } from '../trees/constructed-node.js';
import { appendCopy, type CopyMode } from '../trees/copy.js';
import { editedLeaf, type Edit, type Tag } from './edit.js';
import { PendingUpdates } from './pending-updates.js';
import { childrenBetween, piecesOf, type Piece } from './pieces.js';
import { asPrimitive, describeTarget } from './primitives.js';

export class PieceBuilder {
  readonly #open: ConstructedNode[];

  /** The pieces become the content of `top`. */
  constructor(
    top: ConstructedNode,
    private readonly mode: CopyMode = { preserve: true, inherit: true },
  ) {
    this.#open = [top];
  }

  add(piece: Piece): void {
    const current = this.#open.at(-1)!;
    if (piece.kind === 'start') this.#open.push(elementOf(piece, this.mode));
    else if (piece.kind === 'end') this.#open.at(-2)!.append(this.#open.pop()!);
    else if (piece.kind === 'new') appendCopy(current, piece.node, this.mode);
    else
      for (const child of childrenBetween(piece.parent, piece.after, piece.before))
        appendCopy(current, child, this.mode);
  }
}

function elementOf({ name, namespaces, attributes }: Tag, { preserve, inherit }: CopyMode): ConstructedNode {
  const element = new ConstructedNode(ELEMENT, name);
  const used = [name, ...attributes.map((attribute) => attribute.name()!)].filter(({ uri }) => uri !== '');
  element.declare(
    preserve ? namespaces : namespaces.filter(([prefix]) => used.some((each) => each.prefix === prefix)),
    inherit,
  );
  for (const attribute of attributes)
    element.addAttribute(new ConstructedNode(ATTRIBUTE, attribute.name(), attribute.stringValue()));
  return element;
}

/** A new tree, with no parent. */
function editedCopy(root: XNode, edits: readonly Edit[], mode: CopyMode): XNode {
  if (root.kind !== ELEMENT && root.kind !== DOCUMENT) {
    const leaf = editedLeaf(edits[0] ?? { node: root });
    return new ConstructedNode(leaf.kind, leaf.name(), leaf.stringValue());
  }
  const pieces = [...piecesOf(root, edits)];
  const top = root.kind === DOCUMENT ? new ConstructedNode(DOCUMENT, null) : elementOf(pieces[0] as Tag, mode);
  const builder = new PieceBuilder(top, mode);
  for (const piece of root.kind === DOCUMENT ? pieces : pieces.slice(1, -1)) builder.add(piece);
  top.baseUri = baseUriOf(root);
  return top;
}

/** The value of a `copy` clause. */
export function copyNode(source: Sequence, mode: CopyMode): XNode {
  const [node] = source;
  if (source.length === 1 && node instanceof XNode) return editedCopy(node, [], mode);
  const found = source.length === 1 ? typeNameOf(node) : `${source.length} items`;
  throw new TwigError('XUTY0013', `"copy" takes one node, not ${found}.`);
}

/** The copies as they are after the primitives, which must concern nothing else. */
export function modifyCopies(copies: readonly XNode[], primitives: Sequence, { inherit }: CopyMode): XNode[] {
  const pending = new PendingUpdates();
  for (const primitive of primitives) {
    const stranger = asPrimitive(primitive).targets.find(({ tree }) => !copies.some((copy) => copy.tree === tree));
    if (stranger) {
      throw new TwigError(
        'XUDY0014',
        `"modify" can change only the copies, and ${describeTarget(stranger)} is in none. Start its path from a variable of "copy".`,
      );
    }
    pending.add(primitive);
  }
  const edits = pending.byTree();
  return copies.map((copy) =>
    edits.has(copy.tree) ? editedCopy(copy, edits.get(copy.tree)!, { preserve: true, inherit }) : copy,
  );
}
