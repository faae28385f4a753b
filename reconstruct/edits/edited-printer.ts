/** Prints a stored document as it would be after its edits, with the fast loops for all that is unchanged. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { StoredNode } from '../../store/read/stored-node.js';
import type { QName } from '../../xml/handler.js';
import { DOCUMENT, ELEMENT } from '../../xml/node-kind.js';
import { serializeNode } from '../../xquery/serialize/xml.js';
import type { Edit } from '../../xquery/update/edit.js';
import { childrenBetween, piecesOf, withoutNewElements, type Piece } from '../../xquery/update/pieces.js';
import { ByteOutput } from '../bytes/byte-output.js';
import { PathReaders } from '../gather/path-reader.js';
import { Markup } from '../xml/markup.js';
import { Tagger } from '../xml/tagger.js';
import { Tags, tagsOf } from '../xml/tags.js';
import { KeptRanges } from './kept-ranges.js';

/** What stands around the root element of a file, and is no node. */
export interface FileProlog {
  /** Each is empty if the file has none. */
  readonly declaration: string;
  readonly doctype: string;
  /** How many comments and instructions precede the DOCTYPE. */
  readonly beforeDoctype: number;
}

export class EditedPrinter extends Tagger {
  readonly #ranges: KeptRanges;
  readonly #openTags: Tags[] = [];
  /** Empty once it is written. */
  #doctype = '';
  /** The position from which nodes follow the DOCTYPE. */
  #afterDoctype = 0;

  constructor(snapshot: Snapshot) {
    super(new Markup(new ByteOutput()), new PathReaders(snapshot), {});
    this.#ranges = new KeptRanges(this.readers);
  }

  /** Each part outside the root element gets a line of its own. */
  *chunks(
    document: StoredNode,
    edits: readonly Edit[],
    { declaration, doctype, beforeDoctype }: FileProlog,
  ): Generator<Buffer[]> {
    const { output, markup } = this;
    if (declaration) output.string(`${declaration}\n`);
    this.#doctype = doctype;
    this.#afterDoctype = [...childrenBetween(document, null, null)][beforeDoctype].order;
    this.#ranges.startDocument(document);
    for (const piece of withoutNewElements(topLevelApart(piecesOf(document, edits)))) {
      if (markup.depth === 0) this.#beforeTopLevel(piece, document);
      if (piece.kind === 'keep') yield* this.#printKept(piece);
      else this.#print(piece);
      if (markup.depth === 0) output.string('\n');
      if (output.due) yield this.#take();
    }
    output.end();
    yield this.#take();
  }

  #take(): Buffer[] {
    this.output.due = false;
    return this.output.take();
  }

  #beforeTopLevel(piece: Piece, { tree }: StoredNode): void {
    const follows = piece.kind !== 'new' || (piece.node.tree === tree && piece.node.order >= this.#afterDoctype);
    if (!follows || this.#doctype === '') return;
    this.output.string(`${this.#doctype}\n`);
    this.#doctype = '';
  }

  #print(piece: Exclude<Piece, { kind: 'keep' }>): void {
    const { markup } = this;
    const tagsFor = ({ prefix, local }: QName): Tags => tagsOf(prefix, local);
    if (piece.kind === 'start') {
      this.#openTags.push(tagsFor(piece.name));
      markup.startConstructed(this.#openTags.at(-1)!, piece.name, piece.namespaces);
      for (const attribute of piece.attributes) markup.attribute(tagsFor(attribute.name()!), attribute.stringValue());
    } else if (piece.kind === 'end') markup.endElement(this.#openTags.pop()!);
    else this.output.string(serializeNode(piece.node));
  }

  *#printKept(piece: Piece & { kind: 'keep' }): Generator<Buffer[]> {
    const { gatherer } = this.#ranges;
    const parent = (this.open = this.readers.of((piece.parent as StoredNode).path));
    for (const [from, to] of this.#ranges.slotsOf(piece)) {
      for (let slot = from; slot < to;) {
        slot = this.sweep(gatherer.readerIds, gatherer.ordinals, slot, to);
        if (this.output.due) yield this.#take();
      }
    }
    while (this.open !== parent) this.closeInnermost();
  }
}

/** Gives the document's own children one by one. */
function* topLevelApart(pieces: Iterable<Piece>): Generator<Piece> {
  for (const piece of pieces) {
    if (piece.kind !== 'keep' || piece.parent.kind !== DOCUMENT) yield piece;
    else {
      for (const node of childrenBetween(piece.parent, piece.after, piece.before)) {
        yield* node.kind === ELEMENT ? piecesOf(node, []) : [{ kind: 'new', node } as const];
      }
    }
  }
}
