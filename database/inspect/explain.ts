/** Explains a query: its plan, its tree patterns with their relevant paths, and on request what running it cost. */
import { describeNodeTest } from '../../planner/physical/labels.js';
import type { PreparedQuery } from '../../planner/query.js';
import { newTally } from '../../reconstruct/tally.js';
import { topNodes, type PatternNode, type RelevantPaths } from '../../summary/patterns/pattern.js';
import type { Summary } from '../../summary/summary.js';
import { now } from '../../vectors/clock.js';
import { ATTRIBUTE } from '../../xml/node-kind.js';
import type { Reading } from '../reading/reading.js';
import type { ExplainOptions, Explanation, PatternStep, PlanNode } from '../types/structure.js';

const PATHS_LISTED = 20;

export async function explain(reading: Reading, text: string, options: ExplainOptions): Promise<Explanation> {
  const { snapshot } = reading;
  const { summary } = snapshot;
  const before = snapshot.traffic;
  const started = now();
  const planned = reading.prepare(text);
  const query = planned.prepared;
  const tally = newTally();
  let bytes = 0;
  if (options.analyze) {
    const output = { kind: 'items', options: { method: options.reconstruct }, xpath1: false } as const;
    for await (const chunks of reading.write(planned, output, tally)) {
      for (const chunk of chunks) bytes += chunk.length;
    }
  }
  const milliseconds = Math.round((now() - started) * 100) / 100;
  const explanation: Explanation = {
    plan: describePlan(reading, query),
    rewrites: [...query.rewrites],
    patterns: query.patterns.flatMap(({ pattern, relevant }) =>
      topNodes(pattern).map((node) => describeStep(summary, node, relevant)),
    ),
  };
  if (!options.analyze) return explanation;
  const { blocks, blocksSkipped } = snapshot.reads;
  const paths = [...snapshot.reads.paths].sort((a, b) => a - b).map((path) => summary.label(path));
  const after = snapshot.traffic;
  const traffic = { bytes: after.bytes - before.bytes, requests: after.requests - before.requests };
  return {
    ...explanation,
    read: { paths, blocks, blocksSkipped, ...traffic },
    items: tally.items,
    bytes,
    milliseconds,
  };
}

function describePlan(reading: Reading, query: PreparedQuery): PlanNode {
  if (!reading.hasWorkers)
    return query.describe(query.isCut && reading.threads > 1 ? `on up to ${reading.threads} threads` : undefined);
  const detail = query.isCut
    ? 'runs all that is not under an Exchange'
    : 'runs all of it, since nothing is cut for the workers';
  return { operator: 'Caller', detail, children: [query.describe('on the workers')] };
}

function describeStep(summary: Summary, node: PatternNode, relevant: RelevantPaths): PatternStep {
  const paths = relevant.paths(node);
  return {
    step: `${node.axis === 'child' ? '/' : '//'}${node.test.kind === ATTRIBUTE ? '@' : ''}${describeNodeTest(node.test)}`,
    role: node.role,
    optional: node.optional,
    relevant: paths.length,
    dropped: relevant.dropped(node).length,
    paths: Array.from(paths.subarray(0, PATHS_LISTED), (path) => summary.label(path)),
    children: node.children.map((child) => describeStep(summary, child, relevant)),
  };
}
