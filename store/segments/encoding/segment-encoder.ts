/**
 * Encodes a partial tree, or several whole documents, as one segment. Nodes come as events from `sax`, or from the
 * fast path, in any mix. It knows nothing of the store, so it runs on any thread: positions count from 0, and paths have
 * local numbers.
 */
import type { InternedName, PartialTreeHandler, QName } from '../../../xml/handler.js';
import { ATTRIBUTE, COMMENT, NAMESPACE, PROCESSING_INSTRUCTION } from '../../../xml/node-kind.js';
import type { ParseReport } from '../../../xml/report.js';
import type { BlockSizes } from '../block-table.js';
import { encodeDocumentLabel } from '../id-attributes.js';
import { ByteParser } from './byte-parser.js';
import { encodeSegment, type Chooser, type EncodedSegment } from './encoded-segment.js';
import { EncoderModule, type Name } from './encoder-module.js';

/** What a `Chooser` may say of a path. assembly/pruning.ts has the same numbers. */
export const KEEP_NONE = 0;
export const KEEP_FIRST = 1;
export const KEEP_ALL = 2;

/** A name of the parser, with its parts as the module knows them. */
interface KnownName {
  readonly name: InternedName;
  readonly uri: Name;
  readonly local: Name;
  readonly prefix: Name;
}

/** After `finish`, the encoder is ready for the next segment. */
export class SegmentEncoder implements PartialTreeHandler {
  /** Adds nodes to this encoder. Null where WebAssembly does not work. */
  readonly byteParser: ByteParser | null;
  readonly #module: EncoderModule;
  readonly #exports: EncoderModule['exports'];
  /** By the parser's `id`, which counts only if the object is the same: another parse may have numbered its own. */
  readonly #known: (KnownName | undefined)[] = [];
  #documents: number[] = [];

  constructor(sizes: BlockSizes, compress: boolean) {
    this.#module = new EncoderModule(sizes, compress, {
      lookUpEntity: (entity) => this.byteParser!.lookUpEntity(entity),
      lookUpRules: (element) => this.byteParser!.lookUpRules(element),
    });
    this.#exports = this.#module.exports;
    this.byteParser = this.#module.native ? new ByteParser(this.#module) : null;
  }

  /** Its memory, which never shrinks. Much of it may be untouched. */
  get memoryBytes(): number {
    return this.#module.bytes.length;
  }

  /** A hint that about so much XML is to come. */
  expect(xmlBytes: number): void {
    this.#exports.expect(xmlBytes);
  }

  startDocument(name: string): void {
    this.#documents.push(this.#exports.startDocument(this.#module.stage(name)));
  }

  /** Starts a segment inside a document. `openAncestor` follows for each open element. */
  continueDocument(): void {
    this.#exports.continueDocument();
  }

  /** For the document that was started last. */
  labelDocument({ idAttributes, xml11 }: Pick<ParseReport, 'idAttributes' | 'xml11'>): void {
    if (idAttributes.length === 0 && !xml11) return;
    this.#exports.setLabel(this.#documents.at(-1)!, this.#module.intern(encodeDocumentLabel(idAttributes, xml11)));
  }

  endDocument(): void {
    this.#exports.endNode();
  }

  /** Forgets the document that was started last. Its paths stay, with no nodes. */
  discardDocument(): void {
    this.#exports.truncate(this.#documents.pop()!);
  }

  openAncestor(name: InternedName): void {
    const { uri, local } = this.#partsOf(name);
    this.#exports.openAncestor(uri, local);
  }

  startElement(name: InternedName): void {
    const { uri, local, prefix } = this.#partsOf(name);
    this.#exports.startElement(uri, local, prefix);
  }

  namespace(prefix: string, uri: string): void {
    this.#unprefixedLeaf(NAMESPACE, prefix, uri);
  }

  attribute(name: InternedName, value: string): void {
    const { uri, local, prefix } = this.#partsOf(name);
    this.#exports.leaf(ATTRIBUTE, uri, local, prefix, this.#module.stage(value));
  }

  endElement(): void {
    this.#exports.endNode();
  }

  text(value: string): void {
    this.#exports.text(this.#module.stage(value));
  }

  comment(value: string): void {
    this.#unprefixedLeaf(COMMENT, '', value);
  }

  processingInstruction(target: string, value: string): void {
    this.#unprefixedLeaf(PROCESSING_INSTRUCTION, target, value);
  }

  #unprefixedLeaf(kind: number, name: string, value: string): void {
    const module = this.#module;
    // Interning stages too, so the value comes after it.
    this.#exports.leaf(kind, module.empty, module.intern(name), module.empty, module.stage(value));
  }

  #partsOf(name: InternedName): KnownName {
    const known = this.#known[name.id];
    if (known?.name === name) return known;
    const [uri, local, prefix] = [name.uri, name.local, name.prefix].map((part) => this.#module.intern(part));
    return (this.#known[name.id] = { name, uri, local, prefix });
  }

  /** The local number of a path, for `placeNode`. The root is 0, and the others are numbered as they are asked for. */
  childPath(parent: number, kind: number, { uri, local }: Pick<QName, 'uri' | 'local'>): number {
    return this.#exports.childPath(parent, kind, this.#module.intern(uri), this.#module.intern(local));
  }

  /** In the place of events: adds the next node in document order, whose ID is given. There may be gaps between IDs. */
  placeNode(path: number, pre: number, end: number, label: string, value: Uint8Array | null): void {
    const module = this.#module;
    this.#exports.placedNode(path, pre, end, module.intern(label), value === null ? 0 : module.stageBytes(value));
  }

  /** The parts go into `spare` if they fit. */
  finish(spare?: ArrayBuffer, choose?: Chooser): EncodedSegment {
    const segment = encodeSegment(this.#module, this.#documents, spare, choose);
    this.reset();
    return segment;
  }

  reset(): void {
    this.#exports.reset();
    this.#documents = [];
  }
}
