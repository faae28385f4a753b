/** The edits of a store's nodes: which documents they concern, whether those stay XML, and what they cost. */
import { pushAll } from '../../basics/arrays.js';
import { TwigError } from '../../errors.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { StoredNode } from '../../store/read/stored-node.js';
import { ELEMENT, TEXT } from '../../xml/node-kind.js';
import type { XNode } from '../../xquery/model/node.js';
import { ConstructedNode } from '../../xquery/trees/constructed-node.js';
import type { Edit } from '../../xquery/update/edit.js';
import type { PendingUpdates } from '../../xquery/update/pending-updates.js';
import { childrenBetween, piecesOf } from '../../xquery/update/pieces.js';

export interface DocumentEdits {
  readonly document: StoredNode;
  /** In document order. */
  readonly edits: Edit[];
}

/** Edits of other nodes than the snapshot's have no effect that anyone could see. */
export function editsByDocument(snapshot: Snapshot, pending: PendingUpdates): DocumentEdits[] {
  const changed: DocumentEdits[] = [];
  for (const edit of pending.byTree().get(snapshot.tree) ?? []) {
    const { node } = edit;
    if (!(node instanceof StoredNode) || node.snapshot !== snapshot) {
      throw new TwigError(
        'DOCUMENT_NOT_FOUND',
        'A target is a node of an earlier result that the store no longer has. Find it in the update itself.',
      );
    }
    if (changed.length === 0 || node.order >= changed.at(-1)!.document.end)
      changed.push({ document: node.root(), edits: [] });
    changed.at(-1)!.edits.push(edit);
  }
  changed.forEach(checkDocument);
  return changed;
}

/** What cannot be written as XML could not be exported, or backed up. */
function checkDocument({ document, edits }: DocumentEdits): void {
  const { depth } = document.snapshot.summary;
  const top: XNode[] = [];
  let open = 0;
  for (const piece of piecesOf(
    document,
    edits.filter(({ node }) => depth[(node as StoredNode).path] <= 1),
  )) {
    if (piece.kind === 'end') open--;
    else if (piece.kind === 'start') {
      if (open++ === 0) top.push(piece.original);
    } else if (open === 0)
      pushAll(top, piece.kind === 'new' ? [piece.node] : childrenBetween(document, piece.after, piece.before));
  }
  const roots = top.filter(({ kind }) => kind === ELEMENT).length;
  if (roots === 1 && !top.some(({ kind }) => kind === TEXT)) return;
  const fault = roots === 1 ? 'text outside its root element' : `${roots} root elements`;
  throw new TwigError(
    'XUDY0021',
    `The update would leave ${document.documentUri()} with ${fault}, which XML does not allow.`,
  );
}

/** The nodes that an edit brings, and those that stand for its new names and values. */
export function* newNodesOf(edit: Edit): Generator<XNode> {
  const { node, rename, value, attributeEdits } = edit;
  for (const nodes of [edit.replace, edit.before, edit.after, edit.first, edit.into, edit.last, edit.attributes])
    if (nodes) yield* nodes;
  if (rename) yield new ConstructedNode(node.kind, rename);
  if (value !== undefined) yield new ConstructedNode(node.kind === ELEMENT ? TEXT : node.kind, node.name(), value);
  for (const inner of attributeEdits?.values() ?? []) yield* newNodesOf(inner);
}

/** If all that the edits do is give leaves other values: those values, by position. Otherwise null. */
export function changedValues(changed: readonly DocumentEdits[]): Map<number, string> | null {
  const values = new Map<number, string>();
  const add = ({ node, value, attributeEdits, ...structure }: Edit): boolean => {
    if (Object.keys(structure).length > 0 || ![...(attributeEdits?.values() ?? [])].every(add)) return false;
    if (value === undefined) return true;
    const leaf = node.kind === ELEMENT ? node.firstChild() : node;
    if (!leaf || (node.kind === ELEMENT && (leaf.kind !== TEXT || leaf.nextSibling()))) return false;
    // An element comes before its text, and its value wins.
    if (!values.has(leaf.order)) values.set(leaf.order, value);
    return value !== '' || leaf.kind !== TEXT;
  };
  return changed.every(({ edits }) => edits.every(add)) ? values : null;
}
