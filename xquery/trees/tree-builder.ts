/** Turns parser events into a constructed document. */
import type { QName, XmlHandler } from '../../xml/handler.js';
import { ATTRIBUTE, COMMENT, DOCUMENT, ELEMENT, PROCESSING_INSTRUCTION } from '../../xml/node-kind.js';
import type { NamespaceBinding, XNode } from '../model/node.js';
import { ConstructedNode } from './constructed-node.js';

export class TreeBuilder implements XmlHandler {
  readonly #document = new ConstructedNode(DOCUMENT, null);
  #current = this.#document;
  /** The ancestors of the current node, which gets its parent only when it is complete. */
  readonly #open: ConstructedNode[] = [];
  #declared: NamespaceBinding[] | null = null;

  constructor(baseUri: string | null = null) {
    this.#document.baseUri = baseUri;
  }

  startElement(name: QName): void {
    this.#open.push(this.#current);
    this.#current = new ConstructedNode(ELEMENT, name);
    this.#declared = null;
  }

  namespace(prefix: string, uri: string): void {
    if (prefix === 'xml') return;
    (this.#declared ??= []).push([prefix, uri]);
    this.#current.declare(this.#declared, true);
  }

  attribute(name: QName, value: string): void {
    this.#current.addAttribute(new ConstructedNode(ATTRIBUTE, name, value));
  }

  endElement(): void {
    const element = this.#current;
    this.#current = this.#open.pop()!;
    this.#current.append(element);
  }

  text(value: string): void {
    this.#current.appendText(value);
  }

  comment(value: string): void {
    this.#current.append(new ConstructedNode(COMMENT, null, value));
  }

  processingInstruction(target: string, value: string): void {
    this.#current.append(new ConstructedNode(PROCESSING_INSTRUCTION, { uri: '', local: target, prefix: '' }, value));
  }

  /** The document node. No event may follow. */
  finish(): XNode {
    return this.#document;
  }
}
