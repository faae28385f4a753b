/**
 * Prints stored nodes from the plane, where that holds their text. A subtree there lies on nearly as many paths as it
 * has nodes, and Reconstruct would open a reader and a block for each. Only for stores without namespaces.
 */
import type { PlaneText } from '../../store/read/plane-text.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import type { NodeVector } from '../../vectors/vector.js';
import { ATTRIBUTE, ELEMENT, TEXT } from '../../xml/node-kind.js';
import { serializeNode } from '../../xquery/serialize/xml.js';
import { XML_TEXT } from '../bytes/escapes.js';
import { VectorPrinter } from '../writer.js';
import type { Markup } from './markup.js';
import { tagsByName } from './stored-tags.js';
import { Tags } from './tags.js';

export function canPrintFromPlane({ summary }: Snapshot, { hasDefault }: Markup, { paths }: NodeVector): boolean {
  return !hasDefault && !summary.hasNamespaces && paths.every((path) => summary.kind[path] === ELEMENT);
}

export class PlanePrinter extends VectorPrinter {
  readonly #tags: (Tags | undefined)[];
  /** The `pre` of the open elements, and of the next node. */
  readonly #open: number[] = [];
  #next = 0;

  constructor(
    private readonly snapshot: Snapshot,
    private readonly text: PlaneText,
    private readonly markup: Markup,
    private readonly elements: NodeVector,
  ) {
    super(markup.output);
    this.#tags = tagsByName(snapshot.summary);
  }

  protected begin(index: number): void {
    this.markup.beginItem(false);
    this.#next = this.snapshot.plane!.pre(this.elements.paths[index], this.elements.ordinals[index]);
  }

  protected item(): boolean {
    const { path, end } = this.snapshot.plane!;
    const open = this.#open;
    do {
      this.#printNode(this.#next++);
      while (open.length > 0 && end[open[open.length - 1]] === this.#next)
        this.markup.endElement(this.#tagsOf(path[open.pop()!]));
    } while (open.length > 0 && !this.output.due);
    return open.length === 0;
  }

  /** An element is left open. */
  #printNode(pre: number): void {
    const { snapshot, markup } = this;
    const path = snapshot.plane!.path[pre];
    const kind = snapshot.summary.kind[path];
    if (kind === TEXT) this.output.string(this.text.string(pre), XML_TEXT);
    else if (kind === ELEMENT) {
      markup.startElement(this.#tagsOf(path));
      this.#open.push(pre);
    } else {
      const node = snapshot.node(path, snapshot.plane!.ordinal[pre]);
      if (kind === ATTRIBUTE) markup.attribute(this.#tagsOf(path), node.stringValue());
      else this.output.string(serializeNode(node));
    }
  }

  #tagsOf(path: number): Tags {
    const { name, names } = this.snapshot.summary;
    return (this.#tags[name[path]] ??= new Tags(names[name[path]].prefix, names[name[path]].local));
  }
}
