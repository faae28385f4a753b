/**
 * A planned join: for each tuple, the items of a source whose keys match its probes, in their own order. Tuples that
 * have the same source form a group, which gets an index once it has enough tuples to pay for one. Until then, and
 * wherever an index meets an error or keys that it cannot compare, the filter runs that the join came from.
 */
import { bytes, counting, doubles, ints, takeInts } from '../../../basics/typed-arrays.js';
import { concatRows, mergeBranches, type Branch } from '../../../vectors/column-builder.js';
import { compact, constantColumn, denseColumn, emptyColumn, pickRows, singleColumn } from '../../../vectors/column.js';
import { TooWide, type Frame } from '../../../vectors/frame.js';
import { Iteration, Loop } from '../../../vectors/loop.js';
import { finished, type Task } from '../../../vectors/task.js';
import { thresholds } from '../../../vectors/thresholds.js';
import type { Column } from '../../../vectors/vector.js';
import type { JoinWindow } from '../../algebra/plan.js';
import { listIn } from '../../joins/node-set.js';
import type { Physical, PhysicalOf } from '../../physical/plan.js';
import { evaluateAll, Operator } from '../operator.js';
import { sliceRows } from '../paths/slices.js';
import { bytesOf, TupleBuffer, tuplesOf, type Tuples } from '../holding/tuple-buffer.js';
import { JoinIndex, type Windows } from './join-index.js';
import { JoinKeys } from './join-keys.js';
import { JoinProbe, type Alternative } from './join-probe.js';
import { Remembered, RowGrouper } from './row-groups.js';
import { sortByRank } from '../../../vectors/ranks.js';
import { atomizeColumn } from '../values/atomize.js';
import { SpilledIndex, type Equality } from './spilled-index.js';

interface Group {
  probes: number;
  /** Null if it can have none. */
  index?: JoinIndex | SpilledIndex | null;
  /** Its row in that index. */
  row: number;
}

/** Some rows of a frame, and the index that serves them. */
interface Share {
  readonly rows: Int32Array;
  readonly index: Group['index'];
  /** For each of the rows, its group in the index. */
  readonly rowsInIndex: Int32Array;
}

/** What an entry of a table takes, besides its key. */
const BYTES_PER_KEY = 64;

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
    for (const share of yield* this.#share(frame)) {
      const own = frame.select(share.rows);
      const pieces: Column[] = [];
      const isAnswered = yield* this.#probe(own, share, (probe) => finished(void pieces.push(probe.list(frame))));
      if (!isAnswered) pieces.splice(0, Infinity, yield* this.#filter.evaluate(own));
      if (pieces.length === 0) pieces.push(emptyColumn(own.rows));
      branches.push({ rows: share.rows, column: pieces.length === 1 ? pieces[0] : concatRows(own, pieces) });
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
    const { clock } = this.run;
    for (const share of yield* this.#share(frame)) {
      const { rows } = share;
      const own = frame.select(rows);
      const isAnswered = yield* this.#probe(own, share, function* (probe) {
        const counts = yield* probe.count(enough, clock);
        for (let i = 0; i < rows.length; i++) all[rows[i]] += counts[i];
      });
      if (isAnswered) continue;
      const counts = enough === 1 ? yield* this.#filter.exists(own) : yield* this.#filter.count(own);
      for (let i = 0; i < rows.length; i++) all[rows[i]] = counts[i];
    }
    return all;
  }

  /** Divides the rows by the index that serves them. */
  *#share(frame: Frame): Task<Share[]> {
    const found = yield* this.#grouper.group(frame);
    if (!found) {
      this.run.noteFallback(this.plan, 'the source failed');
      return [{ rows: counting(0, frame.rows), index: null, rowsInIndex: ints(frame.rows) }];
    }
    const { keys, firstRows, groupOfRow } = found;
    const groups = this.#groups.recall(keys).map((group) => group ?? { probes: 0, row: 0 });
    for (const group of groupOfRow) groups[group].probes++;
    const due = counting(0, keys.length).filter(
      (i) => groups[i].index === undefined && groups[i].probes >= thresholds.joinProbes,
    );
    const index =
      due.length > 0 ? yield* this.#attempt(this.#buildIndex(frame.select(takeInts(firstRows, due)))) : null;
    due.forEach((i, row) => Object.assign(groups[i], { index, row }));
    // An index that has spilled is as large as all that may be remembered.
    const size = index instanceof SpilledIndex ? thresholds.remembered : (index?.items.length ?? 0) / due.length;
    groups.forEach((group, i) => this.#groups.add(keys[i], group, index && group.index === index ? size : 0));

    const rowsByIndex = new Map<Group['index'], number[]>();
    if (groups.some((group) => group.index !== groups[0].index)) {
      groupOfRow.forEach((group, row) => listIn(rowsByIndex, groups[group].index).push(row));
    } else rowsByIndex.set(groups[0].index, []);
    return Array.from(rowsByIndex, ([own, listed]) => {
      const rows = rowsByIndex.size === 1 ? counting(0, frame.rows) : new Int32Array(listed);
      return { rows, index: own, rowsInIndex: rows.map((row) => groups[groupOfRow[row]].row) };
    });
  }

  /** Hands on what finds the rows' items, in each piece of the source. Returns false if the filter must find them. */
  *#probe(frame: Frame, { index, rowsInIndex }: Share, use: (probe: JoinProbe) => Task): Task<boolean> {
    const indexes = index instanceof SpilledIndex ? yield* this.#attempt(this.#piecesOf(frame, index)) : [index];
    for (const piece of indexes ?? [null]) {
      const probe = piece && (yield* this.#attempt(this.#prepareProbe(frame, piece, rowsInIndex)));
      if (!probe) {
        const reason = index === undefined ? 'too few tuples to pay for an index' : 'keys that an index cannot compare';
        this.run.noteFallback(this.plan, reason);
        return false;
      }
      yield* use(probe);
      if (this.run.clock.charge(index === piece ? 0 : piece.items.length * 8)) yield;
    }
    return true;
  }

  *#piecesOf(frame: Frame, index: SpilledIndex): Task<Iterable<JoinIndex> | null> {
    const { alternatives, window } = this.plan;
    // Positions count in the whole source.
    if (window?.kind === 'slice') return null;
    let equalities: Equality[] | null = [];
    let column = 1;
    for (const [number, matches] of alternatives.entries()) {
      const i = matches.findIndex(({ operator }) => operator === 'eq');
      const probes =
        i < 0 ? null : this.#forms.comparable(matches[i], frame, yield* this.#probes[number][i].evaluate(frame));
      // In XPath 1.0 an empty set can equal false(), which no hash would find.
      if (!probes || this.run.module.xpath1) equalities = null;
      else equalities?.push({ column: column + i, kind: this.#forms.kindOf(matches[i]), probes: probes.vector });
      column += matches.length;
    }
    const pieces = yield* index.pieces(equalities);
    const indexOf = ({ columns: [items, ...keys] }: Tuples): JoinIndex =>
      this.#indexOf(constantColumn(compact(items, this.run.top).vector, 1), keys);
    return (function* () {
      for (const piece of pieces) yield indexOf(piece);
    })();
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
  *#buildIndex(frame: Frame): Task<JoinIndex | SpilledIndex | null> {
    const { run, plan } = this;
    const forms = this.#forms;
    const operators = this.#keys.flat();
    const matches = plan.alternatives.flat();
    const buffer = new TupleBuffer(run, frame);
    const waiting: Tuples[] = [];
    let bytes = 0;
    let spilled: SpilledIndex | null = null;

    // Returns true for keys that no index can take.
    const addItems = function* ({ frame: inner, items }: Iteration): Task<boolean> {
      inner.bind(plan.item, singleColumn(items));
      const columns = yield* evaluateAll(operators, inner);
      const keys = matches.map((match, i) => forms.comparable(match, inner, columns[i]));
      if (!keys.every((key) => key !== null)) return true;
      run.at = plan.at;
      waiting.push(tuplesOf(run, frame, inner, [singleColumn(items), ...keys]));
      for (const { vector } of keys) bytes += bytesOf(vector) + BYTES_PER_KEY * vector.length;
      if (!spilled && !run.memory.refusesIndex((bytes += 32 * items.length))) return false;

      if (frame.rows > 1) throw new TooWide(frame.batch);
      spilled ??= new SpilledIndex(run);
      for (const tuples of waiting.splice(0)) {
        // Keys that are nodes would have to be looked up in the store at random.
        const values = tuples.columns.map((column, i) =>
          i > 0 && !run.module.xpath1 ? atomizeColumn(run, run.top, column) : column,
        );
        buffer.add({ ...tuples, columns: values });
        if (run.memory.fillsChunk(4 * buffer.bytes)) spilled.add(buffer.drain());
        if (run.clock.charge(tuples.origins.length * 8)) yield;
      }
      return false;
    };
    const loop = new Loop(run.clock);
    const isRefused =
      frame.rows > 1
        ? yield* loop.overItems(frame, yield* this.#source.evaluate(frame), addItems)
        : yield* this.#source.stream(frame, (items) => loop.overItems(frame, constantColumn(items, 1), addItems));
    if (isRefused) return null;
    if (spilled) return this.#finishSpilled(spilled, buffer);

    for (const tuples of waiting) buffer.add(tuples);
    if (buffer.rows === 0)
      return this.#indexOf(
        emptyColumn(frame.rows),
        operators.map(() => emptyColumn(0)),
      );
    const { origins, columns } = buffer.drain();
    const { offsets } = sortByRank(counting(0, origins.length), origins, frame.rows);
    return this.#indexOf(denseColumn(columns[0].vector, offsets), columns.slice(1));
  }

  #finishSpilled(index: SpilledIndex, rest: TupleBuffer): SpilledIndex {
    if (rest.rows > 0) index.add(rest.drain());
    this.run.noteFallback(this.plan, 'the index was larger than the memory budget, and was put aside in pages');
    return index;
  }

  /** `keys` has a column for each match of each alternative. */
  #indexOf(groups: Column, keys: Column[]): JoinIndex {
    const byAlternative = this.plan.alternatives.map((matches) => keys.splice(0, matches.length));
    return new JoinIndex(this.run, groups, byAlternative);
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
