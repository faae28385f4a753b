/**
 * A planned join: for each tuple, the items of a source whose keys match its probes, in their own order. Tuples that
 * have the same source form a group, which gets an index once it has enough tuples to pay for one. Until then, and
 * wherever an index meets an error or keys that it cannot compare, the filter runs that the join came from.
 */
import { bytes, counting, doubles, takeInts } from '../../../basics/typed-arrays.js';
import { mergeBranches, type Branch } from '../../../vectors/column-builder.js';
import { compact, emptyColumn, pickRows, singleColumn } from '../../../vectors/column.js';
import type { Frame } from '../../../vectors/frame.js';
import { Loop } from '../../../vectors/loop.js';
import type { Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import type { JoinWindow } from '../../algebra/plan.js';
import { listIn } from '../../joins/node-set.js';
import type { Physical, PhysicalOf } from '../../physical/plan.js';
import { evaluateAll, Operator } from '../operator.js';
import { sliceRows } from '../paths/slices.js';
import { bytesOf, TupleBuffer } from '../tuples/tuple-buffer.js';
import { JoinIndex, type Windows } from './join-index.js';
import { JoinKeys } from './join-keys.js';
import { JoinProbe, type Alternative } from './join-probe.js';
import { Remembered, RowGrouper } from './row-groups.js';

interface Group {
  probes: number;
  /** Null if it can have none. */
  index?: JoinIndex | null;
  /** Its row in that index. */
  row: number;
}

/** Some rows of a frame, and what finds their items. Without a probe, the filter must. */
interface Share {
  readonly rows: Int32Array;
  readonly probe: JoinProbe | null;
}

export class JoinOperator extends Operator<PhysicalOf<'join'>> {
  readonly #grouper = new RowGrouper(this.plan.sharing, this.builder);
  readonly #source = this.builder.build(this.plan.source);
  readonly #keys = this.plan.alternatives.map((matches) => matches.map(({ key }) => this.builder.build(key)));
  readonly #probes = this.plan.alternatives.map((matches) => matches.map(({ probe }) => this.builder.build(probe)));
  readonly #window = windowOperands(this.plan.window).map((operand) => this.builder.build(operand));
  readonly #forms = new JoinKeys(this.run);
  readonly #groups = new Remembered<Group>(this.plan.sharing.recurs);
  #fallback: Operator | null = null;

  get #filter(): Operator {
    return (this.#fallback ??= this.builder.build(this.plan.fallback.get()));
  }

  *evaluate(frame: Frame): Task<Column> {
    const branches: Branch[] = [];
    for (const { rows, probe } of yield* this.#share(frame)) {
      branches.push({ rows, column: probe ? probe.list(frame) : yield* this.#filter.evaluate(frame.select(rows)) });
    }
    return mergeBranches(frame, branches);
  }

  override count(frame: Frame): Task<Float64Array> {
    return this.#countUpTo(frame, Infinity);
  }

  override *exists(frame: Frame): Task<Uint8Array> {
    const counts = yield* this.#countUpTo(frame, 1);
    const out = bytes(frame.rows);
    for (let row = 0; row < out.length; row++) out[row] = counts[row] > 0 ? 1 : 0;
    return out;
  }

  *#countUpTo(frame: Frame, enough: number): Task<Float64Array> {
    const all = doubles(frame.rows);
    for (const { rows, probe } of yield* this.#share(frame)) {
      let counts: ArrayLike<number>;
      if (probe) counts = yield* probe.count(enough, this.run.clock);
      else
        counts =
          enough === 1 ? yield* this.#filter.exists(frame.select(rows)) : yield* this.#filter.count(frame.select(rows));
      for (let i = 0; i < rows.length; i++) all[rows[i]] = counts[i];
    }
    return all;
  }

  /** Divides the rows by the index that serves them. */
  *#share(frame: Frame): Task<Share[]> {
    const found = yield* this.#grouper.group(frame);
    if (!found) return [this.#unindexed(counting(0, frame.rows), 'the source failed')];
    const { keys, firstRows, groupOfRow } = found;
    const groups = this.#groups.recall(keys).map((group) => group ?? { probes: 0, row: 0 });
    for (const group of groupOfRow) groups[group].probes++;
    const due = counting(0, keys.length).filter(
      (i) => groups[i].index === undefined && groups[i].probes >= thresholds.joinProbes,
    );
    const index =
      due.length > 0 ? yield* this.#attempt(this.#buildIndex(frame.select(takeInts(firstRows, due)))) : null;
    due.forEach((i, row) => Object.assign(groups[i], { index, row }));
    groups.forEach((group, i) =>
      this.#groups.add(keys[i], group, index && group.index === index ? index.items.length / due.length : 0),
    );

    const rowsByIndex = new Map<JoinIndex | null | undefined, number[]>();
    if (groups.some((group) => group.index !== groups[0].index)) {
      groupOfRow.forEach((group, row) => listIn(rowsByIndex, groups[group].index).push(row));
    } else rowsByIndex.set(groups[0].index, []);
    const shares: Share[] = [];
    for (const [own, listed] of rowsByIndex) {
      const rows = rowsByIndex.size === 1 ? counting(0, frame.rows) : new Int32Array(listed);
      const rowsInIndex = rows.map((row) => groups[groupOfRow[row]].row);
      const probe = own && (yield* this.#attempt(this.#prepareProbe(frame.select(rows), own, rowsInIndex)));
      const reason = own === undefined ? 'too few tuples to pay for an index' : 'keys that an index cannot compare';
      shares.push(probe ? { rows, probe } : this.#unindexed(rows, reason));
    }
    return shares;
  }

  #unindexed(rows: Int32Array, reason: string): Share {
    this.run.noteFallback(this.plan, reason);
    return { rows, probe: null };
  }

  /** Null after an error. The filter raises it again, if it comes to that value. */
  *#attempt<Result>(task: Task<Result | null>): Task<Result | null> {
    try {
      return yield* task;
    } catch (error) {
      if (this.run.isCatchable(error)) return null;
      throw error;
    }
  }

  /** The frame has a row for each group. */
  *#buildIndex(frame: Frame): Task<JoinIndex | null> {
    const { run, plan } = this;
    const groups = compact(yield* this.#source.evaluate(frame), frame);
    const operators = this.#keys.flat();
    const buffer = new TupleBuffer(run, frame, 'join');
    yield* new Loop(run.clock).overItems(frame, groups, function* ({ frame: inner, items }) {
      inner.bind(plan.item, singleColumn(items));
      buffer.append(inner, yield* evaluateAll(operators, inner));
      return false;
    });
    const columns = buffer.rows === 0 ? operators.map(() => emptyColumn(0)) : buffer.drain().columns;
    const keys = plan.alternatives.flat().map((match, i) => this.#forms.comparable(match, frame, columns[i]));
    if (!keys.every((key) => key !== null)) return null;
    run.at = plan.at;
    run.hold(
      'join',
      keys.reduce((sum, { vector }) => sum + bytesOf(vector) + 96 * vector.length, 0),
    );
    return new JoinIndex(
      run,
      groups,
      plan.alternatives.map((matches) => keys.splice(0, matches.length)),
    );
  }

  *#prepareProbe(frame: Frame, index: JoinIndex, groupOfRow: Int32Array): Task<JoinProbe | null> {
    const alternatives: Alternative[] = [];
    for (const [number, matches] of this.plan.alternatives.entries()) {
      if (index.items.length === 0) break;
      const columns = yield* evaluateAll(this.#probes[number], frame);
      const probes = matches.map((match, i) => this.#forms.comparable(match, frame, columns[i]));
      if (!probes.every((probe) => probe !== null)) return null;
      // In XPath 1.0 an empty set can equal false().
      const findsNothing = index.lacksKeys(number) || probes.some(({ vector }) => vector.length === 0);
      if (findsNothing && !this.run.module.xpath1) continue;
      const alternative = index.prepare(
        number,
        matches.map((match) => this.#forms.kindOf(match)),
        probes,
      );
      if (!alternative) return null;
      alternatives.push(alternative);
    }
    const { window } = this.plan;
    if (!window || alternatives.length === 0) return new JoinProbe(index, alternatives, groupOfRow, null);
    const operands = yield* evaluateAll(this.#window, frame);
    const windows =
      window.kind === 'axis'
        ? index.windowsOnAxis(window.axis, operands[0], groupOfRow)
        : windowsOfSlices(sliceRows(this.run, pickRows(index.groups, groupOfRow), window.bounds, operands, false));
    return windows && new JoinProbe(index, alternatives, groupOfRow, windows);
  }
}

function windowOperands(window: JoinWindow<Physical> | null): readonly Physical[] {
  if (!window) return [];
  return window.kind === 'axis' ? [window.context] : window.bounds.map(({ value }) => value);
}

function windowsOfSlices(slices: Column | null): Windows | null {
  return slices && { from: slices.starts, to: slices.ends, excludes: null };
}
