/** Finds where a chunk may end, and which elements are open there. The scan itself is ../assembly/index.ts. */
import compiled from '../assembly/compiled.js';
import { CompiledModule } from '../compiled-module.js';
import { doctypeEnd } from '../dtd/outline.js';
import { MAX_DEPTH } from '../limits.js';

export interface Cut {
  /** Where the next chunk starts, or -1 if the bytes end first. */
  readonly offset: number;
  /** How many of the elements open at the start of the bytes are open still. */
  readonly kept: number;
  /** The start tags of the other open elements, as pairs of offsets. */
  readonly opened: Int32Array;
  /** The line ends before each of those tags. */
  readonly openedLines: readonly number[];
  /** The chunk passes the depth limit, so nothing after it matters. */
  readonly tooDeep: boolean;
  /** The last markup that the scan began, which is the one at the cut if there is a cut and it is not too deep. */
  readonly lastMarkup: number;
  /** The line ends before `lastMarkup`, and the characters after the last of them. */
  readonly lines: number;
  readonly columns: number;
}

interface Scan {
  openWindow(length: number): number;
  findCut(from: number, minimum: number, depth: number, maxDepth: number): number;
  findingsAddress(): number;
  countLines(from: number, to: number): number;
  lastLineLength(length: number): number;
}

/** A scanner whose memory has grown past this is not kept. */
const MAX_KEPT_BYTES = 4 << 20;

let scanner: CompiledModule<Scan> | undefined;
/** The bytes being scanned. They become a string only if a DOCTYPE is met among them. */
let scanned: Buffer | string = '';

function endOfDoctype(start: number): number {
  if (typeof scanned !== 'string') scanned = scanned.toString('latin1');
  return doctypeEnd(scanned, start);
}

/**
 * Finds the first safe cut from `minimum` on: before a start tag or, inside an element, before an end tag or a comment.
 * Text, with its CDATA sections and references, is so never split. `depth` elements are open at `from`.
 * A cut needs two more bytes after it, so the caller ignores one close to the end unless the input ends there.
 */
export function findCut(bytes: Buffer, from: number, minimum: number, depth: number, maxDepth = MAX_DEPTH): Cut {
  const module = (scanner ??= new CompiledModule<Scan>(compiled, { doctypeEnd: endOfDoctype }));
  const { exports } = module;
  const address = exports.openWindow(bytes.length) >>> 0;
  module.bytes.set(bytes, address);
  scanned = bytes;
  const offset = exports.findCut(from, minimum, depth, maxDepth);
  scanned = '';
  if (module.bytes.length > MAX_KEPT_BYTES) scanner = undefined;
  const [kept, lastMarkup, tooDeep, openedAddress, openedCount] = module.wordsAt(exports.findingsAddress(), 5);
  const opened = module.wordsAt(openedAddress, openedCount).slice();
  const openedLines: number[] = [];
  let [lines, counted] = [0, 0];
  for (let i = 0; i < opened.length; i += 2) {
    openedLines.push((lines += exports.countLines(counted, opened[i])));
    counted = opened[i];
  }
  lines += exports.countLines(counted, lastMarkup);
  const columns = exports.lastLineLength(lastMarkup);
  return { offset, kept, opened, openedLines, tooDeep: tooDeep !== 0, lastMarkup, lines, columns };
}
