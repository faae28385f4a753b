/**
 * A partial tree is a chunk of a document together with its open nodes: the elements that began before the chunk and
 * have not ended. That is enough to parse it alone, on any thread. It survives a structured clone.
 *
 * The cut scan does not check the input. After a defect, later trees may be nonsense and fail in ways of their own,
 * so the error of a document is that of its earliest failing tree.
 */
import type { Prolog } from './dtd/prolog.js';
import type { Surroundings } from './place.js';

export interface PartialTree {
  /** UTF-8: the start tags of the open nodes, then the chunk. It has its buffer to itself, so transfer that. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Where in `bytes` the chunk starts. */
  readonly chunkStart: number;
  /** The number of open nodes, and so of `openAncestor` calls. */
  readonly depth: number;
  readonly first: boolean;
  readonly last: boolean;
  /** Bytes of the input, before decompression, that had been read when the tree was cut. For progress only. */
  readonly consumed: number;
  readonly surroundings: Surroundings;
  readonly prolog: Prolog;
}
