/** Keeps the nodes of a set whose string values pass a test, by scanning the nodes that hold their text. */
import { SEVERAL_TEXTS } from '../../../store/read/path-families.js';
import type { PlaneText } from '../../../store/read/plane-text.js';
import type { Summary } from '../../../summary/summary.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import { TEXT } from '../../../xml/node-kind.js';
import { PathSet } from '../../algebra/summary-axes.js';
import { NO_NODES, NodeSet, NodeSetBuilder, setOfPaths, subtractSets, uniteSets } from '../../joins/node-set.js';
import { addRun, intersectRuns, NO_RUNS, sizeOfRuns, subtractRuns, uniteRuns, type Runs } from '../../joins/runs.js';
import { semiJoin } from '../../joins/set-axes.js';
import { SetReader } from '../../joins/set-reader.js';
import { ascend } from '../../joins/stack-tree-anc.js';
import { descend, stackTreeDesc } from '../../joins/stack-tree-desc.js';
import type { Run } from '../run.js';
import type { ValueTest } from '../value-test.js';
import { stringValues } from '../values/atomize.js';
import { scanValues } from './block-scan.js';
import { endsInPrefix, longerThan } from './value-tests.js';

export function* filterByValue(run: Run, set: NodeSet, test: ValueTest): Task<NodeSet> {
  const { sources } = run.snapshot.values;
  const holders = set.paths.map((path, i) =>
    sources[path] < 0 ? NO_RUNS : descend(run, path, set.runs[i], sources[path]),
  );
  const scanned = new Map<number, Runs>();
  set.paths.forEach((path, i) => {
    if (holders[i].length > 0) scanned.set(sources[path], uniteRuns(scanned.get(sources[path]) ?? NO_RUNS, holders[i]));
  });
  const [matches] = yield* scanValues(run, setOfPaths(scanned), [test]);

  const passed = new NodeSet();
  const mixed = new NodeSet();
  set.paths.forEach((path, i) => {
    const runs = set.runs[i];
    const source = sources[path];
    if (source === SEVERAL_TEXTS) return mixed.add(path, runs);
    const matching = ascend(run, source, intersectRuns(holders[i], matches.runsOf(source)), path);
    const passesEmpty = sizeOfRuns(holders[i]) < sizeOfRuns(runs) && test.passes('', false);
    return passed.add(
      path,
      passesEmpty ? uniteRuns(matching, subtractRuns(runs, ascend(run, source, holders[i], path))) : matching,
    );
  });
  return mixed.isEmpty ? passed : uniteSets(passed, yield* filterMixed(run, mixed, test));
}

/** The same for documents, elements and text nodes, whose values the plane holds. */
export function* filterInPlane(run: Run, set: NodeSet, test: ValueTest, text: PlaneText): Task<NodeSet> {
  const plane = run.snapshot.plane!;
  // A value has at least as many bytes as units.
  const longest = test.longest && !test.longest.solid ? test.longest.bytes : Infinity;
  const longerPass = test.longest?.longerPass ?? false;
  const shortest = test.shortest ?? 0;
  const passed = new NodeSet();
  let kept: number[] = [];
  for (let i = 0; i < set.paths.length; i++) {
    const runs = set.runs[i];
    let work = 0;
    for (let index = 0; index < runs.length; index += 2) {
      for (let ordinal = runs[index]; ordinal < runs[index + 1]; ordinal++, work++) {
        const pre = plane.pre(set.paths[i], ordinal);
        const length = text.length(pre);
        if (length >= shortest && (length > longest ? longerPass : test.passes(text.string(pre), false)))
          addRun(kept, ordinal, ordinal + 1);
      }
    }
    passed.add(set.paths[i], kept);
    if (kept.length > 0) kept = [];
    if (run.clock.charge(work)) yield;
  }
  return passed;
}

/** For nodes that may have several text nodes. Strings are built only where the texts by themselves do not decide. */
function* filterMixed(run: Run, set: NodeSet, test: ValueTest): Task<NodeSet> {
  if (test.needle) {
    const [certain, begun] = yield* holdingText(run, set, [test, endsInPrefix(test.needle)]);
    return uniteSets(certain, yield* testStrings(run, subtractSets(begun, certain), test));
  }
  const [long] = test.longest ? yield* holdingText(run, set, [longerThan(test.longest)]) : [NO_NODES];
  const tested = yield* testStrings(run, subtractSets(set, long), test);
  return test.longest?.longerPass ? uniteSets(tested, long) : tested;
}

/** For each test, the nodes that have a text node below them which passes it. */
function* holdingText(run: Run, set: NodeSet, tests: readonly ValueTest[]): Task<NodeSet[]> {
  const texts = yield* stackTreeDesc(run, set, new PathSet(run.summary, textPaths(run.summary)));
  const holders: NodeSet[] = [];
  for (const passed of yield* scanValues(run, texts, tests)) {
    holders.push(yield* semiJoin(run, set, { axis: 'ancestor', method: 'StackTreeAnc' }, passed));
  }
  return holders;
}

function textPaths(summary: Summary): Int32Array {
  return summary.pathsMatching({ kind: TEXT, uri: null, local: null });
}

function* testStrings(run: Run, set: NodeSet, test: ValueTest): Task<NodeSet> {
  const reader = new SetReader(run.snapshot, set, false);
  const passed = new NodeSetBuilder();
  while (reader.remaining > 0) {
    const nodes = reader.next(Math.ceil(thresholds.batchRows / 4));
    passed.add(
      nodes,
      Uint8Array.from(stringValues(run, nodes), (value) => Number(test.passes(value, false))),
    );
    if (run.clock.charge(thresholds.batchRows)) yield;
  }
  return passed.build();
}
