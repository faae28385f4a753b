/**
 * A partial tree is a chunk of a document together with its open nodes: the elements that began before the chunk and
 * have not ended. That is enough to parse it alone, on any thread. It survives a structured clone.
 *
 * The cut scan does not check the input. After a defect, later trees may be nonsense and fail in ways of their own,
 * so the error of a document is that of its earliest failing tree.
 */
import type { Prolog } from './dtd/prolog.js';
import type { Mends } from './input/decoder.js';
import type { Surroundings } from './place.js';

/**
 * A tree is decoded and parsed in pieces, each with its own open nodes. A string of some 60 KB lives in V8's young
 * generation and in the processor's cache. One of megabytes takes fresh pages, which cost more than scanning it.
 */
export interface Piece {
  /** Offsets in the tree's bytes: of the start tags of the open nodes, of the content after them, and of its end. */
  readonly start: number;
  readonly contentStart: number;
  readonly end: number;
  readonly depth: number;
  /** The line of each open node's start tag. */
  readonly openLines: readonly number[];
  /** What the decoder has repaired in the content. */
  readonly mends?: Mends;
  readonly surroundings: Surroundings;
}

export interface PartialTree {
  /** UTF-8. It has its buffer to itself, so transfer that. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly pieces: readonly Piece[];
  /** The number of open nodes, and so of `openAncestor` calls. */
  readonly depth: number;
  readonly first: boolean;
  readonly last: boolean;
  /** It is the last of a range that ends before the document does. */
  readonly endsRange: boolean;
  /** Bytes of the input, before decompression, that had been read when the tree was cut. For progress only. */
  readonly consumed: number;
  readonly prolog: Prolog;
  /** As the `Decoder` has them. Only the last tree has the warning. */
  readonly invalidBytes?: string;
  readonly warning?: string;
}
