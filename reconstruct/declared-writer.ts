/**
 * Prints a result as its query declares, through the serializer of `fn:serialize`. Constructors stream into it unless
 * it indents. Separators and the document's start depend on all that came before, so no other thread prints parts for it.
 */
import type { Snapshot } from '../store/read/snapshot.js';
import { itemAt } from '../vectors/items.js';
import type { Task } from '../vectors/task.js';
import type { ElementVector, Vector } from '../vectors/vector.js';
import type { QName } from '../xml/handler.js';
import { stringOf } from '../xquery/model/item.js';
import { XNode, type NamespaceBinding } from '../xquery/model/node.js';
import { walk, type Content, type Steps } from '../xquery/serialize/content.js';
import { encodingNamed, isUnicode, needsByteOrderMark } from '../xquery/serialize/encodings.js';
import type { SerializationParameters } from '../xquery/serialize/parameters.js';
import { SequenceSerializer, type Serializer } from '../xquery/serialize/sequence.js';
import { createSerializer } from '../xquery/serialize/serializer.js';
import { Atomic } from '../xquery/types/atomic.js';
import type { MarkupSink, ResultSink } from './sink.js';
import { printThresholds } from './thresholds.js';

/** Steps that print nothing must still let a timeout through. */
const STEPS_WITHOUT_PAUSE = 256;

export class DeclaredWriter implements ResultSink, MarkupSink {
  readonly markup: MarkupSink | undefined;
  readonly #serializer: Serializer;
  readonly #encode: (text: string) => Buffer;
  readonly #chunks: Buffer[] = [];
  #waiting = '';
  #due = false;
  #steps = 0;
  /** The constructed elements that are open. */
  #depth = 0;

  /** With `asText` the bytes are UTF-8 whatever the encoding, for a caller that wants the characters. */
  constructor(
    private readonly snapshot: Snapshot,
    parameters: SerializationParameters,
    asText: boolean,
  ) {
    const { encoding = 'UTF-8', 'byte-order-mark': hasMark = needsByteOrderMark(encoding) } = parameters;
    this.#encode = (asText ? null : encodingNamed(encoding).encode) ?? ((text) => Buffer.from(text));
    if (hasMark && !asText && isUnicode(encoding)) this.#waiting = '\ufeff';
    const serializer = createSerializer(parameters, (text) => {
      if ((this.#waiting += text).length >= printThresholds.chunkBytes) this.#endChunk();
    });
    this.#serializer = serializer;
    this.markup = serializer instanceof SequenceSerializer && !serializer.content.indents ? this : undefined;
  }

  /** Only with `markup`. */
  get #sequence(): SequenceSerializer {
    return this.#serializer as SequenceSerializer;
  }

  get #content(): Content {
    return this.#sequence.content;
  }

  write(items: Vector): Task {
    return this.content(items, false);
  }

  // eslint-disable-next-line require-yield -- too little is left at the end to pause for
  *finish(): Task {
    this.#serializer.end();
    if (this.#waiting !== '') this.#endChunk();
  }

  take(): Buffer[] {
    return this.#chunks.splice(0);
  }

  open(name: QName, namespaces: readonly NamespaceBinding[]): void {
    if (this.#depth++ === 0) this.#sequence.beginItem('node');
    this.#content.open(name, namespaces, false);
  }

  attribute(name: QName, value: string): void {
    this.#content.attribute(name, value);
  }

  text(value: string): void {
    this.#content.text(value);
  }

  *content(items: Vector, afterAtomic: boolean): Task {
    for (const steps = this.#items(items, 0, items.length, afterAtomic); !steps.next().done;) {
      if (this.takeDue() || ++this.#steps % STEPS_WITHOUT_PAUSE === 0) yield;
    }
  }

  close(): void {
    this.#depth--;
    this.#content.close();
  }

  takeDue(): boolean {
    const due = this.#due;
    this.#due = false;
    return due;
  }

  #endChunk(): void {
    this.#chunks.push(this.#encode(this.#waiting));
    this.#waiting = '';
    this.#due = true;
  }

  /** Items of the result, or content of the open element. */
  *#items(items: Vector, from: number, to: number, afterAtomic: boolean): Steps {
    for (let index = from; index < to; index++) {
      const [vector, at] =
        items.kind === 'mixed' ? [items.parts[items.partOf[index]], items.indexes[index]] : [items, index];
      const item = vector.kind === 'elements' ? null : itemAt(this.snapshot, vector, at);
      if (item === null) yield* this.#element(vector as ElementVector, at);
      else if (this.#depth === 0) yield* this.#serializer.item(item);
      else if (item instanceof XNode) yield* walk(item, this.#content);
      else this.text(afterAtomic ? ` ${stringOf(item)}` : stringOf(item));
      afterAtomic = item instanceof Atomic;
      yield;
    }
  }

  *#element({ name, namespaces, attributes, content }: ElementVector, index: number): Steps {
    this.open(name, namespaces);
    for (const attribute of attributes) this.attribute(attribute.name, attribute.values[index]);
    for (const { vector, starts, ends } of content) yield* this.#items(vector, starts[index], ends[index], false);
    this.close();
  }
}
