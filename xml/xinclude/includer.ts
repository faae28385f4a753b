/** Passes on the events of one document, with each `xi:include` replaced by its resource or its fallback (XInclude 1.0). */
import { abridged, XINCLUDE_NAMESPACE } from '../names.js';
import { CURRENT_TAG } from '../parser/name-table.js';
import { Fault } from '../place.js';
import { attributeOf, resolveUrl, type Tag, type TagSink } from './tags.js';

export interface Request {
  /** As written, and resolved. With an empty `href`, the resource is the including document. */
  readonly href: string;
  readonly url: string;
  readonly isText: boolean;
  readonly encoding: string | undefined;
  readonly pointer: string | undefined;
}

/** Sends the resource to the sink. If it cannot be had, sends nothing, and gives a sentence that says why. */
export type Fetch = (request: Request, sink: TagSink) => string | undefined;

type Frame =
  | { readonly role: 'copied' | 'fallback' | 'skipped' }
  | { readonly role: 'include'; readonly failure: string | undefined; hasFallback: boolean };

const COPIED: Frame = { role: 'copied' };
const SKIPPED: Frame = { role: 'skipped' };

export class Includer implements TagSink {
  readonly #sink: TagSink;
  readonly #fetch: Fetch;
  readonly #frames: Frame[] = [COPIED];

  constructor(sink: TagSink, fetch: Fetch) {
    this.#sink = sink;
    this.#fetch = fetch;
  }

  open(tag: Tag): void {
    this.#frames.push(this.#enter(tag, this.#frames.at(-1)!));
  }

  endElement(): void {
    const frame = this.#frames.pop()!;
    if (frame.role === 'copied') this.#sink.endElement();
    else if (frame.role === 'include' && frame.failure !== undefined && !frame.hasFallback) {
      throw new Fault(CURRENT_TAG, frame.failure, 'XML_ENTITY');
    }
  }

  text(value: string): void {
    if (this.#passes) this.#sink.text(value);
  }

  comment(value: string): void {
    if (this.#passes) this.#sink.comment(value);
  }

  processingInstruction(target: string, value: string): void {
    if (this.#passes) this.#sink.processingInstruction(target, value);
  }

  get #passes(): boolean {
    const { role } = this.#frames.at(-1)!;
    return role === 'copied' || role === 'fallback';
  }

  #enter(tag: Tag, parent: Frame): Frame {
    const own = tag.name.uri === XINCLUDE_NAMESPACE ? tag.name.local : undefined;
    if (parent.role === 'skipped') return SKIPPED;
    if (parent.role === 'include') {
      if (own === undefined) return SKIPPED;
      if (own !== 'fallback' || parent.hasFallback)
        throw malformed('Of XInclude, an include may hold only one fallback.');
      parent.hasFallback = true;
      return parent.failure === undefined ? SKIPPED : { role: 'fallback' };
    }
    if (own === 'fallback') throw malformed('A fallback of XInclude must be the child of an include.');
    if (own === 'include')
      return { role: 'include', failure: this.#fetch(requestOf(tag), this.#sink), hasFallback: false };
    this.#sink.open(tag);
    return COPIED;
  }
}

function requestOf(tag: Tag): Request {
  const [href = '', parse = 'xml', encoding, pointer] = ['href', 'parse', 'encoding', 'xpointer'].map((name) =>
    attributeOf(tag, name),
  );
  const isText = parse === 'text';
  if (!isText && parse !== 'xml') throw malformed(`An include has parse="xml" or "text", not "${abridged(parse)}".`);
  if (href.includes('#')) throw malformed('The href of an include cannot have a fragment. Move it to xpointer="…".');
  if (attributeOf(tag, 'fragid') !== undefined)
    throw malformed('The fragid of XInclude 1.1 is not supported. Use xpointer.');
  if (isText && pointer !== undefined) throw malformed('An include of text cannot have an xpointer.');
  if (href === '' && !isText && pointer === undefined) throw malformed('An include needs an href or an xpointer.');
  return { href, url: resolveUrl(href, tag.scope.base), isText, encoding, pointer };
}

function malformed(message: string): Fault {
  return new Fault(CURRENT_TAG, message);
}
