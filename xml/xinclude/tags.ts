/** Events with each start tag in one piece, together with what it inherits. XInclude moves elements in this form. */
import type { InternedName, XmlHandler } from '../handler.js';
import { XML_NAMESPACE } from '../names.js';

/** An element that changes nothing has the very object of its parent. */
export interface Scope {
  readonly namespaces: ReadonlyMap<string, string>;
  /** An absolute URL. */
  readonly base: string;
  readonly language: string;
}

export interface Tag {
  readonly name: InternedName;
  readonly namespaces: [prefix: string, uri: string][];
  readonly attributes: [name: InternedName, value: string][];
  /** Of its parent in the document that it comes from, and its own. */
  readonly outer: Scope;
  scope: Scope;
}

export interface TagSink extends Pick<XmlHandler, 'endElement' | 'text' | 'comment' | 'processingInstruction'> {
  open(tag: Tag): void;
}

export function documentScope(base: string): Scope {
  return { namespaces: new Map(), base, language: '' };
}

export function attributeOf({ attributes }: Tag, local: string, uri = ''): string | undefined {
  return attributes.find(([name]) => name.local === local && name.uri === uri)?.[1];
}

/** What cannot be resolved stays as it is. */
export function resolveUrl(reference: string, base: string): string {
  return URL.canParse(reference, base) ? new URL(reference, base).href : reference;
}

export class TagGatherer implements XmlHandler {
  /** The elements that have come at the top level. */
  roots = 0;
  readonly #sink: TagSink;
  readonly #scopes: Scope[];
  #tag!: Tag;

  constructor(sink: TagSink, scope: Scope) {
    this.#sink = sink;
    this.#scopes = [scope];
  }

  startElement(name: InternedName): void {
    if (this.#scopes.length === 1) this.roots++;
    const outer = this.#scopes.at(-1)!;
    this.#tag = { name, namespaces: [], attributes: [], outer, scope: outer };
  }

  namespace(prefix: string, uri: string): void {
    this.#tag.namespaces.push([prefix, uri]);
  }

  attribute(name: InternedName, value: string): void {
    this.#tag.attributes.push([name, value]);
  }

  endStartTag(): void {
    const tag = this.#tag;
    const { outer, namespaces } = tag;
    const [base, language] = [attributeOf(tag, 'base', XML_NAMESPACE), attributeOf(tag, 'lang', XML_NAMESPACE)];
    if (namespaces.length > 0 || base !== undefined || language !== undefined) {
      tag.scope = {
        namespaces: namespaces.length > 0 ? new Map([...outer.namespaces, ...namespaces]) : outer.namespaces,
        base: base === undefined ? outer.base : resolveUrl(base, outer.base),
        language: language ?? outer.language,
      };
    }
    this.#scopes.push(tag.scope);
    this.#sink.open(tag);
  }

  endElement(): void {
    this.#scopes.pop();
    this.#sink.endElement();
  }

  text(value: string): void {
    this.#sink.text(value);
  }

  comment(value: string): void {
    this.#sink.comment(value);
  }

  processingInstruction(target: string, value: string): void {
    this.#sink.processingInstruction(target, value);
  }
}
