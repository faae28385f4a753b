/**
 * The top of every plan: passes the result to the sink, up to a limit. XMLize prints constructors through it piece by
 * piece. A start tag waits here until its element has other content, since any attribute node before that belongs to it.
 */
import type { Enclosing, MarkupSink, Printed, ResultSink } from '../../reconstruct/sink.js';
import { itemAt, vectorOf } from '../../vectors/items.js';
import { slice } from '../../vectors/reshape.js';
import type { Task } from '../../vectors/task.js';
import type { Vector } from '../../vectors/vector.js';
import type { QName } from '../../xml/handler.js';
import { ATTRIBUTE, DOCUMENT, isInTag, TEXT } from '../../xml/node-kind.js';
import { XArray } from '../../xquery/model/array.js';
import { stringOf, type Item } from '../../xquery/model/item.js';
import { XNode, type NamespaceBinding } from '../../xquery/model/node.js';
import { mapAsContent, tagNodeAfterContent } from '../../xquery/trees/construct.js';
import { startTag } from '../../xquery/trees/start-tag.js';
import { Atomic } from '../../xquery/types/atomic.js';
import type { Outcome } from './rows/machine.js';
import { Items, lengthOf, NOTHING, vectorOfValue, type Value } from './rows/value.js';
import type { Run } from './run.js';

/** Not a failure: it ends the query, which has given all the items that were asked for. */
export class LimitReached {}

interface WaitingTag {
  readonly name: QName;
  readonly declarations: readonly NamespaceBinding[];
  nodes: XNode[] | null;
}

export class Printer {
  #remaining: number;
  /** For each open element, where its constructor stands in the query. */
  readonly #open: number[] = [];
  #tag: WaitingTag | null = null;
  /** Whether the last item of the present enclosed expression was an atomic value. */
  #afterAtomic = false;
  #markup: MarkupSink;
  /** The open elements whose start tags have been written. */
  readonly #written: Enclosing[] = [];

  constructor(
    private readonly run: Run,
    private sink: ResultSink,
    limit: number,
  ) {
    this.#remaining = limit;
    this.#markup = sink.markup!;
  }

  /** Whether others can print items for this place. Within an element, that takes items that are all its children. */
  takesParts(areContent: boolean): boolean {
    return this.sink.append !== undefined && this.#remaining === Infinity && (areContent || this.#open.length === 0);
  }

  /** The open elements, outermost first. */
  enclosing(): Enclosing[] {
    const tag = this.#tag;
    if (tag === null) return this.#written.slice();
    this.#blameElement();
    const { name, bindings } = startTag(tag.name, tag.declarations, tag.nodes ?? []);
    return this.#written.concat({ name, bindings });
  }

  /** Takes what another has printed for this place. */
  *append(printed: Printed): Task {
    if (printed.items === 0 && printed.chunks.length === 0) return;
    this.#writeTag();
    this.#afterAtomic = false;
    yield* this.sink.append!({ ...printed, items: this.#open.length === 0 ? printed.items : 0 });
  }

  /** For one who prints parts: goes on in another sink, which stands within so many elements. */
  redirect(sink: ResultSink, depth: number): void {
    this.sink = sink;
    this.#markup = sink.markup!;
    this.#open.length = depth;
    this.#open.fill(0);
  }

  /** Prints items of the result, or content of the open element. It is a `Consumer`. */
  *write(items: Vector): Task<boolean> {
    if (this.#open.length > 0) yield* this.#content(items);
    else {
      yield* this.sink.write(slice(items, 0, Math.min(items.length, this.#remaining)));
      this.#countItems(items.length);
    }
    return false;
  }

  /** The same for the value of one row. */
  print(value: Value): Outcome {
    if (lengthOf(value) === 0) return NOTHING;
    if (this.#open.length > 0 && !(value instanceof Items) && this.#printSimple(value)) return NOTHING;
    return this.run.machine.await(this.#writeValue(value));
  }

  *#writeValue(value: Value): Task<Value> {
    yield* this.write(vectorOfValue(this.run.snapshot, value));
    return NOTHING;
  }

  #countItems(items: number): void {
    if ((this.#remaining -= items) <= 0) throw new LimitReached();
  }

  open(name: QName, declarations: readonly NamespaceBinding[], at: number): void {
    this.#writeTag();
    this.#open.push(at);
    this.#tag = { name, declarations, nodes: null };
    this.#afterAtomic = false;
  }

  /** Call between two enclosed expressions. */
  endPart(): void {
    this.#afterAtomic = false;
  }

  /** Returns whether the output is due, so that the caller should pause. */
  close(): boolean {
    this.#writeTag();
    this.#markup.close();
    this.#open.pop();
    this.#written.pop();
    this.#afterAtomic = false;
    if (this.#open.length === 0) this.#countItems(1);
    return this.#markup.takeDue();
  }

  #writeTag(): void {
    const tag = this.#tag;
    if (tag === null) return;
    this.#tag = null;
    const markup = this.#markup;
    const { name, declarations, nodes } = tag;
    if (nodes === null && name.uri === '') {
      this.#written.push({ name, bindings: declarations });
      return markup.open(name, declarations);
    }
    this.#blameElement();
    const fixed = startTag(name, declarations, nodes ?? []);
    this.#written.push(fixed);
    markup.open(fixed.name, fixed.bindings);
    for (const attribute of fixed.attributes) markup.attribute(attribute.name()!, attribute.stringValue());
  }

  #blameElement(): void {
    this.run.at = this.#open[this.#open.length - 1];
  }

  *#content(items: Vector): Task {
    const { snapshot } = this.run;
    const isPlain = isPlainContent(this.run, items);
    for (let from = 0; from < items.length;) {
      const item = representationAt(items, from).kind === 'elements' ? null : itemAt(snapshot, items, from);
      const takesRest = isPlain && this.#tag === null;
      if (item instanceof XArray) yield* this.#content(vectorOf(snapshot, item.flatten()));
      else if (takesRest || item === null || !this.#printSimple(item)) {
        const to = isPlain ? items.length : from + 1;
        this.#writeTag();
        yield* this.#markup.content(slice(items, from, to), this.#afterAtomic);
        this.#afterAtomic =
          representationAt(items, to - 1).kind !== 'elements' && itemAt(snapshot, items, to - 1) instanceof Atomic;
        from = to - 1;
      }
      from++;
    }
  }

  /** Prints content that needs no writer's task. Returns false for any other. */
  #printSimple(item: Item): boolean {
    if (item instanceof Atomic) this.#text(this.#afterAtomic ? ` ${stringOf(item)}` : stringOf(item));
    else if (item instanceof XArray) return false;
    else if (!(item instanceof XNode)) {
      this.#blameElement();
      throw mapAsContent();
    } else if (isInTag(item.kind)) {
      this.#blameElement();
      if (this.#tag === null) throw tagNodeAfterContent(item);
      (this.#tag.nodes ??= []).push(item);
    } else if (item.kind === TEXT) this.#text(item.stringValue());
    else if (item.kind !== DOCUMENT || item.firstChild() !== null) return false;
    this.#afterAtomic = item instanceof Atomic;
    return true;
  }

  #text(text: string): void {
    if (text === '') return;
    this.#writeTag();
    this.#markup.text(text);
  }
}

function representationAt(items: Vector, index: number): Vector {
  return items.kind === 'mixed' ? items.parts[items.partOf[index]] : items;
}

/** Whether a writer can take the items as content: there is no attribute, namespace, map or array among them. */
export function isPlainContent(run: Run, vector: Vector): boolean {
  if (vector.kind === 'mixed') return vector.parts.every((each) => isPlainContent(run, each));
  if (vector.kind === 'items')
    return vector.values.every((item) => item instanceof Atomic || (item instanceof XNode && !isInTag(item.kind)));
  if (vector.kind !== 'nodes') return true;
  const { kind } = run.summary;
  for (let i = 0; i < vector.length; i++) if (kind[vector.paths[i]] === ATTRIBUTE) return false;
  return true;
}
