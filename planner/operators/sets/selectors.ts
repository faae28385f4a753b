/** Predicates over a whole node set: `or` is a union, `not` an anti-join, and a path a semi-join. */
import { rowOf, singleColumn } from '../../../vectors/column.js';
import { finished } from '../../../vectors/task.js';
import type { Vector } from '../../../vectors/vector.js';
import { PathSet } from '../../algebra/summary-axes.js';
import { NO_NODES, NodeSetBuilder, subtractSets, uniteSets, type NodeSet } from '../../joins/node-set.js';
import { NO_RUNS, oneRun } from '../../joins/runs.js';
import { semiJoin, stepSet } from '../../joins/set-axes.js';
import { targetsOf } from '../../joins/view.js';
import type { Selector, SelectorOf } from '../../physical/plan.js';
import type { Builder, Operator, SelectorOperator } from '../operator.js';
import type { ValueTest } from '../value-test.js';
import { overSet } from './set-loop.js';
import { filterByValue, filterInPlane } from './value-scan.js';
import { comparisonTest, searchTest } from './value-tests.js';

type Select = SelectorOperator['select'];

export function createSelector(plan: Selector, builder: Builder): SelectorOperator {
  return { select: selectOf(plan, builder) };
}

/** A selector that also takes an empty set. */
function buildSelect(plan: Selector, builder: Builder): Select {
  const selector = builder.buildSelector(plan);
  return (frame, set, test) => (set.isEmpty ? finished(set) : selector.select(frame, set, test));
}

function selectOf(plan: Selector, builder: Builder): Select {
  const { run } = builder;
  switch (plan.kind) {
    case 'all-of': {
      const parts = plan.parts.map((each) => buildSelect(each, builder));
      return function* (frame, set, test) {
        for (const select of parts) set = yield* select(frame, set, test);
        return set;
      };
    }
    case 'any-of': {
      const parts = plan.parts.map((each) => buildSelect(each, builder));
      return function* (frame, set, test) {
        let passed = NO_NODES;
        for (const select of parts) passed = uniteSets(passed, yield* select(frame, subtractSets(set, passed), test));
        return passed;
      };
    }
    case 'none-of': {
      const select = buildSelect(plan.part, builder);
      return function* (frame, set) {
        return subtractSets(set, yield* select(frame, set));
      };
    }
    case 'trivial': {
      const paths = new PathSet(run.summary, plan.paths);
      const select = buildSelect(plan.others, builder);
      return function* (frame, set) {
        const certain = set.onPaths(paths);
        return uniteSets(certain, yield* select(frame, subtractSets(set, certain)));
      };
    }
    case 'semi-join': {
      const targets = targetsOf(run.summary, plan.step.axis, plan.step.paths);
      const select = plan.then && buildSelect(plan.then, builder);
      return function* (frame, set, test) {
        const reached = yield* stepSet(run, set, plan.step, targets);
        // A path may have thousands of steps, so the rest goes on the execution's own stack.
        return yield* semiJoin(
          run,
          set,
          plan.back,
          select ? ((yield select(frame, reached, test)) as NodeSet) : reached,
        );
      };
    }
    case 'value-scan':
      return (_, set, test) => {
        const text = plan.inPlane ? run.snapshot.planeText : null;
        if (text) return filterInPlane(run, set, test!, text);
        if (plan.inPlane) run.noteFallback(plan, 'the text could not be held, so ValueScan ran');
        return filterByValue(run, set, test!);
      };
    case 'by-value':
      return byValue(plan, builder);
    case 'by-name':
      return byName(plan, builder);
    case 'each-node':
      return eachNode(plan.item, builder.build(plan.body), plan.ordered);
  }
}

function byValue(plan: SelectorOf<'by-value'>, builder: Builder): Select {
  const { run } = builder;
  const { question } = plan;
  const operand = builder.build(plan.operand);
  const reach = buildSelect(plan.reach, builder);
  let last: { values: Vector; test: ValueTest | null } | null = null;
  let fallback: Select | undefined;
  return function* (frame, set) {
    try {
      const values = rowOf(yield* operand.evaluate(frame), 0);
      if (last?.values !== values) {
        last = {
          values,
          test:
            question.kind === 'search' ? searchTest(run, question.name, values) : comparisonTest(run, question, values),
        };
      }
      if (last.test) return yield* reach(frame, set, last.test);
      run.noteFallback(plan, 'an operand that no scan can take');
    } catch (error) {
      if (!run.isCatchable(error)) throw error;
      run.noteFallback(plan, 'the scan met an error');
    }
    return yield* (fallback ??= buildSelect(plan.fallback.get(), builder))(frame, set);
  };
}

/** The nodes of a path share their names, so one of them stands for all. Only their prefixes may differ. */
function byName({ item, body, seesPrefix, seesAncestors }: SelectorOf<'by-name'>, builder: Builder): Select {
  const { summary } = builder.run;
  const select = eachNode(item, builder.build(body), false);
  const varies = (path: number): boolean => seesPrefix && summary.nameOf(path).uri !== '';
  return function* (frame, set) {
    if (seesAncestors) {
      const firsts = set.map((_, runs) => oneRun(runs[0], runs[0] + 1));
      return set.onPaths(new PathSet(summary, Int32Array.from((yield* select(frame, firsts)).paths)));
    }
    const samples = new Map<number, number>();
    const sampled = set.map((path, runs) => {
      if (varies(path)) return runs;
      if (samples.has(summary.name[path])) return NO_RUNS;
      samples.set(summary.name[path], path);
      return oneRun(runs[0], runs[0] + 1);
    });
    const passed = yield* select(frame, sampled);
    return set.map((path, runs) => {
      if (varies(path)) return passed.runsOf(path);
      return passed.runsOf(samples.get(summary.name[path])!).length > 0 ? runs : NO_RUNS;
    });
  };
}

function eachNode(item: number, condition: Operator, ordered: boolean): Select {
  return function* (frame, set) {
    const passed = new NodeSetBuilder();
    yield* overSet(frame, set, ordered, function* (inner, nodes) {
      inner.bind(item, singleColumn(nodes));
      passed.add(nodes, yield* condition.test(inner));
    });
    return passed.build();
  };
}
