/**
 * The syntax of XML output, shared by stored and constructed elements so that they nest freely.
 *
 * A start tag is written whole, as `<a>`, and its `>` is marked. An attribute takes the `>` back and writes it again,
 * and an end tag that finds it still last turns it into `/>`. So nothing has to look ahead, and content costs no test.
 */
import type { QName } from '../../xml/handler.js';
import type { NamespaceBinding } from '../../xquery/model/node.js';
import type { ByteOutput } from '../bytes/byte-output.js';
import { XML_ATTRIBUTE } from '../bytes/escapes.js';
import type { Tags } from './tags.js';

const NEWLINE = 0x0a;
const SPACE = 0x20;
const QUOTE = 0x22;
const SLASH = 0x2f;
const GREATER_THAN = 0x3e;

interface Shadowed {
  readonly depth: number;
  readonly prefix: string;
  readonly uri: string;
}

export class Markup {
  readonly output: ByteOutput;
  /** The elements that are open. */
  depth = 0;
  /** The depth of the innermost open element that declares a namespace. */
  declaringDepth = -1;
  /** A default namespace is in scope, so an element in no namespace has to undeclare it. */
  hasDefault = false;
  /** The last thing written was an atomic value of the current enclosed expression. */
  afterAtomic = false;

  #started = false;
  #scope: Map<string, string> | null = null;
  /** What the open elements' declarations replaced, innermost last. */
  readonly #shadowed: Shadowed[] = [];

  constructor(output: ByteOutput) {
    this.output = output;
  }

  /** Writes the separator before an item: a newline in the result, a space between atomic values in content. */
  beginItem(atomic: boolean): void {
    if (this.depth === 0) {
      if (this.#started) this.output.byte(NEWLINE);
      this.#started = true;
    } else if (atomic && this.afterAtomic) {
      this.output.byte(SPACE);
    }
    this.afterAtomic = atomic;
  }

  startElement(tags: Tags): void {
    this.depth++;
    this.output.literal(tags.start);
    this.output.mark();
  }

  startConstructed(tags: Tags, name: QName, namespaces: readonly NamespaceBinding[]): void {
    this.startElement(tags);
    if (this.hasDefault && name.uri === '') this.declare('', '');
    this.declareAll(namespaces);
  }

  attribute(tags: Tags, value: string): void {
    this.startAttribute(tags);
    this.output.string(value, XML_ATTRIBUTE);
    this.endAttribute();
  }

  /** The value follows, and then `endAttribute`. */
  startAttribute(tags: Tags): void {
    this.output.retract();
    this.output.literal(tags.attribute);
  }

  endAttribute(): void {
    this.output.byte(QUOTE);
    this.output.byte(GREATER_THAN);
    this.output.mark();
  }

  endElement(tags: Tags): void {
    if (this.output.retract()) {
      this.output.byte(SLASH);
      this.output.byte(GREATER_THAN);
    } else {
      this.output.literal(tags.end);
    }
    if (this.depth-- === this.declaringDepth) this.#restoreScope();
  }

  /** Adds a declaration to the start tag just written, unless it changes nothing. XML 1.0 cannot undeclare a prefix. */
  declare(prefix: string, uri: string): void {
    const before = this.#scope?.get(prefix) ?? '';
    if (before === uri || prefix === 'xml' || (uri === '' && prefix !== '')) return;
    this.#shadowed.push({ depth: this.depth, prefix, uri: before });
    this.declaringDepth = this.depth;
    this.#bind(prefix, uri);
    this.output.retract();
    this.output.string(prefix === '' ? ' xmlns="' : ` xmlns:${prefix}="`);
    this.output.string(uri, XML_ATTRIBUTE);
    this.endAttribute();
  }

  declareAll(bindings: readonly NamespaceBinding[]): void {
    for (let at = 0; at < bindings.length; at++) this.declare(bindings[at][0], bindings[at][1]);
  }

  inScope(): NamespaceBinding[] {
    return this.#scope === null ? [] : [...this.#scope];
  }

  #bind(prefix: string, uri: string): void {
    this.#scope ??= new Map();
    if (uri === '') this.#scope.delete(prefix);
    else this.#scope.set(prefix, uri);
    if (prefix === '') this.hasDefault = uri !== '';
  }

  #restoreScope(): void {
    const shadowed = this.#shadowed;
    while (shadowed.length > 0 && shadowed[shadowed.length - 1].depth > this.depth) {
      const { prefix, uri } = shadowed.pop()!;
      this.#bind(prefix, uri);
    }
    this.declaringDepth = shadowed.length > 0 ? shadowed[shadowed.length - 1].depth : -1;
  }
}
