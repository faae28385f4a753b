/** The `xml` format. */
import type { Snapshot } from '../../store/read/snapshot.js';
import type { Task } from '../../vectors/task.js';
import type { NodeVector, Vector } from '../../vectors/vector.js';
import type { QName } from '../../xml/handler.js';
import type { NamespaceBinding } from '../../xquery/model/node.js';
import { XML_TEXT } from '../bytes/escapes.js';
import { PathReaders } from '../gather/path-reader.js';
import type { GatherOptions } from '../gather/subtree-printer.js';
import type { Enclosing, MarkupSink } from '../sink.js';
import { ChunkedWriter, type VectorPrinter } from '../writer.js';
import { IndentingTagger } from './indenting-tagger.js';
import { Markup } from './markup.js';
import { canPrintFromPlane, PlanePrinter } from './plane-printer.js';
import { isScrambled, ReorderedPrinter } from './reordered.js';
import { Tagger } from './tagger.js';
import { tagsOf, type Tags } from './tags.js';
import { xmlPrinterOf, type XmlContext } from './xmlize.js';

export class XmlWriter extends ChunkedWriter implements MarkupSink {
  /** Absent when indenting, which has to see an element's whole content before it prints any. */
  readonly markup: MarkupSink | undefined;
  readonly #context: XmlContext;
  readonly #open: Tags[] = [];
  readonly #mayUsePlane: boolean;

  constructor(snapshot: Snapshot, indent: boolean, options: GatherOptions) {
    super();
    const markup = new Markup(this.output);
    let tagger: Tagger | undefined;
    this.markup = indent ? undefined : this;
    this.#mayUsePlane = !indent && options.method === undefined;
    const newTagger = (target: Markup): Tagger =>
      new (indent ? IndentingTagger : Tagger)(target, new PathReaders(snapshot), options);
    this.#context = { snapshot, markup, indent, newTagger, tagger: () => (tagger ??= newTagger(markup)) };
  }

  open(name: QName, namespaces: readonly NamespaceBinding[]): void {
    const { markup } = this.#context;
    const tags = tagsOf(name.prefix, name.local);
    markup.beginItem(false);
    markup.startConstructed(tags, name, namespaces);
    this.#open.push(tags);
  }

  attribute(name: QName, value: string): void {
    this.#context.markup.attribute(tagsOf(name.prefix, name.local), value);
  }

  text(value: string): void {
    this.output.string(value, XML_TEXT);
  }

  content(items: Vector, afterAtomic: boolean): Task {
    this.#context.markup.afterAtomic = afterAtomic;
    return this.write(items);
  }

  takeDue(): boolean {
    const { due } = this.output;
    this.output.due = false;
    return due;
  }

  close(): void {
    const { markup } = this.#context;
    markup.endElement(this.#open.pop()!);
    markup.afterAtomic = false;
  }

  beginPart(within: readonly Enclosing[]): void {
    for (const { name, bindings } of within) this.open(name, bindings);
    this.output.clear();
  }

  protected beginAppended(): void {
    this.#context.markup.beginItem(false);
  }

  protected printerOf(items: Vector): VectorPrinter {
    const { snapshot, markup } = this.#context;
    const text =
      this.#mayUsePlane && items.kind === 'nodes' && snapshot.plane && canPrintFromPlane(snapshot, markup, items)
        ? snapshot.planeText
        : null;
    if (text) return new PlanePrinter(snapshot, text, markup, items as NodeVector);
    const reorder = items.kind === 'nodes' && markup.declaringDepth < 0 && isScrambled(snapshot.summary, items);
    return reorder ? new ReorderedPrinter(this.#context, items) : xmlPrinterOf(this.#context, items);
  }
}
