/** The compiled half of the encoder, in assembly/, and the passing of strings to and from it. */
import { CompiledModule } from '../../../xml/compiled-module.js';
import { limitError, MAX_PATHS } from '../../../xml/limits.js';
import { type BlockSizes, ownRecordBytes } from '../block-table.js';
import compiled from './assembly/compiled.js';

/** The address of an interned string. */
export type Name = number;

/** assembly/index.ts says where each is described. */
interface Exports {
  setUp(seed: number, blockNodes: number, blockBytes: number, maxPaths: number): void;
  setUpParts(ownRecordBytes: number, compress: boolean): void;
  stage(room: number): number;
  internStaged(length: number): Name;
  nameBytes(name: Name): number;

  expect(xmlBytes: number): void;
  startDocument(nameLength: number): number;
  continueDocument(): void;
  setLabel(node: number, label: Name): void;
  openAncestor(uri: Name, local: Name): void;
  startElement(uri: Name, local: Name, prefix: Name): void;
  leaf(kind: number, uri: Name, local: Name, prefix: Name, length: number): void;
  text(length: number): void;
  endNode(): void;
  childPath(parent: number, kind: number, uri: Name, local: Name): number;
  placedNode(path: number, pre: number, end: number, label: Name, length: number): void;
  truncate(nodes: number): void;
  reset(): void;

  nodeCount(): number;
  markOpenNodes(): number;
  prune(choices: number): void;
  nextDocument(node: number): number;
  encodeBlocks(): void;
  pathsRegion(): number;
  rowsRegion(): number;
  partsRegion(): number;
  closedEndsRegion(): number;

  setUpFastPath(maxDepth: number, maxAttributes: number): void;
  useDtd(withRules: boolean): void;
  defineEntity(entity: Name, text: Name, cost: number): void;
  /** A `defaultValue` of 0 is none. */
  addRule(attribute: Name, tokenized: boolean, defaultValue: Name, defaultCost: number): void;
  allow(cost: number): void;
  allowanceLeft(): number;
  openInput(length: number): number;
  inputIsLegal(): number;
  blankInput(from: number, to: number): void;
  parse(ancestors: number, opensTree: boolean, last: boolean, stripWhitespace: boolean, xinclude: boolean): number;
  metInclude(): number;
}

/** The questions that the fast path asks about the DTD. */
export interface DtdQuestions {
  lookUpEntity(entity: Name): void;
  lookUpRules(element: Name): void;
}

/** Up to this length a loop copies ASCII faster than a call into the runtime. */
const SHORT_TEXT = 24;
/** Past this length a text is measured, since three bytes for each unit could be far too much. */
const LONG_TEXT = 65_536;

export class EncoderModule extends CompiledModule<Exports> {
  /** The empty string. */
  readonly empty: Name;
  readonly #strings = new Map<Name, string>();
  readonly #names = new Map<string, Name>();

  constructor(sizes: BlockSizes, compress: boolean, questions: DtdQuestions) {
    super(compiled, {
      ...questions,
      longNumber: (start: number, end: number) => Number(this.bytes.toString('latin1', start >>> 0, end >>> 0)),
      tooManyPaths() {
        throw limitError('paths');
      },
    });
    this.exports.setUp(Math.random() * 2 ** 32, sizes.blockNodes, sizes.blockBytes, MAX_PATHS);
    this.exports.setUpParts(ownRecordBytes(sizes), compress);
    this.empty = this.exports.internStaged(0);
  }

  /** Writes the text where the next call will look for it, and returns its length in bytes. */
  stage(text: string): number {
    const units = text.length;
    const room = units > LONG_TEXT ? Buffer.byteLength(text) : units * 3;
    const start = this.exports.stage(room) >>> 0;
    const bytes = this.bytes;
    if (units > SHORT_TEXT) return bytes.write(text, start, room);
    for (let i = 0; i < units; i++) {
      const unit = text.charCodeAt(i);
      if (unit >= 0x80) return bytes.write(text, start, room);
      bytes[start + i] = unit;
    }
    return units;
  }

  stageBytes(value: Uint8Array): number {
    const start = this.exports.stage(value.length) >>> 0;
    this.bytes.set(value, start);
    return value.length;
  }

  intern(text: string): Name {
    if (text === '') return this.empty;
    let name = this.#names.get(text);
    // The key is a fresh string, since `text` may be a slice that keeps a whole chunk alive.
    if (name === undefined) this.#names.set(this.stringOf((name = this.exports.internStaged(this.stage(text)))), name);
    return name;
  }

  stringOf(name: Name): string {
    let text = this.#strings.get(name);
    if (text === undefined) {
      const start = this.exports.nameBytes(name) >>> 0;
      const length = this.words[name >>> 2];
      this.#strings.set(name, (text = this.bytes.toString('utf8', start, start + length)));
    }
    return text;
  }

  /** A view of the content of a `Region`, good until the next call that may allocate. */
  regionBytes(region: number): Buffer {
    const [start, length] = this.wordsAt(region, 2);
    return this.bytes.subarray(start >>> 0, (start >>> 0) + length);
  }

  regionWords(region: number): Int32Array {
    const [start, length] = this.wordsAt(region, 2);
    return this.wordsAt(start, length / 4);
  }
}
