/**
 * A planned join: for each tuple, the items of an invariant sequence whose keys match its probes, in their own order.
 * The index is built when the probes are many enough to pay for it. Until then, and for keys that no index can
 * compare, the join runs as the filter that it came from.
 */
import { TwigError } from '../../../errors.js';
import type { Task } from '../../../reconstruct/sink.js';
import type { Column } from '../../../reconstruct/vector.js';
import { operator, predicate, type Plan, type PlanOf } from '../../algebra/plan.js';
import { freeVariables } from '../../algebra/traverse.js';
import { ascends, counting, doubles, ints, part } from '../../batches/arrays.js';
import { mergeBranches, type Branch } from '../../batches/column-builder.js';
import { allRowsHave, compact, denseColumn, emptyColumn, rowOf, trim } from '../../batches/column.js';
import type { Frame } from '../../batches/frame.js';
import { Loop } from '../../batches/loop.js';
import { take } from '../../batches/vectors.js';
import { evaluate } from '../evaluate.js';
import { bindFocus } from '../paths/filter.js';
import { atomizeColumn } from '../values/atomize.js';
import { JoinIndex, type Matcher } from './join-index.js';
import { bytesOf, TupleBuffer } from './tuple-buffer.js';
import { thresholds } from '../../thresholds.js';

type Join = PlanOf<'join'>;

interface JoinState {
  /** The row of the home frame that the rest is about. */
  row: number;
  probes: number;
  /** Null if there can be none. */
  index?: JoinIndex | null;
}

interface Probing {
  readonly index: JoinIndex;
  readonly matcher: Matcher | null;
  readonly probes: Column;
}

function asFilter(join: Join, { run }: Frame): Plan {
  const [source, key, probe] = join.inputs as [Plan, PlanOf<'focus'>, Plan];
  return run.top.cache(key, () => {
    const condition: Plan = {
      kind: 'compare',
      at: join.at,
      inputs: [key.inputs[0], probe],
      operator: join.operator,
      rules: join.rules,
    };
    return operator('filter', join.at, [source, predicate(key.item, condition)]);
  });
}

function homeOf({ inputs }: Join, frame: Frame): Frame {
  return frame.home([...freeVariables(inputs[0]), ...freeVariables(inputs[1])]);
}

export function* evaluateJoin(join: Join, frame: Frame): Task<Column> {
  const home = homeOf(join, frame);
  const origins = frame.rowsIn(home);
  const cuts = [0];
  for (let row = 1; row < frame.rows; row++) if (origins[row] !== origins[row - 1]) cuts.push(row);
  if (cuts.length > 1 && frame.rows < cuts.length * thresholds.joinTuplesPerSource)
    return yield* evaluate(asFilter(join, frame), frame);
  const branches: Branch[] = [];
  for (const [i, from] of cuts.entries()) {
    const rows = counting(from, cuts[i + 1] ?? frame.rows);
    const inner = frame.select(rows);
    const probing = yield* probe(join, inner, home, origins[from]);
    branches.push({ rows, column: probing ? matches(inner, probing) : yield* evaluate(asFilter(join, frame), inner) });
  }
  return mergeBranches(frame, branches);
}

/** The number of matches of each tuple, without listing them. Null if they must be listed to be counted. */
export function* countJoin(join: Join, frame: Frame): Task<Float64Array | null> {
  const home = homeOf(join, frame);
  const probing = home.rows === 1 && frame.rows >= thresholds.joinProbes ? yield* probe(join, frame, home, 0) : null;
  if (!probing) return null;
  const { index, matcher, probes } = probing;
  const counts = doubles(frame.rows);
  if (!matcher) return counts;
  const distinct = allRowsHave(index.keys, 0, 1);
  for (let row = 0; row < frame.rows; row++) {
    const size = probes.ends[row] - probes.starts[row];
    if (size > 1 || (size === 1 && !distinct)) counts[row] = ownersOf(matcher, probes, row).length;
    else if (size === 1) {
      matcher.find(probes.starts[row]);
      counts[row] = matcher.to - matcher.from;
    }
    if (!distinct && frame.run.clock.charge(counts[row])) yield;
  }
  return counts;
}

/** All rows of the frame extend that row of `home`. Null if the filter is to run. No matcher means no match. */
function* probe(join: Join, frame: Frame, home: Frame, row: number): Task<Probing | null> {
  const state = home.cache<JoinState>(join, () => ({ row, probes: 0 }));
  if (state.row !== row) Object.assign(state, { row, probes: 0, index: undefined });
  if ((state.probes += frame.rows) < thresholds.joinProbes) return null;
  if (state.index === undefined) state.index = yield* buildIndex(join, home.row(row));
  const { index } = state;
  if (!index) return null;
  if (index.items.length === 0) return { index, matcher: null, probes: emptyColumn(frame.rows) };
  const values = trim(yield* evaluate(join.inputs[2], frame), frame);
  const probes = comparable(join, frame, values);
  if (!probes) return null;
  if (probes.vector.length === 0 || index.keys.vector.length === 0) return { index, matcher: null, probes };
  const matcher = index.matcher(probes.vector);
  return matcher && { index, matcher, probes };
}

/** The operand as an index takes it. Null where the comparison does more than pair up values, or fails. */
function comparable({ rules }: Join, frame: Frame, column: Column): Column | null {
  if (rules === 'xpath1') return column.vector.kind === 'booleans' || column.vector.kind === 'items' ? null : column;
  const atomized = column.vector.kind === 'nodes' ? column : atomizeColumn(frame, column);
  return rules === 'value' && !allRowsHave(atomized, 0, 1) ? null : atomized;
}

function* buildIndex(join: Join, frame: Frame): Task<JoinIndex | null> {
  const key = join.inputs[1] as PlanOf<'focus'>;
  const source = yield* evaluate(join.inputs[0], frame);
  const buffer = new TupleBuffer(frame, 'join');
  try {
    yield* new Loop().overItems(frame, source, function* (iteration) {
      buffer.append(iteration.frame, [yield* evaluate(key.inputs[0], bindFocus(key, iteration))]);
      return false;
    });
    const keys = comparable(
      join,
      frame,
      buffer.rows === 0 ? emptyColumn(0) : compact(buffer.drain().columns[0], frame),
    );
    if (keys) frame.run.hold('join', bytesOf(keys.vector) + 96 * keys.vector.length);
    return keys && new JoinIndex(frame.run, join, rowOf(source, 0), keys);
  } catch (error) {
    // The filter raises the error again, if it comes to that key.
    if (error instanceof TwigError && /^(XP|FO)/.test(error.code)) return null;
    throw error;
  }
}

/** The items that match some probe of a row: ascending, and each once. */
function ownersOf(matcher: Matcher, probes: Column, row: number): Int32Array {
  const found: number[] = [];
  for (let i = probes.starts[row]; i < probes.ends[row]; i++) {
    matcher.find(i);
    for (let key = matcher.from; key < matcher.to; key++) found.push(matcher.owners[key]);
  }
  return Int32Array.from(found)
    .sort()
    .filter((owner, i, sorted) => i === 0 || owner !== sorted[i - 1]);
}

function matches(frame: Frame, { index, matcher, probes }: Probing): Column {
  if (!matcher) return emptyColumn(frame.rows);
  const offsets = ints(frame.rows + 1);
  let found = ints(frame.rows);
  let length = 0;
  for (let row = 0; row < frame.rows; row++) {
    const size = probes.ends[row] - probes.starts[row];
    if (size === 1) matcher.find(probes.starts[row]);
    if (size > 0) {
      const direct = size === 1 && ascends(matcher.owners, matcher.from, matcher.to);
      const owners = direct ? matcher.owners : ownersOf(matcher, probes, row);
      const from = direct ? matcher.from : 0;
      const to = direct ? matcher.to : owners.length;
      if (length + to - from > found.length) {
        frame.admit(length + to - from);
        const larger = ints(2 * (length + to - from));
        larger.set(found);
        found = larger;
      }
      for (let i = from; i < to; i++) found[length++] = owners[i];
    }
    offsets[row + 1] = length;
  }
  return denseColumn(take(index.items, part(found, 0, length)), offsets);
}
