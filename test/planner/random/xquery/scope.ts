/**
 * What the generator of XQuery knows at one place in a query. It builds expressions by type, so that most queries have
 * an answer, and that answer is the same under every correct plan.
 */
import type { Dice } from '../dice.js';

/** An expression that gives elements. A step or a predicate may follow its text. */
export interface Elements {
  readonly text: string;
  /**
   * Names the tree that they are all in; the store counts as one. Null if they may be in several. The order of such
   * trees is left open, so nothing may sort these elements.
   */
  readonly tree: string | null;
  /** A guess at their number, which keeps nested loops cheap. */
  readonly size: number;
}

/** `untyped` is nodes or their values, and `number` mixes the numeric types. */
export type Kind = 'untyped' | 'string' | 'integer' | 'number' | 'date' | 'boolean';

export interface ValueVariable {
  readonly text: string;
  readonly kind: Kind;
  /** It holds at most one value. */
  readonly single: boolean;
}

/** What all places in one query share. */
export interface Draft {
  /** Saxon must give the same answer, so nothing may depend on an order that the spec leaves open. */
  readonly portable: boolean;
  /** The values of `@k` and `@v`. */
  readonly values: readonly string[];
  /** Expressions that are likely to fail are welcome. */
  readonly reckless: boolean;
  readonly declarations: Map<string, string>;
  names: number;
  /** A guess at the steps that running the query takes. */
  work: number;
}

export interface Scope {
  readonly dice: Dice;
  readonly draft: Draft;
  /** How much deeper expressions may nest. */
  readonly depth: number;
  /** A guess at how often an expression here is evaluated. */
  readonly rows: number;
  /** `/` leads to a stored document. */
  readonly rooted: boolean;
  /** Nothing here may fail: inside `try`, an error that one plan skips would change the answer. */
  readonly safe: boolean;
  /** Variables, and `.`, that hold at most one element. The innermost is last. */
  readonly nodes: readonly Elements[];
  /** Variables that hold any number of elements. */
  readonly sets: readonly Elements[];
  readonly values: readonly ValueVariable[];
  /** Variables that hold anything that can be printed. */
  readonly others: readonly string[];
}

export const STORE = 'store';
export const NO_VARIABLES = { nodes: [], sets: [], values: [], others: [] } as const;

export function freshName({ draft }: Scope, stem = '$v'): string {
  return `${stem}${++draft.names}`;
}

export function deeper(scope: Scope): Scope {
  return { ...scope, depth: scope.depth - 1 };
}

/** Another loop over the whole store would make the query slow. */
export function isCrowded({ rows }: Scope): boolean {
  return rows > 60;
}

export function repeated(scope: Scope, times: number): Scope {
  scope.draft.work += scope.rows * times;
  return { ...scope, rows: scope.rows * times };
}

/** One of the elements of `source`, under the name `text`. */
export function memberOf(scope: Scope, source: Elements, text: string): Elements {
  return { text, tree: source.tree ?? freshName(scope, 'tree'), size: 1 };
}

/** The scope inside a loop that binds `variable` to each of `source`. It is the last of `nodes`. */
export function looping(scope: Scope, source: Elements, variable: string): Scope {
  return { ...repeated(scope, source.size), nodes: [...scope.nodes, memberOf(scope, source, variable)] };
}

/** The scope where the focus is something that the generator does not refer to. */
export function unfocused(scope: Scope): Scope {
  return { ...scope, rooted: false, nodes: scope.nodes.filter(({ text }) => text !== '.') };
}

/** The scope inside a predicate on `source`, or to the right of its `!`. */
export function focused(scope: Scope, source: Elements): Scope {
  return { ...looping(unfocused(scope), source, '.'), rooted: source.tree === STORE };
}

export function withValue(scope: Scope, text: string, kind: Kind, single = true): Scope {
  return { ...scope, values: [...scope.values, { text, kind, single }] };
}

export function withSet(scope: Scope, text: string, source: Elements): Scope {
  return { ...scope, sets: [...scope.sets, { ...source, text }] };
}

/** Some element in scope, most often the innermost. */
export function someNode({ dice, nodes, sets }: Scope): Elements {
  if (nodes.length > 0) return dice.oneIn(3) ? dice.pick(nodes) : nodes[nodes.length - 1];
  const { text, tree } = sets.length > 0 ? dice.pick(sets) : { text: "doc('0.xml')/*/a", tree: STORE };
  return { text: `${text}[${dice.pick(['1', '1', '2', 'last()'])}]`, tree, size: 1 };
}

/** A path from an element, as people write it: without a leading `./`. */
export function from({ text }: Elements, steps: string): string {
  if (steps.startsWith('//')) return text + steps;
  return text === '.' ? steps : `${text}/${steps}`;
}
