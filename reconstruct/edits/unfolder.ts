/**
 * Query unfolding (section 7 of the path summaries paper): each document that has a match, cut down to the matches and
 * their ancestors. The summary gives the paths of those, so each ancestor is one seek. As XML the result is streamed.
 */
import { TwigError } from '../../errors.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import type { StoredNode } from '../../store/read/stored-node.js';
import { storedNodesOf, vectorOf } from '../../vectors/items.js';
import type { Task } from '../../vectors/task.js';
import type { Vector } from '../../vectors/vector.js';
import { DOCUMENT, isInTag } from '../../xml/node-kind.js';
import { ConstructedNode } from '../../xquery/trees/constructed-node.js';
import { END, startOf } from '../../xquery/update/pieces.js';
import { PieceBuilder } from '../../xquery/update/transform.js';
import type { ResultSink } from '../sink.js';

export class Unfolder implements ResultSink {
  readonly #snapshot: Snapshot;
  readonly #sink: ResultSink;
  /** The document and the ancestors of the latest match. */
  readonly #open: StoredNode[] = [];
  /** Matches before this position lie inside an earlier one. */
  #printedUntil = 0;
  /** For a sink that takes only whole items: the document so far. */
  #tree: { readonly document: ConstructedNode; readonly builder: PieceBuilder } | null = null;

  constructor(snapshot: Snapshot, sink: ResultSink) {
    this.#snapshot = snapshot;
    this.#sink = sink;
  }

  /** The matches must come in document order. */
  *write(items: Vector): Task {
    const nodes = storedNodesOf(this.#snapshot, items);
    for (let index = 0; index < items.length; index++) {
      if (!nodes || nodes.paths[index] < 0) {
        throw new TwigError(
          'INVALID_ARGUMENT',
          'With ancestors, the query must give nodes of the documents, and no constructed ones.',
        );
      }
      const match = this.#snapshot.node(nodes.paths[index], nodes.ordinals[index]);
      if (match.order < this.#printedUntil) continue;
      yield* this.#closeBefore(match.order);
      const ancestors: StoredNode[] = [];
      for (let above = match.parent(); above && above.order !== this.#open.at(-1)?.order; above = above.parent())
        ancestors.push(above);
      for (const ancestor of ancestors.reverse()) this.#openAncestor(ancestor);
      if (!isInTag(match.kind)) yield* this.#copy(match);
      this.#printedUntil = match.end;
      if (this.#sink.markup?.takeDue()) yield;
    }
  }

  finish(): Task {
    return this.#closeBefore(Infinity);
  }

  #openAncestor(ancestor: StoredNode): void {
    const { markup } = this.#sink;
    this.#open.push(ancestor);
    if (ancestor.kind === DOCUMENT) {
      const document = new ConstructedNode(DOCUMENT, null);
      if (!markup) this.#tree = { document, builder: new PieceBuilder(document) };
      return;
    }
    const start = startOf({ node: ancestor });
    if (!markup) return this.#tree!.builder.add(start);
    markup.open(start.name, start.namespaces);
    for (const attribute of start.attributes) markup.attribute(attribute.name()!, attribute.stringValue());
  }

  *#copy(match: StoredNode): Task {
    const { markup } = this.#sink;
    const one = vectorOf(this.#snapshot, [match]);
    if (this.#tree) this.#tree.builder.add({ kind: 'new', node: match });
    else yield* this.#open.length > 1 ? markup!.content(one, false) : this.#sink.write(one);
  }

  *#closeBefore(position: number): Task {
    while (this.#open.length > 0 && this.#open.at(-1)!.end <= position) {
      const tree = this.#tree;
      if (this.#open.pop()!.kind !== DOCUMENT) {
        if (tree) tree.builder.add(END);
        else this.#sink.markup!.close();
      } else if (tree) {
        this.#tree = null;
        yield* this.#sink.write(vectorOf(this.#snapshot, [tree.document]));
      }
    }
  }
}
