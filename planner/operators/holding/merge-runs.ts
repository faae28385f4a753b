/** Merges sorted runs of tuples through a heap of each run's next one. Of equal tuples, that of the earlier run is first. */
import { counting } from '../../../basics/typed-arrays.js';
import type { Frame } from '../../../vectors/frame.js';
import { sequenceAt } from '../../../vectors/items.js';
import type { Task } from '../../../vectors/task.js';
import { compareSortKeys } from '../../../xquery/operators/sort-keys.js';
import type { Atomic } from '../../../xquery/types/atomic.js';
import type { Run } from '../run.js';
import type { SortOrder } from './sort-tuples.js';
import { pickTuples, TupleBuffer, type Tuples, type TuplesConsumer } from './tuple-buffer.js';

/** Consecutive rows of one page that have gone into the batch under way. */
interface Stretch {
  readonly page: Tuples;
  readonly from: number;
  length: number;
  /** Its first row in the batch, once that is put together. */
  offset: number;
}

/** Where the reading of one run stands. */
class Head {
  page!: Tuples;
  row = 0;
  keys: (readonly Atomic[])[] = [];
  stretch: Stretch | null = null;

  constructor(
    private readonly run: Run,
    readonly number: number,
    private readonly pages: Iterator<Tuples, void>,
    private readonly keyCount: number,
  ) {}

  /** Returns false at the end of the run. */
  advance(): boolean {
    if (this.page === undefined || ++this.row === this.page.origins.length) {
      const next = this.pages.next();
      if (next.done) return false;
      this.page = next.value;
      this.row = 0;
      this.stretch = null;
    }
    for (let index = 0; index < this.keyCount; index++) {
      this.keys[index] = sequenceAt(this.run.snapshot, this.page.columns[index], this.row) as Atomic[];
    }
    return true;
  }
}

export function* mergeRuns(
  run: Run,
  outer: Frame,
  keys: readonly SortOrder[],
  runs: readonly Iterator<Tuples, void>[],
  batchRows: number,
  consume: TuplesConsumer,
): Task<boolean> {
  const compare = (a: Head, b: Head): number => {
    for (let index = 0; index < keys.length; index++) {
      const order = compareKeys(run, keys[index], a.keys[index], b.keys[index]);
      if (order !== 0) return keys[index].descending ? -order : order;
    }
    return a.number - b.number;
  };
  const heads = runs.map((pages, number) => new Head(run, number, pages, keys.length));
  // A sorted list is a heap.
  const heap = heads.filter((head) => head.advance()).sort(compare);

  while (heap.length > 0) {
    const stretches: Stretch[] = [];
    const taken: Stretch[] = [];
    for (const head of heap) head.stretch = null;
    while (heap.length > 0 && taken.length < batchRows) {
      const [head] = heap;
      if (!head.stretch) stretches.push((head.stretch = { page: head.page, from: head.row, length: 0, offset: 0 }));
      head.stretch.length++;
      taken.push(head.stretch);
      if (!head.advance()) {
        heap[0] = heap[heap.length - 1];
        heap.pop();
      }
      sink(heap, compare);
    }

    const buffer = new TupleBuffer(run, outer);
    for (const stretch of stretches) {
      stretch.offset = buffer.rows;
      buffer.add(pickTuples(stretch.page, counting(stretch.from, stretch.from + stretch.length), outer));
    }
    const order = Int32Array.from(taken, (stretch) => stretch.offset++);
    if (yield* consume(buffer.drain(), order)) return true;
    if (run.clock.charge(taken.length * 8)) yield;
  }
  return false;
}

/** NaN stands between the empty sequence and the other values, at either end. */
function compareKeys(
  run: Run,
  { emptyGreatest, collation, at }: SortOrder,
  a: readonly Atomic[],
  b: readonly Atomic[],
): number {
  run.at = at;
  const order = compareSortKeys(a, b, collation, run.context.implicitTimezone);
  const isSpecial = a.length === 0 || b.length === 0 || Number.isNaN(a[0].value) || Number.isNaN(b[0].value);
  return emptyGreatest && isSpecial ? -order : order;
}

function sink(heap: Head[], compare: (a: Head, b: Head) => number): void {
  for (let index = 0, child = 1; child < heap.length; index = child, child = 2 * index + 1) {
    if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++;
    if (compare(heap[index], heap[child]) < 0) return;
    [heap[index], heap[child]] = [heap[child], heap[index]];
  }
}
