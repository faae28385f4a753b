import { heapLimit } from '../basics/heap.js';
import { TwigError } from '../errors.js';
import { thresholds } from './thresholds.js';

const HEAP_SHARE = 0.8;
/** A query this young cannot have filled the heap, and a short command is spared the module that measures it. */
const UNCHECKED_MS = 25;

/** In milliseconds. `performance.now()` would load a module that a command has no other use for. */
export function now(): number {
  return process.uptime() * 1000;
}

/** Tells a running query when to pause, and stops it before it fills the heap. */
export class Clock {
  #work = 0;
  readonly #started = now();
  #pauseAt = this.#started + thresholds.sliceMilliseconds;

  /** Accounts for work on so many items. If the answer is true, the caller yields. */
  charge(items: number): boolean {
    this.#work += items + 32;
    if (this.#work < thresholds.workBetweenLooks) return false;
    this.#work = 0;
    const time = now();
    if (time < this.#pauseAt) return false;
    this.#pauseAt = time + thresholds.sliceMilliseconds;
    if (time > this.#started + UNCHECKED_MS) checkHeap();
    return true;
  }
}

export function checkHeap(): void {
  const heap = process.getBuiltinModule('node:v8').getHeapStatistics();
  const limit = heapLimit();
  if (heap.used_heap_size < limit * HEAP_SHARE) return;
  const megabytes = Math.round(limit / 2 ** 20);
  throw new TwigError(
    'XPDY0130',
    `The query would fill the heap of ${megabytes} MB. Work on smaller parts, or give Node more with --max-old-space-size.`,
  );
}
