/**
 * A pending update list, sorted by target. All primitives see the nodes as they were before any, so applying them comes
 * down to what becomes of each target. That is its edit.
 */
import { pushAll } from '../../basics/arrays.js';
import { TwigError } from '../../errors.js';
import type { QName } from '../../xml/handler.js';
import { ATTRIBUTE, NAMESPACE } from '../../xml/node-kind.js';
import { valueOf } from '../functions/arguments.js';
import type { Item } from '../model/item.js';
import type { XNode } from '../model/node.js';
import { editedTag, type Edit } from './edit.js';
import { asPrimitive, describeTarget } from './primitives.js';

const CONFLICTS = {
  rename: ['XUDY0015', 'renamed'],
  replace: ['XUDY0016', 'replaced'],
  value: ['XUDY0017', 'given a new value'],
} as const;

export class PendingUpdates {
  /** By tree and order. The edit of an attribute is held by that of its element. */
  readonly #edits = new Map<number, Map<number, Edit>>();

  add(item: Item): void {
    const { kind, targets, content } = asPrimitive(item);
    for (const target of targets) {
      if (kind === 'delete') {
        if (target.parent() !== null && target.kind !== NAMESPACE) this.#editOf(target).delete = true;
        continue;
      }
      const edit = this.#editOf(target);
      if (kind !== 'rename' && kind !== 'replace' && kind !== 'value') {
        pushAll((edit[kind] ??= []), content as readonly XNode[]);
      } else if (edit[kind] !== undefined) {
        const [code, what] = CONFLICTS[kind];
        throw new TwigError(code, `In one update, ${describeTarget(target)} would be ${what} twice.`);
      } else if (kind === 'replace') edit.replace = content as readonly XNode[];
      else if (kind === 'value') edit.value = valueOf<string>(content);
      else edit.rename = valueOf<QName>(content);
    }
  }

  /** For each tree that has any, its edits in document order. Throws if they would make an impossible element. */
  byTree(): Map<number, Edit[]> {
    const trees = new Map<number, Edit[]>();
    for (const [tree, byOrder] of this.#edits) {
      const edits = [...byOrder.values()].sort((a, b) => a.node.order - b.node.order);
      for (const edit of edits) if (edit.attributes || edit.attributeEdits) editedTag(edit);
      trees.set(tree, edits);
    }
    return trees;
  }

  #editOf(node: XNode): Edit {
    const owner = node.kind === ATTRIBUTE ? node.parent() : null;
    if (!this.#edits.has(node.tree)) this.#edits.set(node.tree, new Map());
    const edits = owner ? (this.#editOf(owner).attributeEdits ??= new Map()) : this.#edits.get(node.tree)!;
    let edit = edits.get(node.order);
    if (!edit) edits.set(node.order, (edit = { node }));
    return edit;
  }
}
