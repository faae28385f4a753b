/** Keeps the nodes of a set whose string values pass a test, by scanning the nodes that hold their text. */
import type { Task } from '../../../reconstruct/sink.js';
import type { Frame } from '../../batches/frame.js';
import type { Run } from '../../run.js';
import { SetReader } from '../../structure/merge.js';
import { NO_NODES, NodeSetBuilder, putRuns, subtractSets, uniteSets, type NodeSet } from '../../structure/node-set.js';
import { intersectRuns, NO_RUNS, sizeOfRuns, subtractRuns, uniteRuns, type Runs } from '../../structure/runs.js';
import { semiJoin } from '../../structure/set-axes.js';
import { ascend } from '../../structure/stack-tree-anc.js';
import { descend, stackTreeDesc } from '../../structure/stack-tree-desc.js';
import { stringValues, valuePaths } from './atomize.js';
import { scanValues } from './block-scan.js';
import { endsInPrefix, longerThan, type ValueTest } from './value-tests.js';
import { thresholds } from '../../thresholds.js';

/** Nodes of one path whose value, unless it is empty, is that of one node on the path `source`. */
interface Simple {
  readonly path: number;
  readonly runs: Runs;
  readonly source: number;
  readonly values: Runs;
}

export function* filterByValue({ run }: Frame, set: NodeSet, test: ValueTest): Task<NodeSet> {
  const passed = new Map<number, Runs>();
  const mixed = new Map<number, Runs>();
  const simple: Simple[] = [];
  const scanned = new Map<number, Runs>();
  for (const [path, runs] of set) {
    const sources = valuePaths(run.summary, path);
    if (sources.length === 0) putRuns(passed, path, test.passes('', false) ? runs : NO_RUNS);
    else if (!holdsOneText(run, path, sources)) mixed.set(path, runs);
    else {
      const [source] = sources;
      const values = descend(run, path, runs, source);
      simple.push({ path, runs, source, values });
      putRuns(scanned, source, uniteRuns(scanned.get(source) ?? NO_RUNS, values));
    }
  }
  const [matches] = yield* scanValues(run, scanned, [test]);
  for (const { path, runs, source, values } of simple) {
    const holders = ascend(run, source, intersectRuns(values, matches.get(source) ?? NO_RUNS), path);
    const passesEmpty = sizeOfRuns(values) < sizeOfRuns(runs) && test.passes('', false);
    putRuns(
      passed,
      path,
      passesEmpty ? uniteRuns(holders, subtractRuns(runs, ascend(run, source, values, path))) : holders,
    );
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

/** For each test, the nodes that have a text node below them which passes it. */
function* holdingText(run: Run, set: NodeSet, tests: readonly ValueTest[]): Task<NodeSet[]> {
  const texts = yield* stackTreeDesc(run, set, valuePaths(run.summary, 0), run.clock);
  const holders: NodeSet[] = [];
  for (const passed of yield* scanValues(run, texts, tests))
    holders.push(yield* semiJoin(run, set, 'descendant', passed, run.clock));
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
    const nodes = reader.next(Math.ceil(thresholds.batchRows / 4));
    const mask = Uint8Array.from(stringValues(run, nodes), (value) => (test.passes(value, false) ? 1 : 0));
    passed.add(nodes, 0, nodes.length, mask);
    if (run.clock.charge(thresholds.batchRows)) yield;
  }
  return passed.build();
}
