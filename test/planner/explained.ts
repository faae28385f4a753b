/** Checks that `explain` names the algorithms that run. What runs is seen by spies, of which the planner knows nothing. */
import { expect, vi } from 'vitest';
import { NestedJoin } from '../../planner/joins/nested-join.js';
import * as plane from '../../planner/joins/plane-scan.js';
import { PlaneWalk } from '../../planner/joins/plane-walk.js';
import { SidewaysJoin } from '../../planner/joins/sideways-join.js';
import * as upwards from '../../planner/joins/stack-tree-anc.js';
import * as downwards from '../../planner/joins/stack-tree-desc.js';
import { TagScan } from '../../planner/joins/tag-partitions.js';
import * as scans from '../../planner/operators/sets/value-scan.js';
import { JoinProbe } from '../../planner/operators/sharing/join-probe.js';
import type { PlanDescription } from '../../planner/query.js';
import type { Snapshot } from '../../store/read/snapshot.js';
import { describePlan, type RunOptions } from './running.js';

const SPIES = {
  ChildJoin: [vi.spyOn(downwards, 'childJoin')],
  ParentJoin: [vi.spyOn(upwards, 'parentJoin')],
  StackTreeDesc: [vi.spyOn(downwards, 'stackTreeDesc')],
  StackTreeAnc: [vi.spyOn(upwards, 'stackTreeAnc')],
  PlaneScan: [vi.spyOn(plane, 'planeScan')],
  ValueScan: [vi.spyOn(scans, 'filterByValue')],
  PlaneValues: [vi.spyOn(scans, 'filterInPlane')],
  NestedJoin: [
    vi.spyOn(NestedJoin.prototype, 'join'),
    vi.spyOn(NestedJoin.prototype, 'runBelow'),
    vi.spyOn(NestedJoin.prototype, 'count'),
  ],
  SidewaysJoin: [vi.spyOn(SidewaysJoin.prototype, 'join')],
  PlaneWalk: [vi.spyOn(PlaneWalk.prototype, 'join'), vi.spyOn(PlaneWalk.prototype, 'count')],
  TagScan: [vi.spyOn(TagScan.prototype, 'join')],
  IndexJoin: [vi.spyOn(JoinProbe.prototype, 'list'), vi.spyOn(JoinProbe.prototype, 'count')],
};

function operatorsOf(plan: PlanDescription): PlanDescription[] {
  return [plan, ...plan.children.flatMap(operatorsOf)];
}

/** A semi-join names its two joins in its detail. */
function algorithmsOf({ operator, detail = '' }: PlanDescription): string[] {
  if (operator === 'HashJoin' || operator === 'SortJoin') return ['IndexJoin'];
  return (operator === 'SemiJoin' ? detail.split(/[ ,]/) : [operator]).filter((word) => word in SPIES);
}

function withoutMeasures(node: PlanDescription): PlanDescription {
  const { rows, milliseconds, fallback, parts, partsElsewhere, children, ...rest } = node;
  return { ...rest, children: children.filter(({ operator }) => operator !== 'Fallback').map(withoutMeasures) };
}

export function expectTrueExplanation(snapshot: Snapshot, query: string, options: RunOptions): void {
  for (const spy of Object.values(SPIES).flat()) spy.mockClear();
  const analyzed = describePlan(snapshot, query, { ...options, analyze: true });
  const ran = Object.entries(SPIES).flatMap(([name, spies]) =>
    spies.some((spy) => spy.mock.calls.length > 0) ? name : [],
  );
  expect(withoutMeasures(analyzed)).toEqual(describePlan(snapshot, query, options));

  const operators = operatorsOf(analyzed);
  const named = operators.flatMap(algorithmsOf);
  if (operators.some(({ operator, fallback }) => operator === 'PlaneValues' && fallback)) named.push('ValueScan');
  // A scan of mixed content goes down to the text nodes and back.
  if (named.includes('ValueScan')) named.push('StackTreeDesc', 'StackTreeAnc');
  expect(named).toEqual(expect.arrayContaining(ran));
  const productive = operators.filter(({ rows, fallback }) => rows! > 0 && !fallback);
  expect(ran).toEqual(expect.arrayContaining(productive.flatMap(algorithmsOf)));
}
