/** Tests the values of nodes that hold their own. A block is judged by its synopsis first, and then as bytes. */
import type { Task } from '../../../reconstruct/sink.js';
import type { ValueBlock } from '../../../store/read/blocks.js';
import type { PathCursor } from '../../../store/read/path-cursor.js';
import { COMMENT } from '../../../xml/node-kind.js';
import { bytes } from '../../batches/arrays.js';
import type { Run } from '../../run.js';
import { putRuns, type NodeSet } from '../../structure/node-set.js';
import { findRun, RunsBuilder, type Runs } from '../../structure/runs.js';
import { FAILS, PASSES, UNDECIDED, type ValueTest } from './value-tests.js';
import { thresholds } from '../../thresholds.js';

/** The scan of one path. */
class PathScan {
  readonly passed: RunsBuilder[];
  readonly #typed: boolean;
  #run = 0;
  #block: number;

  constructor(
    run: Run,
    readonly cursor: PathCursor,
    private readonly runs: Runs,
    private readonly tests: readonly ValueTest[],
  ) {
    this.passed = tests.map(() => new RunsBuilder());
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
          out.add(Math.max(start, runs[i]), Math.min(end, runs[i + 1]));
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
  const scans = Array.from(set, ([path, runs]) => new PathScan(run, run.snapshot.cursor(path), runs, tests));
  const waiting = new Map<number, PathScan[]>();
  const enqueue = (scan: PathScan): void =>
    void (waiting.get(scan.stride)?.push(scan) ?? waiting.set(scan.stride, [scan]));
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
    const passed = new Map<number, Runs>();
    for (const scan of scans) putRuns(passed, scan.cursor.path, scan.passed[index].build());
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
  out: RunsBuilder,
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
      if (verdicts[entry] === PASSES) out.add(start + i, start + i + 1);
    }
  }
}
