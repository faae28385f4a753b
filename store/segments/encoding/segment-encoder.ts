/**
 * Encodes the events of a partial tree, or of several whole documents, as one segment. It knows nothing of the store,
 * so it runs on any thread: positions count from 0, and paths have local numbers.
 */
import type { InternedName, XmlHandler } from '../../../xml/handler.js';
import { ATTRIBUTE, COMMENT, ELEMENT, NAMESPACE, PROCESSING_INSTRUCTION } from '../../../xml/node-kind.js';
import { BlockEncoder, type EncodedBlocks, type LocalPaths } from './block-encoder.js';
import { encodeIdAttributes, type IdAttribute } from '../id-attributes.js';
import { END, FIELDS, LABEL, NodeTable } from './node-table.js';
import { PathTable, type ExpandedName } from './path-table.js';
import type { BlockSizes } from '../segment.js';

/** In the place of a node's number: it began in an earlier segment. */
const INHERITED = -1;

export interface NamedPaths extends LocalPaths {
  /** An index into `names`. */
  readonly name: Int32Array;
  readonly names: readonly ExpandedName[];
  /** The label of each path's first node, as an index into `labels`. */
  readonly label: Int32Array;
  readonly labels: readonly string[];
}

/** It survives a structured clone. */
export interface EncodedSegment {
  readonly nodes: number;
  readonly paths: NamedPaths;
  readonly blocks: EncodedBlocks;
  /** The `pre` of each document node. */
  readonly documents: readonly number[];
  /** The `end` of each inherited node that closes here, innermost first. */
  readonly closedEnds: readonly number[];
  /** How many of the segment's own nodes are still open at its end. */
  readonly openNodes: number;
}

/** A node's number in the table is also its `pre`. After `finish`, the encoder is ready for the next segment. */
export class SegmentEncoder implements XmlHandler {
  readonly #nodes = new NodeTable();
  readonly #blocks: BlockEncoder;
  #paths = new PathTable();
  /** The path of the innermost open node. */
  #path = 0;
  #open: number[] = [];
  #documents: number[] = [];
  #closedEnds: number[] = [];
  #lastPrefix = '';
  #lastPrefixLabel = 0;

  constructor(sizes: BlockSizes) {
    this.#blocks = new BlockEncoder(this.#nodes, sizes);
  }

  /** The memory that its buffers keep between segments, roughly. */
  get capacity(): number {
    return this.#nodes.values.bytes.length * 2 + this.#nodes.fields.byteLength * 2;
  }

  /** A hint that about so much XML is to come. */
  expect(xmlBytes: number): void {
    this.#nodes.expect(xmlBytes);
  }

  startDocument(name: string): void {
    const node = this.#leaf(0, name, 0);
    this.#documents.push(node);
    this.#open.push(node);
  }

  /** Starts a segment inside a document. `openAncestor` follows for each open element. */
  continueDocument(): void {
    this.#open.push(INHERITED);
  }

  /** For the document that was started last. */
  declareIdAttributes(declared: readonly IdAttribute[]): void {
    if (declared.length === 0) return;
    this.#nodes.set(this.#documents.at(-1)!, LABEL, this.#nodes.labelId(encodeIdAttributes(declared)));
  }

  endDocument(): void {
    this.endElement();
  }

  /** Forgets the document that was started last. Its paths stay, with no nodes. */
  discardDocument(): void {
    this.#nodes.truncate(this.#documents.pop()!);
    this.#open = [];
    this.#path = 0;
  }

  openAncestor(name: InternedName): void {
    this.#path = this.#paths.child(this.#path, ELEMENT, this.#paths.indexOfInterned(name));
    this.#open.push(INHERITED);
  }

  startElement(name: InternedName): void {
    const nodes = this.#nodes;
    this.#path = this.#paths.child(this.#path, ELEMENT, this.#paths.indexOfInterned(name));
    this.#open.push(nodes.add(this.#path, nodes.count, this.#labelOf(name)));
  }

  namespace(prefix: string, uri: string): void {
    this.#leaf(this.#paths.child(this.#path, NAMESPACE, this.#paths.indexOfName('', prefix)), uri, 0);
  }

  attribute(name: InternedName, value: string): void {
    const path = this.#paths.child(this.#path, ATTRIBUTE, this.#paths.indexOfInterned(name));
    this.#leaf(path, value, this.#labelOf(name));
  }

  endElement(): void {
    const node = this.#open.pop()!;
    if (node === INHERITED) this.#closedEnds.push(this.#nodes.count);
    else this.#nodes.set(node, END, this.#nodes.count);
    this.#path = this.#paths.parent[this.#path];
  }

  text(value: string): void {
    this.#leaf(this.#paths.textChild(this.#path), value, 0);
  }

  comment(value: string): void {
    this.#leaf(this.#paths.child(this.#path, COMMENT, 0), value, 0);
  }

  processingInstruction(target: string, value: string): void {
    this.#leaf(this.#paths.child(this.#path, PROCESSING_INSTRUCTION, this.#paths.indexOfName('', target)), value, 0);
  }

  #leaf(path: number, value: string, label: number): number {
    const nodes = this.#nodes;
    nodes.values.utf8(value);
    return nodes.add(path, nodes.count, label);
  }

  #labelOf({ prefix }: InternedName): number {
    if (prefix.length === 0) return 0;
    if (prefix !== this.#lastPrefix) this.#lastPrefixLabel = this.#nodes.labelId((this.#lastPrefix = prefix));
    return this.#lastPrefixLabel;
  }

  /** The records go into `spare` if they fit. */
  finish(spare?: ArrayBuffer): EncodedSegment {
    const nodes = this.#nodes;
    const open = this.#open.filter((node) => node !== INHERITED);
    open.forEach((node, index) => nodes.set(node, END, -1 - index));
    const { size, parent, kind, name, names } = this.#paths;
    const blocks = this.#blocks.encode(this.#paths, spare);
    const label = blocks.first.map((node) => nodes.fields[node * FIELDS + LABEL]);
    const segment: EncodedSegment = {
      nodes: nodes.count,
      paths: { size, parent, kind, name, names, label, labels: [...nodes.labels] },
      blocks,
      documents: this.#documents,
      closedEnds: this.#closedEnds,
      openNodes: open.length,
    };
    this.reset();
    return segment;
  }

  reset(): void {
    this.#nodes.clear();
    this.#paths = new PathTable();
    this.#path = 0;
    this.#open = [];
    this.#documents = [];
    this.#closedEnds = [];
    this.#lastPrefix = '';
  }
}
