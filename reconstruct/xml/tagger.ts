/** Turns gathered nodes into XML. An element ends when a node arrives whose parent path is not the open one. */
import type { NodeVector } from '../../vectors/vector.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, NAMESPACE, TEXT } from '../../xml/node-kind.js';
import { VERBATIM, XML_ATTRIBUTE, XML_TEXT } from '../bytes/escapes.js';
import type { PathReader, PathReaders } from '../gather/path-reader.js';
import { SubtreePrinter, type GatherOptions } from '../gather/subtree-printer.js';
import type { Markup } from './markup.js';
import { printLeaves, sweepPlain, type Tagging } from './plain-loops.js';
import { StoredTags } from './stored-tags.js';
import type { Tags } from './tags.js';

export class Tagger extends SubtreePrinter implements Tagging {
  readonly markup: Markup;
  readonly tags: StoredTags;
  open: PathReader | null = null;
  #root: PathReader | null = null;

  constructor(markup: Markup, readers: PathReaders, options: GatherOptions) {
    super(markup.output, readers, options);
    this.markup = markup;
    this.tags = new StoredTags(readers);
  }

  /** Prints, with their separators, as many of the items `[from, to)` as it can at once. Returns the next. */
  printRun(nodes: NodeVector, from: number, to: number): number {
    return this.gathersLeaves ? from : printLeaves(this, nodes, from, to);
  }

  protected printSimple(reader: PathReader, ordinal: number): void {
    const { output } = this;
    if (reader.kind === TEXT) {
      reader.writeValue(output, ordinal, XML_TEXT, true);
    } else if (reader.kind === ELEMENT) {
      const tags = this.#startTopElement(reader, ordinal);
      reader.writeLeafText(output, ordinal, XML_TEXT, true);
      this.markup.endElement(tags);
    } else if (reader.kind === ATTRIBUTE) {
      output.literal(this.tags.of(reader, ordinal).loneAttribute);
      reader.writeValue(output, ordinal, XML_ATTRIBUTE, true);
      output.string('"');
    } else if (reader.kind === COMMENT) {
      output.string('<!--');
      reader.writeValue(output, ordinal, VERBATIM, false);
      output.string('-->');
    } else {
      const value = reader.cursor.string(ordinal);
      output.string(`<?${reader.name.local}${value && ' '}${value}?>`);
    }
  }

  protected openRoot(reader: PathReader, ordinal: number): void {
    this.open = this.#root = reader;
    if (reader.kind === ELEMENT) this.#startTopElement(reader, ordinal);
  }

  protected sweep(readerIds: Int32Array, ordinals: Int32Array, from: number, to: number): number {
    let slot = from;
    for (; slot < to && !this.output.due; slot++) {
      slot = sweepPlain(this, readerIds, ordinals, slot, to);
      if (slot === to) break;
      const reader = this.readers.all[readerIds[slot]];
      while (this.open !== reader.parent) this.closeInnermost();
      this.printChild(reader, ordinals[slot]);
    }
    return slot;
  }

  protected closeRoot(): void {
    while (this.open !== this.#root) this.closeInnermost();
    this.closeInnermost();
  }

  protected closeInnermost(): void {
    const open = this.open!;
    if (open.kind !== DOCUMENT) this.markup.endElement(this.tags.ofOpen(open));
    this.open = open.parent;
  }

  /** Prints a child of the open node. An element is left open. */
  protected printChild(reader: PathReader, ordinal: number): void {
    const { markup } = this;
    if (reader.kind === ELEMENT) {
      this.#startElement(reader, ordinal);
      this.open = reader;
    } else if (reader.kind === ATTRIBUTE) {
      markup.startAttribute(this.tags.of(reader, ordinal));
      reader.writeValue(this.output, ordinal, XML_ATTRIBUTE, true);
      markup.endAttribute();
    } else if (reader.kind !== NAMESPACE) {
      this.printSimple(reader, ordinal);
    } else if (reader.parent !== this.#root) {
      // The root's own declarations are among those in scope, which it has written already.
      markup.declare(reader.name.local, reader.cursor.string(ordinal));
    }
  }

  #startElement(reader: PathReader, ordinal: number): Tags {
    const tags = this.tags.of(reader, ordinal);
    this.markup.startElement(tags);
    if (this.markup.hasDefault && !reader.qualified) this.markup.declare('', '');
    return tags;
  }

  /** An element that is printed without its ancestors declares what it inherits from them. */
  #startTopElement(reader: PathReader, ordinal: number): Tags {
    const tags = this.#startElement(reader, ordinal);
    const declaring = this.tags.declaringPath(reader);
    if (declaring >= 0) this.markup.declareAll(this.tags.inScope(declaring, reader.cursor.pre(ordinal)));
    return tags;
  }
}
