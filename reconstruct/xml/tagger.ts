/** Turns gathered nodes into XML. An element ends when a node arrives whose parent path is not the open one. */
import type { PathFamilies } from '../../store/read/path-families.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, NAMESPACE, TEXT } from '../../xml/node-kind.js';
import type { NamespaceBinding } from '../../xquery/model/node.js';
import { VERBATIM, XML_ATTRIBUTE, XML_TEXT } from '../bytes/escapes.js';
import type { PathReader, PathReaders } from '../gather/path-reader.js';
import { SubtreePrinter, type GatherOptions } from '../gather/subtree-printer.js';
import type { Markup } from './markup.js';
import { SummaryTags, tagsOf, type Tags } from './tags.js';

export class Tagger extends SubtreePrinter {
  protected readonly markup: Markup;
  /** The innermost open node. */
  protected open: PathReader | null = null;
  #root: PathReader | null = null;
  readonly #summaryTags: SummaryTags;
  readonly #families: PathFamilies;
  /** By reader id: the tags of the path's latest node. At most one node of a path is open. */
  readonly #tags: Tags[] = [];
  /** The namespaces in scope at the node that was asked about last, which is usually the next one's ancestor too. */
  #scope: { path: number; ordinal: number; bindings: readonly NamespaceBinding[] } | null = null;

  constructor(markup: Markup, readers: PathReaders, options: GatherOptions) {
    super(markup.output, readers, options);
    this.markup = markup;
    this.#summaryTags = SummaryTags.of(readers.snapshot.summary);
    this.#families = readers.snapshot.navigator.families;
  }

  protected printSimple(reader: PathReader, ordinal: number): void {
    if (reader.kind === TEXT) {
      reader.writeValue(this.output, ordinal, XML_TEXT, true);
    } else if (reader.kind === ELEMENT) {
      const tags = this.#startTopElement(reader, ordinal);
      reader.writeLeafText(this.output, ordinal, XML_TEXT, true);
      this.markup.endElement(tags);
    } else if (reader.kind === ATTRIBUTE) {
      this.output.literal(this.#tagsOf(reader, ordinal).loneAttribute);
      reader.writeValue(this.output, ordinal, XML_ATTRIBUTE, true);
      this.output.string('"');
    } else {
      this.#printRare(reader, ordinal);
    }
  }

  protected openRoot(reader: PathReader, ordinal: number): void {
    this.open = this.#root = reader;
    if (reader.kind === ELEMENT) this.#startTopElement(reader, ordinal);
  }

  protected sweep(readerIds: Int32Array, ordinals: Int32Array, from: number, to: number): number {
    const { output, markup } = this;
    const { all } = this.readers;
    let open = this.open!;
    let slot = from;
    for (; slot < to && !output.due; slot++) {
      const reader = all[readerIds[slot]];
      for (; open !== reader.parent; open = open.parent!) markup.endElement(this.#tags[open.id]);
      if (reader.kind === TEXT) {
        reader.writeValue(output, ordinals[slot], XML_TEXT, true);
      } else if (reader.kind === ELEMENT) {
        this.#startElement(reader, ordinals[slot]);
        open = reader;
      } else if (reader.kind === ATTRIBUTE) {
        markup.startAttribute(this.#tagsOf(reader, ordinals[slot]));
        reader.writeValue(output, ordinals[slot], XML_ATTRIBUTE, true);
        markup.endAttribute();
      } else {
        this.#printRare(reader, ordinals[slot]);
      }
    }
    this.open = open;
    return slot;
  }

  protected closeRoot(): void {
    while (this.open !== this.#root) this.closeInnermost();
    this.closeInnermost();
  }

  protected closeInnermost(): void {
    const open = this.open!;
    if (open.kind !== DOCUMENT) this.markup.endElement(this.#tags[open.id]);
    this.open = open.parent;
  }

  #startElement(reader: PathReader, ordinal: number): Tags {
    const tags = this.#tagsOf(reader, ordinal);
    this.markup.startElement(tags);
    if (this.markup.hasDefault && reader.name.uri === '') this.markup.declare('', '');
    return tags;
  }

  /** An element that is printed without its ancestors declares what it inherits from them. */
  #startTopElement(reader: PathReader, ordinal: number): Tags {
    const tags = this.#startElement(reader, ordinal);
    const declaring = this.#families.declaring(reader.path);
    if (declaring >= 0) this.#declareInScope(declaring, reader.cursor.pre(ordinal));
    return tags;
  }

  #declareInScope(path: number, pre: number): void {
    const { snapshot } = this.readers;
    const ordinal = snapshot.cursor(path).seek(pre + 1) - 1;
    if (this.#scope?.path !== path || this.#scope.ordinal !== ordinal) {
      this.#scope = { path, ordinal, bindings: snapshot.node(path, ordinal).namespaces() };
    }
    for (const [prefix, uri] of this.#scope.bindings) this.markup.declare(prefix, uri);
  }

  #tagsOf(reader: PathReader, ordinal: number): Tags {
    if (reader.id >= this.#tags.length) this.#learnTags();
    return reader.name.uri === '' ? this.#tags[reader.id] : this.#prefixedTags(reader, ordinal);
  }

  #learnTags(): void {
    const { all } = this.readers;
    for (let id = this.#tags.length; id < all.length; id++) this.#tags.push(this.#summaryTags.ofPath(all[id].path));
  }

  #prefixedTags(reader: PathReader, ordinal: number): Tags {
    const prefix = reader.cursor.prefix(ordinal);
    if (prefix !== this.#tags[reader.id].prefix) this.#tags[reader.id] = tagsOf(prefix, reader.name.local);
    return this.#tags[reader.id];
  }

  #printRare(reader: PathReader, ordinal: number): void {
    const { output } = this;
    if (reader.kind === NAMESPACE) {
      // The root's own declarations are among those in scope, which it has written already.
      if (reader.parent !== this.#root) this.markup.declare(reader.name.local, reader.cursor.string(ordinal));
    } else if (reader.kind === COMMENT) {
      output.string('<!--');
      reader.writeValue(output, ordinal, VERBATIM, false);
      output.string('-->');
    } else {
      const value = reader.cursor.string(ordinal);
      output.string(`<?${reader.name.local}${value && ' '}${value}?>`);
    }
  }
}
