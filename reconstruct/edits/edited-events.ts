/** Gives a stored document, as it is after its edits, to the writer of a store. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { StoredNode } from '../../store/read/stored-node.js';
import type { InternedName, QName, XmlHandler } from '../../xml/handler.js';
import { ATTRIBUTE, COMMENT, ELEMENT, NAMESPACE, TEXT } from '../../xml/node-kind.js';
import type { NamespaceBinding } from '../../xquery/model/node.js';
import { inScope, NO_BINDINGS } from '../../xquery/trees/bindings.js';
import type { Edit, Tag } from '../../xquery/update/edit.js';
import { piecesOf, withoutNewElements, type Piece } from '../../xquery/update/pieces.js';
import { PathReader, PathReaders } from '../gather/path-reader.js';
import { KeptRanges } from './kept-ranges.js';

export class EditedEvents {
  readonly #readers: PathReaders;
  readonly #ranges: KeptRanges;
  readonly #names = new Map<string, InternedName>();
  /** By reader id: the name of the path's latest node. */
  readonly #latest: InternedName[] = [];

  constructor(snapshot: Snapshot) {
    this.#readers = new PathReaders(snapshot);
    this.#ranges = new KeptRanges(this.#readers);
  }

  /** Pauses often, so that the caller can write what is complete. */
  *write(document: StoredNode, edits: readonly Edit[], out: XmlHandler): Generator<void> {
    const scopes = [NO_BINDINGS];
    this.#ranges.startDocument(document);
    for (const piece of withoutNewElements(piecesOf(document, edits))) {
      if (piece.kind === 'keep') {
        yield* this.#writeKept(piece, out);
      } else if (piece.kind === 'start') {
        scopes.push(this.#writeTag(piece, scopes.at(-1)!, out));
      } else if (piece.kind === 'end') {
        scopes.pop();
        out.endElement();
        yield;
      } else {
        writeLeaf(out, piece.node.kind, piece.node.name()?.local ?? '', piece.node.stringValue());
      }
    }
  }

  /** Returns the namespaces in scope. */
  #writeTag(
    { name, namespaces, attributes }: Tag,
    outer: readonly NamespaceBinding[],
    out: XmlHandler,
  ): readonly NamespaceBinding[] {
    out.startElement(this.#interned(name));
    const scope = inScope(outer, namespaces, name);
    if (scope !== outer) {
      const [before, now] = [new Map(outer), new Map(scope)];
      if (before.has('') && !now.has('')) out.namespace('', '');
      for (const [prefix, uri] of scope) if (before.get(prefix) !== uri) out.namespace(prefix, uri);
    }
    for (const attribute of attributes) out.attribute(this.#interned(attribute.name()!), attribute.stringValue());
    return scope;
  }

  *#writeKept(piece: Piece & { kind: 'keep' }, out: XmlHandler): Generator<void> {
    const { gatherer } = this.#ranges;
    const { all, snapshot } = this.#readers;
    const top = snapshot.summary.depth[(piece.parent as StoredNode).path];
    let open = top;
    for (const [from, to] of this.#ranges.slotsOf(piece)) {
      for (let slot = from; slot < to; slot++) {
        const reader = all[gatherer.readerIds[slot]];
        const ordinal = gatherer.ordinals[slot];
        const { kind, depth, cursor } = reader;
        for (; open >= depth; open--) out.endElement();
        if (kind === ELEMENT) out.startElement(this.#nameOf(reader, ordinal));
        else if (kind === ATTRIBUTE) out.attribute(this.#nameOf(reader, ordinal), cursor.string(ordinal));
        else writeLeaf(out, kind, reader.name.local, cursor.string(ordinal));
        if (kind === ELEMENT) open++;
      }
      yield;
    }
    for (; open > top; open--) out.endElement();
  }

  #nameOf({ id, name, qualified, cursor }: PathReader, ordinal: number): InternedName {
    const prefix = qualified ? cursor.prefix(ordinal) : '';
    if (this.#latest[id]?.prefix !== prefix) this.#latest[id] = this.#interned({ ...name, prefix });
    return this.#latest[id];
  }

  #interned({ uri, local, prefix }: QName): InternedName {
    const key = `${prefix}:${local} ${uri}`;
    if (!this.#names.has(key)) this.#names.set(key, { uri, local, prefix, id: this.#names.size });
    return this.#names.get(key)!;
  }
}

function writeLeaf(out: XmlHandler, kind: number, local: string, value: string): void {
  if (kind === TEXT) out.text(value);
  else if (kind === COMMENT) out.comment(value);
  else if (kind === NAMESPACE) out.namespace(local, value);
  else out.processingInstruction(local, value);
}
