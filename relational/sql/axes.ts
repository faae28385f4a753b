/** The axes and node tests as conditions on a context node `c` and a result node `n`. */
import { KIND_NAMES } from '../../xml/node-kind.js';
import type { Axis, NodeTest } from '../../xquery/model/node-test.js';
import { sqlString } from './literals.js';

type SqlAxis = Exclude<Axis, 'namespace'>;

const NO_ATTRIBUTE = "n.type <> 'attribute'";
const SIBLING = `n.par = c.par AND c.type <> 'attribute' AND ${NO_ATTRIBUTE}`;

/**
 * The major axes are the quadrants of the pre/post plane (Proposition 1). All documents share one plane, so `doc` and
 * `last_pre` keep a step within its own, and give an index both ends of a range.
 */
export const AXIS_CONDITIONS: Readonly<Record<SqlAxis, string>> = {
  self: 'n.pre = c.pre',
  parent: 'n.pre = c.par',
  child: `n.par = c.pre AND ${NO_ATTRIBUTE}`,
  attribute: "n.par = c.pre AND n.type = 'attribute'",
  descendant: `n.pre > c.pre AND n.pre <= c.last_pre AND ${NO_ATTRIBUTE}`,
  'descendant-or-self': `n.pre >= c.pre AND n.pre <= c.last_pre AND (${NO_ATTRIBUTE} OR n.pre = c.pre)`,
  ancestor: 'n.pre < c.pre AND n.post > c.post AND n.pre >= c.doc',
  'ancestor-or-self': 'n.pre <= c.pre AND n.post >= c.post AND n.pre >= c.doc',
  following: `n.pre > c.pre AND n.post > c.post AND n.doc = c.doc AND ${NO_ATTRIBUTE}`,
  preceding: `n.pre < c.pre AND n.post < c.post AND n.pre > c.doc AND ${NO_ATTRIBUTE}`,
  'following-sibling': `${SIBLING} AND n.pre > c.pre`,
  'preceding-sibling': `${SIBLING} AND n.pre < c.pre`,
};

/**
 * Proposition 2: which partitions `b` can hold results for a context in the partition `a`. A result may share a row
 * or a column of the grid with its context, so the comparisons are not strict, as they are in the paper's listing.
 */
export const PARTITION_CONDITIONS: Readonly<Partial<Record<SqlAxis, string>>> = {
  descendant: 'b.pre >= a.pre AND b.post <= a.post',
  'descendant-or-self': 'b.pre >= a.pre AND b.post <= a.post',
  ancestor: 'b.pre <= a.pre AND b.post >= a.post',
  'ancestor-or-self': 'b.pre <= a.pre AND b.post >= a.post',
  following: 'b.pre >= a.pre AND b.post >= a.post',
  preceding: 'b.pre <= a.pre AND b.post <= a.post',
};

export function testConditions({ kind, uri, local, never }: NodeTest): string[] {
  if (never) return ['FALSE'];
  const conditions = kind === null ? [] : [`n.type = '${KIND_NAMES[kind]}'`];
  if (local !== null) conditions.push(`n.name = ${sqlString(local)}`);
  if (uri !== null) conditions.push(`n.uri = ${sqlString(uri)}`);
  return conditions;
}
