import { TwigError } from '../errors.js';

const SLICE_MS = 4;
/** Roughly the number of items to process between two looks at the time. */
const WORK_BETWEEN_LOOKS = 4096;
const HEAP_SHARE = 0.8;

/** Tells a running query when to pause, and stops it before it fills the heap. */
export class Clock {
  #work = 0;
  #pauseAt = performance.now() + SLICE_MS;

  /** Accounts for work on so many items. If the answer is true, the caller yields. */
  charge(items: number): boolean {
    this.#work += items + 32;
    if (this.#work < WORK_BETWEEN_LOOKS) return false;
    this.#work = 0;
    const now = performance.now();
    if (now < this.#pauseAt) return false;
    this.#pauseAt = now + SLICE_MS;
    checkHeap();
    return true;
  }
}

export function heapLimit(): number {
  return process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit;
}

function checkHeap(): void {
  const heap = process.getBuiltinModule('node:v8').getHeapStatistics();
  if (heap.used_heap_size + heap.external_memory < heap.heap_size_limit * HEAP_SHARE) return;
  const megabytes = Math.round(heap.heap_size_limit / 2 ** 20);
  throw new TwigError(
    'XPDY0130',
    `The query would fill the heap of ${megabytes} MB. Work on smaller parts, or give Node more with --max-old-space-size.`,
  );
}
