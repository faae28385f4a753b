/** A segment but for its place in a store, and how it is copied out of the encoder. It survives a structured clone. */
import type { BlockTable } from '../block-table.js';
import type { EncoderModule, Name } from './encoder-module.js';

/** A segment's own numbering of its paths. The root is 0, and a parent comes before its children. */
export interface LocalPaths {
  readonly size: number;
  readonly parent: Int32Array;
  readonly kind: Int32Array;
  /** Indexes into `strings`. The label is that of the path's first node, or empty. */
  readonly uri: Int32Array;
  readonly local: Int32Array;
  readonly label: Int32Array;
  readonly strings: readonly string[];
}

/** By local path. */
export interface PathCounts {
  readonly count: Int32Array | Float64Array;
  /** A parent from an earlier segment counts as a holder, whatever it held there. */
  readonly holders: Int32Array;
  /** The numbers of the path's first and last node in the segment. */
  readonly first: Int32Array | Float64Array;
  readonly last: Int32Array | Float64Array;
}

export interface EncodedSegment {
  readonly nodes: number;
  readonly paths: LocalPaths;
  readonly counts: PathCounts;
  readonly blocks: BlockTable;
  /** The `pre` of each document node. */
  readonly documents: readonly number[];
  /** The `end` of each inherited node that closes here, innermost first. */
  readonly closedEnds: readonly number[];
  /** How many of the segment's own nodes are still open at its end. */
  readonly openNodes: number;
}

/** The size of a `Path` in assembly/, in 32-bit numbers. */
const PATH_FIELDS = 12;

/** Says for each path which of its nodes a segment keeps. */
export type Chooser = (paths: LocalPaths) => Uint8Array;

/** Encodes the nodes that the module holds, or those that are chosen. The parts go into `spare` if they fit. */
export function encodeSegment(
  module: EncoderModule,
  documents: number[],
  spare?: ArrayBuffer,
  choose?: Chooser,
): EncodedSegment {
  const { exports } = module;
  const openNodes = exports.markOpenNodes();
  if (choose) {
    const choices = choose(readPaths(module).paths);
    module.stageBytes(choices);
    exports.prune(exports.stage(choices.length));
    documents.forEach((_, i) => (documents[i] = exports.nextDocument(i === 0 ? 0 : documents[i - 1] + 1)));
  }
  exports.encodeBlocks();
  const { paths, counts } = readPaths(module);

  return {
    nodes: exports.nodeCount(),
    paths,
    counts,
    blocks: { rows: module.regionWords(exports.rowsRegion()).slice(), parts: copyParts(module, spare) },
    documents,
    closedEnds: [...module.regionWords(exports.closedEndsRegion())],
    openNodes,
  };
}

/** The labels and the counts are there once the blocks are encoded. */
function readPaths(module: EncoderModule): { paths: LocalPaths; counts: PathCounts } {
  const rows = module.regionWords(module.exports.pathsRegion());
  const [parent, kind, uri, local, count, holders, first, last, label] = columnsOf(rows, 9);
  const strings = numberStrings(module, [uri, local, label]);
  return {
    paths: { size: parent.length, parent, kind, uri, local, label, strings },
    counts: { count, holders, first, last },
  };
}

/** The first `fields` fields of the paths. */
function columnsOf(rows: Int32Array, fields: number): Int32Array[] {
  return Array.from({ length: fields }, (_, field) => {
    const column = new Int32Array(rows.length / PATH_FIELDS);
    for (let path = 0; path < column.length; path++) column[path] = rows[path * PATH_FIELDS + field];
    return column;
  });
}

/** Replaces each name in the columns by an index into the strings that it returns. */
function numberStrings(module: EncoderModule, columns: readonly Int32Array[]): string[] {
  const strings = [''];
  const indexes = new Map<Name, number>();
  for (const column of columns) {
    for (let path = 0; path < column.length; path++) {
      const name = column[path];
      let index = name === module.empty ? 0 : indexes.get(name);
      if (index === undefined) indexes.set(name, (index = strings.push(module.stringOf(name)) - 1));
      column[path] = index;
    }
  }
  return strings;
}

function copyParts(module: EncoderModule, spare: ArrayBuffer | undefined): Uint8Array<ArrayBuffer> {
  const source = module.regionBytes(module.exports.partsRegion());
  const fits = spare !== undefined && spare.byteLength >= source.length;
  const parts = new Uint8Array(fits ? spare : Buffer.allocUnsafeSlow(source.length).buffer, 0, source.length);
  parts.set(source);
  return parts;
}
