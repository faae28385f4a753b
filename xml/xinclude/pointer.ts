/** A document in memory, from which XPointers pick elements: by ID, and with the `element()` scheme. */
import type { QName } from '../handler.js';
import { abridged, NCNAME, XML_NAMESPACE } from '../names.js';
import { CURRENT_TAG } from '../parser/name-table.js';
import { Fault } from '../place.js';
import type { IdAttribute } from '../report.js';
import { attributeOf, type Tag, type TagSink } from './tags.js';

/** A stretch of the recorded events. */
export interface Element {
  readonly start: number;
  end: number;
  /** About the length of its markup. */
  size: number;
  readonly children: Element[];
}

const SHORTHAND = new RegExp(`^${NCNAME}$`, 'u');
const CHILD_SEQUENCE = new RegExp(`^(?!$)(${NCNAME})?((?:/[1-9][0-9]*)*)$`, 'u');

const lexicalName = ({ prefix, local }: QName): string => (prefix ? `${prefix}:${local}` : local);

export class RecordedDocument implements TagSink {
  readonly #events: ((sink: TagSink) => void)[] = [];
  readonly #tagged: [Tag, Element][] = [];
  readonly #open: Element[] = [{ start: 0, end: 0, size: 0, children: [] }];
  readonly #ids = new Map<string, Element>();

  open(tag: Tag): void {
    const size = tag.attributes.reduce((sum, [{ local }, value]) => sum + local.length + value.length + 4, 0);
    const element = { start: this.#events.length, end: 0, size: size + tag.name.local.length + 3, children: [] };
    this.#open.at(-1)!.children.push(element);
    this.#open.push(element);
    if (tag.attributes.length > 0) this.#tagged.push([tag, element]);
    this.#events.push((sink) => sink.open(tag));
  }

  endElement(): void {
    const element = this.#open.pop()!;
    element.end = this.#add(element.size, (sink) => sink.endElement());
  }

  text(value: string): void {
    this.#add(value.length, (sink) => sink.text(value));
  }

  comment(value: string): void {
    this.#add(value.length + 7, (sink) => sink.comment(value));
  }

  processingInstruction(target: string, value: string): void {
    this.#add(target.length + value.length + 4, (sink) => sink.processingInstruction(target, value));
  }

  /** Call it after the last event. A plain `id` counts too, after the others, since DTDs are so often out of reach. */
  indexIds(declared: readonly IdAttribute[]): void {
    const names = new Map(declared.filter(({ type }) => type === 'ID').map((id) => [id.element, id.attribute]));
    const declaredId = ({ name, attributes }: Tag): string | undefined =>
      attributes.find(([attribute]) => lexicalName(attribute) === names.get(lexicalName(name)))?.[1];
    for (const idOf of [
      (tag: Tag) => attributeOf(tag, 'id', XML_NAMESPACE),
      declaredId,
      (tag: Tag) => attributeOf(tag, 'id'),
    ]) {
      for (const [tag, element] of this.#tagged) {
        const id = idOf(tag)?.trim();
        if (id !== undefined && !this.#ids.has(id)) this.#ids.set(id, element);
      }
    }
  }

  /** The first part that finds an element decides. Throws if a part might have, but is in a scheme that is not known. */
  find(pointer: string): Element | undefined {
    if (SHORTHAND.test(pointer)) return this.#ids.get(pointer);
    let unknown: string | undefined;
    for (const [scheme, data] of partsOf(pointer)) {
      if (scheme !== 'element') {
        if (scheme !== 'xmlns') unknown ??= scheme;
        continue;
      }
      const [, id, steps] = CHILD_SEQUENCE.exec(data) ?? malformed(pointer);
      let element = id === undefined ? this.#open[0] : this.#ids.get(id);
      for (const step of steps.split('/').slice(1)) element = element?.children[Number(step) - 1];
      if (element) return element;
    }
    if (unknown === undefined) return undefined;
    const advice = 'Point to an ID, or use element(), as in element(/1/2).';
    throw new Fault(CURRENT_TAG, `The XPointer scheme ${abridged(unknown)}() is not supported. ${advice}`);
  }

  replay({ start, end }: Element, sink: TagSink): void {
    for (let index = start; index < end; index++) this.#events[index](sink);
  }

  #add(size: number, event: (sink: TagSink) => void): number {
    this.#open.at(-1)!.size += size;
    return this.#events.push(event);
  }
}

/** Each `scheme(data)`. In the data, parentheses are balanced or follow a `^`. */
function partsOf(pointer: string): [scheme: string, data: string][] {
  const parts: [string, string][] = [];
  let [start, open, depth] = [0, 0, 0];
  for (const { 0: token, index } of pointer.matchAll(/\^[()^]|[()]/g)) {
    if (token === '(' && depth++ === 0) open = index;
    if (token !== ')' || --depth !== 0) continue;
    parts.push([pointer.slice(start, open).trim(), pointer.slice(open + 1, index)]);
    start = index + 1;
  }
  return parts.length > 0 && pointer.slice(start).trim() === '' ? parts : malformed(pointer);
}

function malformed(pointer: string): never {
  throw new Fault(CURRENT_TAG, `The xpointer "${abridged(pointer)}" is neither an ID nor of the form element(/1/2).`);
}
