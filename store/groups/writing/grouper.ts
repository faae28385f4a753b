/** Gathers segments, which come in document order, into groups. Where it cuts depends on the segments alone. */
import { mirror } from '../../mirrored.js';
import type { RecordSink } from '../../records.js';
import type { BlockSizes } from '../../segments/block-table.js';
import { MAX_SPAN } from '../../segments/id-block.js';
import type { GroupInfo } from '../group.js';
import { encodeDirectory, encodeGroup, type GroupIndex } from './encode-group.js';
import type { OpenNode, PlacedSegment } from './placed-segment.js';

/** A group that is not written yet. */
export interface NewGroup {
  /** The blocks, and then the directory. */
  readonly objects: readonly (readonly [id: number, records: readonly Uint8Array[]])[];
  readonly index: GroupIndex;
  /** Their buffers are in use until the objects are written. */
  readonly segments: readonly PlacedSegment[];
}

export async function writeGroup(sink: RecordSink, group: NewGroup | null): Promise<void> {
  for (const [id, records] of group?.objects ?? []) await sink.write(id, records);
}

/** A group whose open nodes may not have ended yet. */
export interface OpenGroup extends Omit<GroupInfo, 'openEnds'> {
  readonly openNodes: readonly OpenNode[];
}

export function withOpenEnds({ openNodes, ...group }: OpenGroup): GroupInfo {
  return { ...group, openEnds: openNodes.map(({ end }) => end) };
}

/** Hands out the ids of new objects, in rising order. */
export type IdSource = () => number;

export class Grouper {
  readonly #sizes: BlockSizes;
  readonly #compress: boolean;
  readonly #nextId: IdSource;
  #made: OpenGroup[] = [];
  #waiting: PlacedSegment[] = [];
  #waitingBytes = 0;

  constructor(sizes: BlockSizes, compress: boolean, nextId: IdSource) {
    this.#sizes = sizes;
    this.#compress = compress;
    this.#nextId = nextId;
  }

  /** All that it has made. The ends of their open nodes must be known by now. */
  get groups(): GroupInfo[] {
    return this.#made.map(withOpenEnds);
  }

  /** May complete a group of earlier segments. */
  add(segment: PlacedSegment): NewGroup | null {
    const group = this.#take(this.#segmentsDue(segment));
    this.#waiting.push(segment);
    this.#waitingBytes += sizeOf(segment);
    return group;
  }

  /** Completes the group under way. */
  finish(): NewGroup | null {
    return this.#take(this.#waiting.length);
  }

  /** Forgets the last document, which starts at `pre` and has segments of its own. */
  dropFrom(pre: number): void {
    this.#made = this.#made.filter(({ base }) => base < pre);
    this.#keep(this.#waiting.filter(({ base }) => base < pre));
  }

  #segmentsDue(next: PlacedSegment): number {
    const waiting = this.#waiting;
    if (waiting.length === 0) return 0;
    const isFull = this.#waitingBytes >= this.#sizes.groupBytes || next.end - waiting[0].base > MAX_SPAN;
    // The last group of a document that has several ends with that document.
    if (next.documents > 0) return isFull || waiting[0].documents === 0 ? waiting.length : 0;
    if (!isFull) return 0;
    // A document that is under way leaves the others, and may yet fit one group.
    const start = waiting.findLastIndex(({ documents }) => documents > 0);
    return start > 0 ? start : waiting.length;
  }

  #keep(segments: PlacedSegment[]): void {
    this.#waiting = segments;
    this.#waitingBytes = segments.reduce((sum, segment) => sum + sizeOf(segment), 0);
  }

  #take(count: number): NewGroup | null {
    if (count === 0) return null;
    const segments = this.#waiting.slice(0, count);
    this.#keep(this.#waiting.slice(count));
    const { records, index, bytes, openNodes } = encodeGroup(segments, this.#sizes, this.#compress);
    const [blocks, id] = [this.#nextId(), this.#nextId()];
    this.#made.push({
      id,
      blocks,
      base: segments[0].base,
      end: segments[count - 1].end,
      records: records.length,
      bytes,
      documents: segments.reduce((sum, { documents }) => sum + documents, 0),
      segments: count,
      openNodes,
    });
    const directory = mirror([encodeDirectory(index)], this.#compress);
    return {
      objects: [
        [blocks, records],
        [id, directory],
      ],
      index,
      segments,
    };
  }
}

function sizeOf({ blocks }: PlacedSegment): number {
  return blocks.parts.length + blocks.rows.byteLength;
}
