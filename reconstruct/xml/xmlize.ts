/**
 * XMLize: prints vectors as XML, constructed elements among them, without building a tree. A vector's printers form a
 * tree as its constructors do, and each keeps its own place across a pause.
 */
import type { Snapshot } from '../../store/read/snapshot.js';
import { itemAt, storedNodesOf } from '../../vectors/items.js';
import type { Column, ElementVector, MixedVector, NodeVector, StartTags, Vector } from '../../vectors/vector.js';
import { DOCUMENT, ELEMENT } from '../../xml/node-kind.js';
import { stringOf, type Item } from '../../xquery/model/item.js';
import { XNode, type NamespaceBinding } from '../../xquery/model/node.js';
import { serializeNode } from '../../xquery/serialize/xml.js';
import { ConstructedNode } from '../../xquery/trees/constructed-node.js';
import { appendCopy } from '../../xquery/trees/copy.js';
import { Atomic } from '../../xquery/types/atomic.js';
import { VERBATIM, XML_TEXT } from '../bytes/escapes.js';
import { jsonText } from '../json/json-printer.js';
import { VectorPrinter } from '../writer.js';
import type { Markup } from './markup.js';
import type { Tagger } from './tagger.js';
import { tagsOf, type Tags } from './tags.js';

export interface XmlContext {
  readonly snapshot: Snapshot;
  readonly markup: Markup;
  readonly indent: boolean;
  /** The one for `markup`, made when first needed. */
  tagger(): Tagger;
  newTagger(markup: Markup): Tagger;
}

export function xmlPrinterOf(context: XmlContext, vector: Vector): VectorPrinter {
  switch (vector.kind) {
    case 'nodes':
      return new NodesPrinter(context, vector);
    case 'elements':
      return new ElementsPrinter(context, vector);
    case 'mixed':
      return new MixedPrinter(context, vector);
    case 'strings':
    case 'untyped':
      return new AtomicsPrinter(context, (index) => vector.values[index]);
    case 'integers':
      return new AtomicsPrinter(context, (index) => String(vector.values[index]));
    case 'doubles':
    case 'booleans':
      return new AtomicsPrinter(context, (index) => stringOf(itemAt(context.snapshot, vector, index)));
    case 'items':
      return new ItemsPrinter(context, vector.values, storedNodesOf(context.snapshot, vector));
  }
}

/** The start tags of one constructor. */
class StartTagPrinter {
  readonly tags: Tags;
  readonly #markup: Markup;
  readonly #source: StartTags;
  readonly #attributes: Tags[];

  constructor(markup: Markup, source: StartTags) {
    this.tags = tagsOf(source.name.prefix, source.name.local);
    this.#markup = markup;
    this.#source = source;
    this.#attributes = source.attributes.map(({ name }) => tagsOf(name.prefix, name.local));
  }

  print(index: number): void {
    const markup = this.#markup;
    const { name, namespaces, attributes } = this.#source;
    markup.startConstructed(this.tags, name, namespaces);
    for (let at = 0; at < attributes.length; at++) markup.attribute(this.#attributes[at], attributes[at].values[index]);
  }
}

abstract class XmlPrinter extends VectorPrinter {
  protected readonly markup: Markup;

  constructor({ markup }: XmlContext) {
    super(markup.output);
    this.markup = markup;
  }

  protected begin(_index: number): void {
    this.markup.beginItem(false);
  }

  /** An atomic value is text inside an element, and printed as it is outside. */
  protected printAtomic(value: string): void {
    this.output.string(value, this.markup.depth === 0 ? VERBATIM : XML_TEXT);
  }
}

class NodesPrinter extends XmlPrinter {
  readonly #tagger: Tagger;
  readonly #nodes: NodeVector;

  constructor(context: XmlContext, nodes: NodeVector) {
    super(context);
    this.#tagger = context.tagger();
    this.#nodes = nodes;
  }

  protected item(index: number, limit: number): boolean {
    return this.#tagger.print(this.#nodes, index, limit);
  }

  protected override run(from: number, to: number): number {
    return this.#tagger.printRun(this.#nodes, from, to);
  }
}

class AtomicsPrinter extends XmlPrinter {
  readonly #stringAt: (index: number) => string;

  constructor(context: XmlContext, stringAt: (index: number) => string) {
    super(context);
    this.#stringAt = stringAt;
  }

  protected override begin(): void {
    this.markup.beginItem(true);
  }

  protected item(index: number): boolean {
    this.printAtomic(this.#stringAt(index));
    return true;
  }
}

class ItemsPrinter extends XmlPrinter {
  readonly #context: XmlContext;
  readonly #items: readonly Item[];
  readonly #stored: NodeVector | null;

  constructor(context: XmlContext, items: readonly Item[], stored: NodeVector | null) {
    super(context);
    this.#context = context;
    this.#items = items;
    this.#stored = stored;
  }

  protected override begin(index: number): void {
    this.markup.beginItem(this.#items[index] instanceof Atomic);
  }

  protected item(index: number, limit: number): boolean {
    const item = this.#items[index];
    const { indent } = this.#context;
    if (item instanceof Atomic) this.printAtomic(stringOf(item));
    else if (this.#stored && this.#stored.paths[index] >= 0)
      return this.#context.tagger().print(this.#stored, index, limit);
    else if (item instanceof XNode) this.output.string(nodeXml(item, indent, this.markup.inScope()));
    else this.output.string(jsonText(item, indent));
    return true;
  }
}

/** Inside elements that declare namespaces, a node is printed as the copy that would inherit them. */
function nodeXml(node: XNode, indent: boolean, inScope: readonly NamespaceBinding[]): string {
  if (inScope.length === 0 || node.kind > ELEMENT) return serializeNode(node, { indent });
  if (node.kind === DOCUMENT) {
    let xml = '';
    for (let child = node.firstChild(); child; child = child.nextSibling()) xml += nodeXml(child, indent, inScope);
    return xml;
  }
  const [prefix, uri] = inScope[0];
  const parent = new ConstructedNode(ELEMENT, { uri, prefix, local: 'parent' });
  parent.declare(inScope, false);
  appendCopy(parent, node, { preserve: true, inherit: true });
  return serializeNode(parent.firstChild()!, { inScope });
}

class ElementsPrinter extends XmlPrinter {
  readonly #startTags: StartTagPrinter;
  readonly #columns: readonly Column[];
  readonly #content: VectorPrinter[];
  /** The column to go on with after a pause, or -1. */
  #paused = -1;

  constructor(context: XmlContext, elements: ElementVector) {
    super(context);
    this.#startTags = new StartTagPrinter(context.markup, elements);
    this.#columns = elements.content;
    this.#content = elements.content.map(({ vector }) => xmlPrinterOf(context, vector));
  }

  protected item(index: number): boolean {
    const { markup } = this;
    const columns = this.#columns;
    let column = this.#paused;
    if (column < 0) {
      this.#startTags.print(index);
      column = 0;
    }
    for (; column < columns.length; column++) {
      const from = columns[column].starts[index];
      const to = columns[column].ends[index];
      if (from < to && !this.#content[column].print(from, to)) {
        this.#paused = column;
        return false;
      }
      markup.afterAtomic = false;
    }
    this.#paused = -1;
    markup.endElement(this.#startTags.tags);
    return true;
  }
}

class MixedPrinter extends XmlPrinter {
  readonly #mixed: MixedVector;
  readonly #parts: VectorPrinter[];

  constructor(context: XmlContext, mixed: MixedVector) {
    super(context);
    this.#mixed = mixed;
    this.#parts = mixed.parts.map((part) => xmlPrinterOf(context, part));
  }

  /** Each part writes its own separators. */
  protected override begin(): void {}

  protected item(index: number): boolean {
    const at = this.#mixed.indexes[index];
    return this.#parts[this.#mixed.partOf[index]].print(at, at + 1);
  }
}
