/** The source of a join for some groups of tuples, with its keys. It makes a table for each way that probes compare with them. */
import { lowerBound } from '../../../basics/search.js';
import type { Snapshot } from '../../../store/read/snapshot.js';
import type { StoredNode } from '../../../store/read/stored-node.js';
import { doubles, ints } from '../../../basics/typed-arrays.js';
import { itemAt, itemsOf, positionsOf } from '../../../vectors/items.js';
import { take } from '../../../vectors/reshape.js';
import type { Column, NodeVector, Vector } from '../../../vectors/vector.js';
import { isInTag } from '../../../xml/node-kind.js';
import type { XNode } from '../../../xquery/model/node.js';
import { isReverseAxis, isSiblingAxis } from '../../algebra/axes.js';
import type { ComparisonKind, SidewaysAxis } from '../../algebra/plan.js';
import { PathSet } from '../../algebra/summary-axes.js';
import type { Run } from '../run.js';
import { commonDomain } from '../values/domains.js';
import { JoinTable, TooManyEntries, type Side } from './join-table.js';

/** The items `[from[row], to[row])` of an index, to which each row is confined. */
export interface Windows {
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** For the preceding axis, if some items may be ancestors of a row's context, which are not on it. */
  readonly excludes: ((row: number, item: number) => boolean) | null;
}

export class JoinIndex {
  readonly #tables = new Map<string, JoinTable | null>();
  readonly #bucketed = new Map<JoinTable, Vector>();
  #positions: Float64Array | null = null;
  #paths: PathSet | null = null;

  constructor(
    private readonly run: Run,
    /** Dense, with a row for each group. */
    readonly groups: Column,
    /** For each match of each alternative: a row for each item. */
    private readonly keys: readonly (readonly Column[])[],
  ) {}

  get items(): Vector {
    return this.groups.vector;
  }

  /** Whether no item can match the alternative. */
  lacksKeys(alternative: number): boolean {
    return this.keys[alternative].some(({ vector }) => vector.length === 0);
  }

  /** Null if keys and probes are not all comparable in one way. Then the rules must be applied pair by pair. */
  prepare(
    alternative: number,
    kinds: readonly ComparisonKind[],
    probes: readonly Column[],
  ): { table: JoinTable; probes: Side[] } | null {
    const { run } = this;
    const keys = this.keys[alternative];
    const domains = kinds.map((kind, i) => commonDomain(run, kind, keys[i].vector, probes[i].vector));
    if (!domains.every((domain) => domain !== null)) return null;
    const sidesOf = (columns: readonly Column[]): Side[] | null => {
      const sides = columns.map((column, i) => ({ column, values: domains[i].valuesOf(run, column.vector) }));
      return sides.every((side): side is Side => side.values !== null) ? sides : null;
    };
    const name = `${alternative} ${domains.map((domain) => domain.name).join(' ')}`;
    if (!this.#tables.has(name)) {
      const matches = sidesOf(keys)?.map((side, i) => ({
        operator: kinds[i].operator,
        domain: domains[i],
        keys: side,
      }));
      try {
        this.#tables.set(name, matches ? new JoinTable(run, this.groups, matches) : null);
      } catch (error) {
        if (!(error instanceof TooManyEntries)) throw error;
        this.#tables.set(name, null);
      }
    }
    const table = this.#tables.get(name);
    const sides = table && sidesOf(probes);
    return sides ? { table, probes: sides } : null;
  }

  /** The items in the order of a table's entries. */
  itemsOf(table: JoinTable): Vector {
    if (!this.#bucketed.has(table)) this.#bucketed.set(table, take(this.items, table.owners));
    return this.#bucketed.get(table)!;
  }

  /** The part of each row's group that lies on an axis of the row's context. Null if that cannot be told from positions. */
  windowsOnAxis(axis: SidewaysAxis, contexts: Column, groupOfRow: Int32Array): Windows | null {
    const { snapshot } = this.run;
    const { items, groups } = this;
    if (!isSiblingAxis(axis) && (items.kind !== 'nodes' || contexts.vector.kind !== 'nodes')) return null;
    const positions = (this.#positions ??= ordersOf(snapshot, items));
    const { rows, vector, starts, ends } = contexts;
    const [from, to] = [ints(rows), ints(rows)];
    const contextPres = doubles(rows);
    let meetsAncestors = false;
    for (let row = 0; row < rows; row++) {
      const context = ends[row] > starts[row] ? (itemAt(snapshot, vector, starts[row]) as XNode) : null;
      if (!context || (isSiblingAxis(axis) && isInTag(context.kind))) continue;
      const [first, last] = [groups.starts[groupOfRow[row]], groups.ends[groupOfRow[row]]];
      const after = axis === 'following' ? (context as StoredNode).end : context.order + 1;
      from[row] = isReverseAxis(axis) ? first : lowerBound(positions, after, first, last);
      to[row] = isReverseAxis(axis) ? lowerBound(positions, context.order, first, last) : last;
      contextPres[row] = context.order;
      meetsAncestors ||= axis === 'preceding' && this.#mayHoldAncestor(context as StoredNode);
    }
    const endOf = (item: number): number =>
      snapshot.ids((items as NodeVector).paths[item]).end((items as NodeVector).ordinals[item]);
    return { from, to, excludes: meetsAncestors ? (row, item) => endOf(item) > contextPres[row] : null };
  }

  #mayHoldAncestor({ path }: StoredNode): boolean {
    const { summary } = this.run;
    this.#paths ??= new PathSet(summary, Int32Array.from(new Set((this.items as NodeVector).paths)).sort());
    return this.#paths.ancestorsOf(summary, path, 1).length > 0;
  }
}

/** Numbers in document order among the nodes of one tree. */
function ordersOf(snapshot: Snapshot, nodes: Vector): Float64Array {
  if (nodes.kind === 'nodes') return positionsOf(snapshot, nodes);
  return Float64Array.from(itemsOf(snapshot, nodes, 0, nodes.length), (node) => (node as XNode).order);
}
