/** Encodes documents that arrive as events, and cuts them into segments as a load does. */
import type { InternedName, XmlHandler } from '../../xml/handler.js';
import { limitError, MAX_DEPTH } from '../../xml/limits.js';
import type { NewGroup } from '../groups/writing/grouper.js';
import type { Linker } from '../load/linker.js';
import { BLOCK_SIZES } from '../segments/block-table.js';
import { SegmentEncoder } from '../segments/encoding/segment-encoder.js';

/** What a node weighs besides its value, so that a segment has about as much as one that is parsed. */
const NODE_BYTES = 16;

/** What a document's prolog has declared. */
export type Declared = Parameters<SegmentEncoder['labelDocument']>[0];

export class DocumentWriter implements XmlHandler {
  readonly #encoder: SegmentEncoder;
  readonly #linker: Linker;
  readonly #segmentBytes: number;
  readonly #open: InternedName[] = [];
  #groups: NewGroup[] = [];
  /** Text that waits for any that follows it. */
  #text = '';
  #nodes = 0;
  #bytes = 0;
  /** A document that is cut shares none of its segments. */
  #mayCut = false;
  #isCut = false;

  constructor(linker: Linker, compress: boolean, segmentBytes: number) {
    this.#encoder = new SegmentEncoder(BLOCK_SIZES, compress);
    this.#linker = linker;
    this.#segmentBytes = segmentBytes;
  }

  /** That of the next node. */
  get position(): number {
    return this.#linker.nextPre + this.#nodes;
  }

  /** The groups that are complete. */
  take(): NewGroup[] {
    return this.#groups.length === 0 ? [] : this.#groups.splice(0);
  }

  /** `nodes` is roughly how many it will have. */
  startDocument(name: string, declared: Declared, nodes: number): void {
    if (this.#bytes + nodes * NODE_BYTES >= this.#segmentBytes) this.endSegment();
    this.#mayCut = this.#nodes === 0;
    this.#isCut = false;
    this.#count(name);
    this.#encoder.startDocument(name);
    this.#encoder.labelDocument(declared);
  }

  endDocument(): void {
    this.#encoder.endDocument();
    if (this.#isCut) this.endSegment();
  }

  endSegment(): void {
    if (this.#nodes === 0) return;
    const group = this.#linker.link(this.#encoder.finish());
    if (group) this.#groups.push(group);
    this.#nodes = this.#bytes = 0;
  }

  startElement(name: InternedName): void {
    this.#writeText();
    if (this.#bytes >= this.#segmentBytes && this.#mayCut) this.#cut();
    if (this.#open.push(name) > MAX_DEPTH) throw limitError('depth');
    this.#count('');
    this.#encoder.startElement(name);
  }

  #cut(): void {
    this.endSegment();
    this.#isCut = true;
    this.#encoder.continueDocument();
    for (const ancestor of this.#open) this.#encoder.openAncestor(ancestor);
  }

  namespace(prefix: string, uri: string): void {
    this.#count(uri);
    this.#encoder.namespace(prefix, uri);
  }

  attribute(name: InternedName, value: string): void {
    this.#count(value);
    this.#encoder.attribute(name, value);
  }

  endElement(): void {
    this.#writeText();
    this.#open.pop();
    this.#encoder.endElement();
  }

  /** Unlike a parser's, it may be empty or follow other text. */
  text(value: string): void {
    this.#text += value;
  }

  comment(value: string): void {
    this.#writeText();
    this.#count(value);
    this.#encoder.comment(value);
  }

  processingInstruction(target: string, value: string): void {
    this.#writeText();
    this.#count(value);
    this.#encoder.processingInstruction(target, value);
  }

  #writeText(): void {
    if (this.#text === '') return;
    this.#count(this.#text);
    this.#encoder.text(this.#text);
    this.#text = '';
  }

  #count(value: string): void {
    this.#nodes++;
    this.#bytes += NODE_BYTES + value.length;
  }
}
