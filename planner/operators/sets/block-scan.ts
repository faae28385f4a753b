/** Tests the values of nodes that hold their own. A block is judged by its synopsis first, and then as bytes. */
import type { ValueBlock } from '../../../store/read/blocks.js';
import type { PathCursor } from '../../../store/read/path-cursor.js';
import { bytes } from '../../../basics/typed-arrays.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import { COMMENT } from '../../../xml/node-kind.js';
import { listIn, NodeSet } from '../../joins/node-set.js';
import { addRun, findRun, type Runs } from '../../joins/runs.js';
import type { Run } from '../run.js';
import { FAILS, PASSES, UNDECIDED, type ValueTest } from '../value-test.js';

/** The scan of one path. */
class PathScan {
  /** For each test. */
  readonly passed: number[][];
  readonly #typed: boolean;
  #run = 0;
  #block: number;

  constructor(
    run: Run,
    readonly cursor: PathCursor,
    private readonly runs: Runs,
    private readonly tests: readonly ValueTest[],
  ) {
    this.passed = tests.map(() => []);
    this.#typed = run.summary.kind[cursor.path] >= COMMENT;
    this.#block = cursor.blockOf(runs[0]);
  }

  /** The stride in which its next block begins. */
  get stride(): number {
    return Math.floor(this.cursor.blockFirstPre(this.#block) / thresholds.scanStride);
  }

  get done(): boolean {
    return this.#run === this.runs.length;
  }

  /** Tests the next block, and returns how many values that read. */
  advance(): number {
    const { cursor, runs, tests } = this;
    const block = this.#block;
    const start = cursor.blockStart(block);
    const end = cursor.blockStart(block + 1);
    let read = 0;
    for (let index = 0; index < tests.length; index++) {
      const out = this.passed[index];
      const verdict = this.#typed ? UNDECIDED : (tests[index].judge?.(cursor, block) ?? UNDECIDED);
      if (verdict === UNDECIDED) {
        scanBlock(cursor.values(block), start, runs, this.#run, tests[index], this.#typed, out);
        read += end - start;
      } else if (verdict === PASSES) {
        for (let i = this.#run; i < runs.length && runs[i] < end; i += 2)
          addRun(out, Math.max(start, runs[i]), Math.min(end, runs[i + 1]));
      }
    }
    this.#run = findRun(runs, end, this.#run);
    if (!this.done) this.#block = runs[this.#run] <= end ? block + 1 : cursor.blockOf(runs[this.#run]);
    return read;
  }
}

/**
 * For each test, the nodes that pass it. The paths advance through the store together, because their small blocks
 * share records: one path after the other would read each such record again.
 */
export function* scanValues(run: Run, set: NodeSet, tests: readonly ValueTest[]): Task<NodeSet[]> {
  const scans = set.paths.map((path, i) => new PathScan(run, run.snapshot.cursor(path), set.runs[i], tests));
  const waiting = new Map<number, PathScan[]>();
  const enqueue = (scan: PathScan): unknown => listIn(waiting, scan.stride).push(scan);
  scans.forEach(enqueue);
  while (waiting.size > 0) {
    let stride = Infinity;
    for (const each of waiting.keys()) stride = Math.min(stride, each);
    for (const scan of waiting.get(stride)!) {
      do if (run.clock.charge(scan.advance())) yield;
      while (!scan.done && scan.stride === stride);
      if (!scan.done) enqueue(scan);
    }
    waiting.delete(stride);
  }
  return tests.map((_, index) => {
    const passed = new NodeSet();
    for (const scan of scans) passed.add(scan.cursor.path, scan.passed[index]);
    return passed;
  });
}

function scanBlock(
  block: ValueBlock,
  start: number,
  runs: Runs,
  firstRun: number,
  test: ValueTest,
  typed: boolean,
  out: number[],
): void {
  const { codes, count } = block;
  const verdicts = bytes(block.entries);
  if (test.mark && !typed) test.mark(block, verdicts);
  else verdicts.fill(UNDECIDED);
  for (let run = firstRun; run < runs.length && runs[run] < start + count; run += 2) {
    const to = Math.min(count, runs[run + 1] - start);
    for (let i = Math.max(0, runs[run] - start); i < to; i++) {
      const entry = codes === null ? i : codes[i];
      if (verdicts[entry] === FAILS) continue;
      if (verdicts[entry] === UNDECIDED) verdicts[entry] = test.passes(block.entry(entry), typed) ? PASSES : FAILS;
      if (verdicts[entry] === PASSES) addRun(out, start + i, start + i + 1);
    }
  }
}
