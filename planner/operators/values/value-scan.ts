/** Keeps the nodes of a set whose string values pass a test. Blocks are judged by their synopses first, then as bytes. */
import type { Task } from '../../../reconstruct/sink.js';
import type { ValueBlock } from '../../../store/read/blocks.js';
import { COMMENT } from '../../../xml/node-kind.js';
import { bytes } from '../../batches/arrays.js';
import type { Frame } from '../../batches/frame.js';
import { LARGEST_BATCH } from '../../batches/loop.js';
import type { Run } from '../../run.js';
import { SetReader } from '../../structure/merge.js';
import { NO_NODES, NodeSetBuilder, putRuns, subtractSets, uniteSets, type NodeSet } from '../../structure/node-set.js';
import { findRun, NO_RUNS, RunsBuilder, sizeOfRuns, subtractRuns, uniteRuns, type Runs } from '../../structure/runs.js';
import { semiJoin } from '../../structure/set-axes.js';
import { ascend } from '../../structure/stack-tree-anc.js';
import { descend, stackTreeDesc } from '../../structure/stack-tree-desc.js';
import { stringValues, valuePaths } from './atomize.js';
import { endsInPrefix, FAILS, longerThan, PASSES, UNDECIDED, type ValueTest } from './value-tests.js';

export function* filterByValue({ run }: Frame, set: NodeSet, test: ValueTest): Task<NodeSet> {
  const passed = new Map<number, Runs>();
  const mixed = new Map<number, Runs>();
  for (const [path, runs] of set) {
    const sources = valuePaths(run.summary, path);
    if (sources.length === 0) putRuns(passed, path, test.passes('', false) ? runs : NO_RUNS);
    else if (sources[0] === path) putRuns(passed, path, yield* scan(run, path, runs, test));
    else if (holdsOneText(run, path, sources))
      putRuns(passed, path, yield* scanLeaves(run, path, runs, sources[0], test));
    else mixed.set(path, runs);
  }
  if (mixed.size === 0) return passed;
  if (test.needle) return uniteSets(passed, yield* searchMixed(run, mixed, test, test.needle));
  const [long] = test.longest ? yield* holdingText(run, mixed, [longerThan(test.longest.bytes)]) : [NO_NODES];
  const tested = yield* testStrings(run, subtractSets(mixed, long), test);
  return uniteSets(passed, test.longest?.longerPass ? uniteSets(tested, long) : tested);
}

/** Whether no node of the path has more than one text node below it. */
function holdsOneText({ summary }: Run, path: number, sources: Int32Array): boolean {
  if (sources.length > 1) return false;
  for (let below = sources[0]; below !== path; below = summary.parent[below]) {
    if (summary.count[below] !== summary.holders[below]) return false;
  }
  return true;
}

function* scanLeaves(run: Run, path: number, runs: Runs, textPath: number, test: ValueTest): Task<Runs> {
  const texts = descend(run, path, runs, textPath);
  const passed = ascend(run, textPath, yield* scan(run, textPath, texts, test), path);
  if (sizeOfRuns(texts) === sizeOfRuns(runs) || !test.passes('', false)) return passed;
  return uniteRuns(passed, subtractRuns(runs, ascend(run, textPath, texts, path)));
}

/** For a path whose nodes hold their own values. */
function* scan(run: Run, path: number, runs: Runs, test: ValueTest): Task<Runs> {
  const cursor = run.snapshot.cursor(path);
  const typed = run.summary.kind[path] >= COMMENT;
  const out = new RunsBuilder();
  for (let index = 0, ordinal = runs[0]; index < runs.length;) {
    const block = cursor.blockOf(ordinal);
    const start = cursor.blockStart(block);
    const end = cursor.blockStart(block + 1);
    const verdict = typed ? UNDECIDED : (test.judge?.(cursor, block) ?? UNDECIDED);
    if (verdict === UNDECIDED) {
      scanBlock(cursor.values(block), start, runs, index, test, typed, out);
      if (run.clock.charge(end - start)) yield;
    } else if (verdict === PASSES) {
      for (let i = index; i < runs.length && runs[i] < end; i += 2)
        out.add(Math.max(start, runs[i]), Math.min(end, runs[i + 1]));
    }
    index = findRun(runs, end, index);
    ordinal = Math.max(end, runs[index]);
  }
  return out.build();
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

/** For each test, the nodes that have a text node below them which passes it. */
function* holdingText(run: Run, set: NodeSet, tests: readonly ValueTest[]): Task<NodeSet[]> {
  const texts = yield* stackTreeDesc(run, set, valuePaths(run.summary, 0), run.clock);
  const passed = tests.map(() => new Map<number, Runs>());
  for (const [path, runs] of texts) {
    for (const [index, test] of tests.entries()) putRuns(passed[index], path, yield* scan(run, path, runs, test));
  }
  const holders: NodeSet[] = [];
  for (const each of passed) holders.push(yield* semiJoin(run, set, 'descendant', each, run.clock));
  return holders;
}

/** A search in mixed content. Strings are built only for the nodes where a match could span two text nodes. */
function* searchMixed(run: Run, set: NodeSet, test: ValueTest, needle: Buffer): Task<NodeSet> {
  const [certain, begun] = yield* holdingText(run, set, [test, endsInPrefix(needle)]);
  return uniteSets(certain, yield* testStrings(run, subtractSets(begun, certain), test));
}

function* testStrings(run: Run, set: NodeSet, test: ValueTest): Task<NodeSet> {
  const reader = new SetReader(run.snapshot, set, false);
  const passed = new NodeSetBuilder();
  while (reader.remaining > 0) {
    const nodes = reader.next(LARGEST_BATCH / 4);
    const mask = Uint8Array.from(stringValues(run, nodes), (value) => (test.passes(value, false) ? 1 : 0));
    passed.add(nodes, 0, nodes.length, mask);
    if (run.clock.charge(LARGEST_BATCH)) yield;
  }
  return passed.build();
}
