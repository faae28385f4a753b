/** The `xml` format. */
import type { Snapshot } from '../../store/read/snapshot.js';
import { PathReaders } from '../gather/path-reader.js';
import type { GatherOptions } from '../gather/subtree-printer.js';
import type { MarkupSink, Task } from '../sink.js';
import type { StartTags, Vector } from '../vector.js';
import { ChunkedWriter, type VectorPrinter } from '../writer.js';
import { IndentingTagger } from './indenting-tagger.js';
import { Markup } from './markup.js';
import { isScrambled, ReorderedPrinter } from './reordered.js';
import { Tagger } from './tagger.js';
import type { Tags } from './tags.js';
import { StartTagPrinter, xmlPrinterOf, type XmlContext } from './xmlize.js';

export class XmlWriter extends ChunkedWriter implements MarkupSink {
  /** Absent when indenting, which has to see an element's whole content before it prints any. */
  readonly markup: MarkupSink | undefined;
  readonly #context: XmlContext;
  readonly #open: Tags[] = [];

  constructor(snapshot: Snapshot, indent: boolean, options: GatherOptions) {
    super();
    const markup = new Markup(this.output);
    let tagger: Tagger | undefined;
    this.markup = indent ? undefined : this;
    const newTagger = (target: Markup): Tagger =>
      new (indent ? IndentingTagger : Tagger)(target, new PathReaders(snapshot), options);
    this.#context = { snapshot, markup, indent, newTagger, tagger: () => (tagger ??= newTagger(markup)) };
  }

  open(tag: StartTags): void {
    const { markup } = this.#context;
    const startTag = new StartTagPrinter(markup, tag);
    markup.beginItem(false);
    startTag.print(0);
    this.#open.push(startTag.tags);
  }

  content(items: Vector, continues: boolean): Task {
    if (!continues) this.#context.markup.afterAtomic = false;
    return this.write(items);
  }

  close(): void {
    const { markup } = this.#context;
    markup.endElement(this.#open.pop()!);
    markup.afterAtomic = false;
  }

  protected printerOf(items: Vector): VectorPrinter {
    const { snapshot, markup } = this.#context;
    const reorder = items.kind === 'nodes' && markup.declaringDepth < 0 && isScrambled(snapshot.summary, items);
    return reorder ? new ReorderedPrinter(this.#context, items) : xmlPrinterOf(this.#context, items);
  }
}
