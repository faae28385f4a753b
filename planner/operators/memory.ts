/** The memory budget of one query run, and the temporary files that take what exceeds it. */
import { heapLimit } from '../../basics/heap.js';
import { SpillFile } from '../../store/spill-file.js';
import { thresholds } from '../../vectors/thresholds.js';

const DEFAULT_BUDGET = 2 ** 30;
/** Below this, a budget is not worth asking the heap's size for. */
const SURELY_AFFORDABLE = 2 ** 22;
/** A smaller budget would only cost time. */
const LEAST_BUDGET = 2 ** 16;

export class Memory {
  /** The part of the budget that is this thread's. */
  share = 1;
  #total: number | undefined;
  #spooled = 0;
  readonly #files = new Set<SpillFile>();

  constructor(budget: number | undefined) {
    this.#total = budget;
  }

  /** For all threads together. */
  get total(): number {
    return (this.#total ??= Math.min(DEFAULT_BUDGET, heapLimit() / 3));
  }

  get budget(): number {
    return Math.max(LEAST_BUDGET, this.total * this.share);
  }

  /** Whether so many bytes are more than this part of the budget. */
  exceeds(bytes: number, part = 1): boolean {
    return (this.#total !== undefined || bytes > SURELY_AFFORDABLE) && bytes > this.budget * part;
  }

  /** Whether so many bytes are more than should be sorted or grouped at once. That work needs some times as much room. */
  fillsChunk(bytes: number): boolean {
    return bytes > thresholds.chunkBytes || this.exceeds(bytes, 1 / 4);
  }

  /** Whether an index of so many bytes is too large to keep in memory. */
  refusesIndex(bytes: number): boolean {
    return bytes > thresholds.spooledBytes || this.exceeds(bytes);
  }

  /** Claims room for bytes that are put aside, if there is any. */
  reserve(bytes: number): boolean {
    const spooled = this.#spooled + bytes;
    if (spooled > thresholds.spooledBytes || this.exceeds(spooled, 1 / 4)) return false;
    this.#spooled = spooled;
    return true;
  }

  release(bytes: number): void {
    this.#spooled -= bytes;
  }

  openFile(): SpillFile {
    const file = new SpillFile();
    this.#files.add(file);
    return file;
  }

  closeFile(file: SpillFile): void {
    this.#files.delete(file);
    file.close();
  }

  close(): void {
    for (const file of this.#files) this.closeFile(file);
  }
}
