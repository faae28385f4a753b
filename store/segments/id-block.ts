/**
 * The structural IDs of a run of one path's nodes. The directory has the first `pre` and the last `end`, so a block of
 * one node with no label takes no bytes at all.
 *
 *     count − 1 varints: the step to each further pre
 *     for documents and elements, count − 1 varints: end − pre of each node but the last
 *     unless all labels are empty: runs of (varint nodes, string label)
 *
 * The label of an element or attribute is its prefix. That of a document lists its ID and IDREF declarations.
 */
import { DOCUMENT, ELEMENT } from '../../xml/node-kind.js';
import { corrupt } from '../damage.js';
import type { ByteReader } from './bytes.js';

/** Blocks and directories hold positions as 32-bit offsets, so no group spans more positions than this. */
export const MAX_SPAN = 2 ** 31 - 1;

export function hasSubtree(kind: number): boolean {
  return kind === ELEMENT || kind === DOCUMENT;
}

/** What the directory says of a block, which its content must agree with. */
interface BlockBounds {
  readonly count: number;
  readonly firstPre: number;
  readonly lastPre: number;
  readonly lastEnd: number;
}

/** Node `i` has the ID (`base + pres[i]`, `endBase + ends[i]`). On a path of leaves `ends` is `pres` itself. */
export class IdBlock {
  readonly count: number;
  readonly base: number;
  readonly endBase: number;
  readonly pres: Int32Array;
  readonly ends: Int32Array | Float64Array;
  /** The label that all nodes share, or null if they differ. */
  readonly commonLabel: string | null = '';
  readonly #labels: string[] | null = null;

  constructor(reader: ByteReader, block: BlockBounds, kind: number) {
    const { count, firstPre } = block;
    this.count = count;
    this.base = firstPre;
    this.pres = readPres(reader, count, block.lastPre - firstPre);
    this.endBase = hasSubtree(kind) ? firstPre : firstPre + 1;
    this.ends = hasSubtree(kind) ? readEnds(reader, this.pres, block.lastEnd - firstPre) : this.pres;
    if (this.end(count - 1) !== block.lastEnd) throw corrupt('a leaf has descendants');

    for (let done = 0; reader.left > 0 || (done > 0 && done < count);) {
      const run = reader.varint();
      const label = reader.string();
      if (run === 0 || run > count - done) throw corrupt('a block has too many labels');
      this.commonLabel = run === count ? label : null;
      if (run < count) (this.#labels ??= new Array<string>(count)).fill(label, done, done + run);
      done += run;
    }
  }

  pre(index: number): number {
    return this.base + this.pres[index];
  }

  end(index: number): number {
    return this.endBase + this.ends[index];
  }

  label(index: number): string {
    return this.commonLabel ?? this.#labels![index];
  }

  /** Roughly, for the cache. */
  get memory(): number {
    return 700 + this.count * ((this.ends === this.pres ? 4 : 8) + (this.#labels ? 16 : 0));
  }
}

function readPres(reader: ByteReader, count: number, last: number): Int32Array {
  const pres = new Int32Array(count);
  let pre = 0;
  for (let i = 1; i < count; i++) {
    const step = reader.varint();
    if (step === 0 || step > last - pre) throw corrupt('the IDs of a block are out of order');
    pres[i] = pre += step;
  }
  if (pre !== last) throw corrupt('a block disagrees with its directory');
  return pres;
}

function readEnds(reader: ByteReader, pres: Int32Array, lastEnd: number): IdBlock['ends'] {
  const last = pres.length - 1;
  // The last node may reach far beyond the block, as the root of a huge document does.
  const ends = lastEnd <= MAX_SPAN ? new Int32Array(pres.length) : new Float64Array(pres.length);
  for (let i = 0; i < last; i++) {
    const size = reader.varint();
    if (size === 0 || size > pres[i + 1] - pres[i]) throw corrupt('the nodes of a block overlap');
    ends[i] = pres[i] + size;
  }
  ends[last] = lastEnd;
  return ends;
}
