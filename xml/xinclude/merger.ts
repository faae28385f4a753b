/**
 * Makes one document of the events of several. It joins and strips text, keeps to the limits, and gives an element that
 * has a new parent the namespaces, base and language that it had (XInclude 1.0, section 4.5).
 */
import path from 'node:path';
import type { InternedName, XmlHandler } from '../handler.js';
import { MAX_DEPTH, MAX_VALUE_BYTES } from '../limits.js';
import { isBlank, XML_NAMESPACE } from '../names.js';
import type { OpenNodes } from '../parser/event-checker.js';
import { CURRENT_TAG } from '../parser/name-table.js';
import { Fault } from '../place.js';
import { attributeOf, type Scope, type Tag, type TagSink } from './tags.js';

const XML_BASE: InternedName = { uri: XML_NAMESPACE, prefix: 'xml', local: 'base', id: 0 };
const XML_LANG: InternedName = { uri: XML_NAMESPACE, prefix: 'xml', local: 'lang', id: 0 };
const ONE_ROOT = 'An include in the place of the root element must give one element, and no text.';

export interface MergerSettings {
  readonly scope: Scope;
  readonly stripWhitespace: boolean;
  /** They arrive as ordinary tags. */
  readonly openNodes: OpenNodes | undefined;
}

export class Merger implements TagSink {
  readonly #handler: XmlHandler;
  readonly #settings: MergerSettings;
  /** The document, and the open elements. */
  readonly #open: { readonly scope: Scope; readonly strips: boolean }[];
  #inherited: number;
  #text = '';
  #textBytes = 0;
  #roots = 0;

  constructor(handler: XmlHandler, settings: MergerSettings) {
    this.#handler = handler;
    this.#settings = settings;
    this.#open = [{ scope: settings.scope, strips: settings.stripWhitespace }];
    this.#inherited = settings.openNodes?.count ?? 0;
  }

  open(tag: Tag): void {
    this.flushText();
    const [handler, parent] = [this.#handler, this.#open.at(-1)!];
    if (this.#open.length > MAX_DEPTH) throw Fault.limit(CURRENT_TAG, 'depth');
    if (this.#open.length === 1) this.#roots++;
    const space = this.#settings.stripWhitespace ? attributeOf(tag, 'space', XML_NAMESPACE) : undefined;
    this.#open.push({ scope: tag.scope, strips: space === undefined ? parent.strips : space.trim() !== 'preserve' });
    if (this.#inherited > 0) {
      this.#inherited--;
      return this.#settings.openNodes!.open(tag.name);
    }
    const { namespaces, attributes } = tag.outer === parent.scope ? tag : movedInto(parent.scope, tag);
    handler.startElement(tag.name);
    for (const [prefix, uri] of namespaces) handler.namespace(prefix, uri);
    for (const [name, value] of attributes) handler.attribute(name, value);
  }

  endElement(): void {
    this.flushText();
    this.#open.pop();
    this.#handler.endElement();
  }

  text(value: string): void {
    if (this.#open.length === 1) {
      if (!isBlank(value)) throw new Fault(CURRENT_TAG, ONE_ROOT);
    } else if ((this.#textBytes += Buffer.byteLength(value)) > MAX_VALUE_BYTES) throw Fault.limit(CURRENT_TAG, 'value');
    else this.#text += value;
  }

  comment(value: string): void {
    this.flushText();
    this.#handler.comment(value);
  }

  processingInstruction(target: string, value: string): void {
    this.flushText();
    this.#handler.processingInstruction(target, value);
  }

  /** Call it at the end, too. */
  flushText(): void {
    const text = this.#text;
    this.#text = '';
    this.#textBytes = 0;
    if (text !== '' && !(this.#open.at(-1)!.strips && isBlank(text))) this.#handler.text(text);
  }

  /** `expected` is the number of elements at the top level before expansion. */
  checkRoots(expected: number, offset: number): void {
    if (this.#roots !== expected) throw new Fault(offset, ONE_ROOT);
  }
}

function movedInto(parent: Scope, tag: Tag): Pick<Tag, 'namespaces' | 'attributes'> {
  const { scope } = tag;
  const namespaces = new Map(tag.namespaces);
  for (const prefix of ['', ...scope.namespaces.keys()]) {
    const uri = scope.namespaces.get(prefix) ?? '';
    if (uri !== (parent.namespaces.get(prefix) ?? '')) namespaces.set(prefix, uri);
  }
  const attributes = tag.attributes.filter(([{ uri, local }]) => uri !== XML_NAMESPACE || local !== 'base');
  const base = relativeUrl(parent.base, scope.base);
  // As in libxml2, a file in the same folder gets none, since references from it resolve as before.
  if (base.includes('/') || attributes.length < tag.attributes.length) attributes.push([XML_BASE, base]);
  const isInherited = scope.language !== '' && attributeOf(tag, 'lang', XML_NAMESPACE) === undefined;
  if (isInherited && scope.language !== parent.language) attributes.push([XML_LANG, scope.language]);
  return { namespaces: [...namespaces], attributes };
}

/** The reference that leads from one URL to the other, which is relative if both are local files. */
export function relativeUrl(from: string, to: string): string {
  const host = /^file:\/\/[^/]*\//.exec(from)?.[0];
  if (host === undefined || !to.startsWith(host)) return to;
  const folderOf = (url: string): string => url.slice(host.length - 1, url.lastIndexOf('/') + 1);
  const folder = path.posix.relative(folderOf(from), folderOf(to));
  return (folder && `${folder}/`) + to.slice(to.lastIndexOf('/') + 1);
}
