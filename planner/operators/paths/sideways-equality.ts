/**
 * `a[@k = preceding-sibling::a/@k]`, the way to find duplicates in XPath 1.0, in linear time. Of the candidates that
 * share a key and a parent or document, only the first or the last can matter, and a hash table keeps its edge.
 */
import type { Task } from '../../../reconstruct/sink.js';
import { ATTRIBUTE } from '../../../xml/node-kind.js';
import type { Plan } from '../../algebra/plan.js';
import { singleColumn, trim } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { keepPaths, NodeSetBuilder, type NodeSet } from '../../structure/node-set.js';
import { evaluate } from '../evaluate.js';
import { areTextual, stringsOf } from '../values/atomize.js';
import type { SidewaysEquality } from './condition-forms.js';
import { overSet } from './set-loop.js';

/** Null if a probe is not text. */
export function* selectBySidewaysEquality(
  frame: Frame,
  contexts: NodeSet,
  candidates: NodeSet,
  { probe, axis, key }: SidewaysEquality,
  item: number,
): Task<NodeSet | null> {
  const { run } = frame;
  const { snapshot, summary } = run;
  const siblings = axis.endsWith('sibling');
  const forward = axis.startsWith('following');

  /** The nodes for which `visit` holds with one of their values, which it gets qualified by their scope. */
  function* selectByKeys(
    set: NodeSet,
    values: Plan,
    visit: (key: string, pre: number, end: number) => boolean,
  ): Task<NodeSet | null> {
    const passed = new NodeSetBuilder();
    const refused = yield* overSet(frame, set, false, function* (inner, nodes) {
      inner.bind(item, singleColumn(nodes));
      const { vector, starts, ends } = trim(yield* evaluate(values, inner), inner);
      if (!areTextual(vector)) return true;
      const strings = stringsOf(run, vector);
      for (let row = 0; row < nodes.length; row++) {
        const path = nodes.paths[row];
        const cursor = snapshot.cursor(path);
        const pre = cursor.pre(nodes.ordinals[row]);
        const scopePath = siblings ? summary.parent[path] : 0;
        const scope = `${scopePath} ${snapshot.cursor(scopePath).seek(pre)} `;
        for (let i = starts[row]; i < ends[row]; i++) {
          if (visit(scope + strings[i], pre, cursor.end(nodes.ordinals[row]))) passed.add(nodes, row, row + 1);
        }
      }
      return false;
    });
    return refused ? null : passed.build();
  }

  const edges = new Map<string, number>();
  let held = 0;
  yield* selectByKeys(candidates, key, (value, pre, end) => {
    const edge = edges.get(value);
    if (edge === undefined) run.hold('join', (held += 96 + 2 * value.length));
    edges.set(value, forward ? Math.max(edge ?? pre, pre) : Math.min(edge ?? end, end));
    return false;
  });
  const placed = keepPaths(contexts, (path) => path > 0 && !(siblings && summary.kind[path] === ATTRIBUTE));
  return yield* selectByKeys(placed, probe, (value, pre, end) => {
    const edge = edges.get(value);
    return edge !== undefined && (forward ? edge >= end : edge <= pre);
  });
}
